run_is_due: &of_a_device
  target: &sensors
    entity:
      integration: wattwhen
      domain: sensor
      device_class: enum
  fields:
    behavior: &behavior
      required: true
      default: any
      selector:
        automation_behavior:
          mode: condition
run_is_running: *of_a_device
run_is_finished: *of_a_device
deadline_is_at_risk: *of_a_device
battery_mode_is:
  target: *sensors
  fields:
    mode:
      required: true
      selector:
        select:
          translation_key: mode
          multiple: true
          options: [serve_house, hold, charge, export, store_sun]
    behavior: *behavior
