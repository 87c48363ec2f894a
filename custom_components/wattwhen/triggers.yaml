run_due: &of_a_device
  target: &sensors
    entity:
      integration: wattwhen
      domain: sensor
      device_class: enum
run_started: *of_a_device
run_finished: *of_a_device
deadline_at_risk: *of_a_device
target_at_risk: *of_a_device
battery_mode_changed:
  target: *sensors
  fields:
    mode:
      selector:
        select:
          translation_key: mode
          multiple: true
          options: [serve_house, hold, charge, export, store_sun]
