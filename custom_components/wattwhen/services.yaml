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

request_run:
  target: &sensors
    entity:
      integration: wattwhen
      domain: sensor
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
  target: *sensors
postpone_run:
  target: *sensors
  fields:
    duration:
      example: "01:00:00"
      selector:
        duration:
start_now:
  target: *sensors
allow_tonight:
  target: *sensors
await_start:
  target: *sensors
undo_start:
  target: *sensors
record_start:
  target: *sensors
  fields:
    at:
      example: "13:40"
      selector:
        time:
reset_learning:
  target: *sensors
  fields:
    programmes:
      default: false
      selector:
        boolean:

get_battery_plan:
  target: *sensors
set_battery_target:
  target: *sensors
  fields:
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
override_battery:
  target: *sensors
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
  target: *sensors
  fields:
    clear_target:
      default: false
      selector:
        boolean:
