get_plan:
compare_tradeoffs:
find_best_start:
  fields:
    energy_kwh:
      example: 2.5
      selector:
        number: { min: 0, max: 1000, step: any, mode: box, unit_of_measurement: kWh }
    duration:
      example: "01:30:00"
      selector:
        duration:
    ready_by: &ready_by
      example: "07:00"
      selector:
        time:
    earliest_start: &earliest_start
      example: "22:00"
      selector:
        time:
    phases:
      example: '[{"minutes": 30, "energy_kwh": 1.2}, {"minutes": 60, "energy_kwh": 0.3}]'
      selector:
        object:
          multiple: true
          translation_key: phases
          label_field: minutes
          description_field: energy_kwh
          fields:
            minutes:
              required: true
              selector:
                number: { min: 1, max: 2880, mode: box, unit_of_measurement: min }
            energy_kwh:
              required: true
              selector:
                number: { min: 0, max: 1000, step: any, mode: box, unit_of_measurement: kWh }
    spread_minutes:
      selector:
        number: { min: 0, max: 240, mode: box, unit_of_measurement: min }

# See triggers.yaml for how the targets are told apart.
request_run:
  target: &appliances
    entity:
      integration: wattwhen
      domain: sensor
      device_class: duration
  fields:
    ready_by: *ready_by
    earliest_start: *earliest_start
    programme:
      example: "2"
      selector:
        text:
    loads:
      selector:
        number: { min: 1, max: 5, mode: box }
cancel_run:
  target: *appliances
postpone_run:
  target: *appliances
  fields:
    duration:
      example: "01:00:00"
      selector:
        duration:
start_now:
  target: *appliances
allow_tonight:
  target: *appliances
clear_ready_by:
  target: *appliances
undo_request:
  target: *appliances
await_start:
  target: *appliances
undo_start:
  target: *appliances
record_start:
  target: *appliances
  fields:
    at:
      example: "13:40"
      selector:
        time:
reset_learning:
  target: *appliances
  fields:
    programmes:
      default: false
      selector:
        boolean:

get_battery_plan:
  target: &batteries
    entity: { integration: wattwhen, domain: sensor, device_class: power }
set_battery_target:
  target: *batteries
  fields: &level_by
    percent:
      required: true
      example: 90
      selector:
        number: { min: 0, max: 100, unit_of_measurement: "%" }
    at:
      required: true
      example: "2027-01-04 07:00"
      selector:
        datetime:
set_departure:
  target: &cars
    entity: { integration: wattwhen, domain: sensor, device_class: current }
  fields: *level_by
charge_now:
  target: *cars
override_battery:
  target: *batteries
  fields:
    mode:
      required: true
      selector:
        select:
          translation_key: mode
          options: [serve_house, hold, charge, export, store_sun]
    power_kw:
      selector:
        number: { min: 0, max: 1000, step: any, mode: box, unit_of_measurement: kW }
    duration:
      selector:
        duration:
    valid_until:
      selector:
        datetime:
clear_battery_override:
  target: *batteries
  fields:
    clear_target:
      default: false
      selector:
        boolean:

get_schedule:
  target: &switched
    entity: { integration: wattwhen, domain: sensor, device_class: energy }
run_now:
  target: *switched
  fields:
    duration:
      example: "01:00:00"
      selector:
        duration:
back_to_plan:
  target: *switched
