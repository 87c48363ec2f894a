# A target can be narrowed only by its entities. Only an appliance has a duration, and only a car
# a current. Batteries and cars have a planned power, and on/off devices an energy.
run_due: &of_an_appliance
  target:
    entity: { integration: wattwhen, domain: sensor, device_class: duration }
run_started: *of_an_appliance
run_finished: *of_an_appliance
deadline_at_risk: *of_an_appliance
target_at_risk:
  target:
    entity: { integration: wattwhen, domain: sensor, device_class: current }
battery_mode_changed:
  target:
    entity: { integration: wattwhen, domain: sensor, device_class: power }
  fields:
    mode:
      selector:
        select:
          translation_key: mode
          multiple: true
          options: [serve_house, hold, charge, export, store_sun]
