# See triggers.yaml for how the targets are told apart.
run_is_due: &of_an_appliance
  target:
    entity:
      integration: wattwhen
      domain: sensor
      device_class: duration
  fields:
    behavior: &behavior
      required: true
      default: any
      selector:
        automation_behavior:
          mode: condition
run_is_running: *of_an_appliance
run_is_finished: *of_an_appliance
deadline_is_at_risk: *of_an_appliance
battery_mode_is:
  target:
    entity: { integration: wattwhen, domain: sensor, device_class: power }
  fields:
    mode:
      required: true
      selector:
        select:
          translation_key: mode
          multiple: true
          options: [serve_house, hold, charge, export, store_sun]
    behavior: *behavior
