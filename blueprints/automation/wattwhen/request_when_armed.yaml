blueprint:
  name: "Wattwhen: request a run when remote start is armed"
  description: Plans a run when you arm the machine's remote start, and takes it back if you disarm it.
  domain: automation
  source_url: https://github.com/wattwhen/wattwhen/blob/main/blueprints/automation/wattwhen/request_when_armed.yaml
  homeassistant:
    min_version: 2026.10.0
  input:
    appliance:
      name: Appliance
      selector:
        device:
          filter:
            integration: wattwhen
          # Only an appliance has a start spread.
          entity:
            domain: sensor
            device_class: duration
    remote_start:
      name: Remote start
      description: The machine's sensor that is on while it may be started remotely.
      selector:
        entity:
          filter:
            domain: [binary_sensor, switch, input_boolean]

mode: queued

variables:
  appliance: !input appliance

triggers:
  # Only from off: a machine that comes back online has not been loaded again.
  - trigger: state
    id: armed
    entity_id: !input remote_start
    from: "off"
    to: "on"
  - trigger: state
    id: disarmed
    entity_id: !input remote_start
    from: "on"
    to: "off"

conditions:
  # Many machines change this sensor by themselves as they start.
  - not:
      - condition: wattwhen.run_is_due
        target:
          device_id: !input appliance
  # Later in a run it is the next load: the end of a run is only certain some time after it.
  - or:
      - not:
          - condition: wattwhen.run_is_running
            target:
              device_id: !input appliance
      - >-
        {% set running = device_entities(appliance) | select('is_state', 'running') | first %}
        {{ trigger.id == 'armed' and now() - states[running].last_changed > timedelta(minutes=10) }}

actions:
  - action: "switch.turn_{{ 'on' if trigger.id == 'armed' else 'off' }}"
    target:
      device_id: !input appliance
