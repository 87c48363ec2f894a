blueprint:
  name: "Wattwhen: start an appliance when it is due"
  description: Turns on a plug, or presses a start button, when a ready load's time has come.
  domain: automation
  source_url: https://github.com/wattwhen/wattwhen/blob/main/blueprints/automation/wattwhen/start_when_due.yaml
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
    starter:
      name: Plug or start button
      description: The machine's own, and not Wattwhen's "I started it" or "Load is ready".
      selector:
        entity:
          filter:
            domain: [switch, button, input_boolean, input_button, script]

mode: restart

variables:
  starter: !input starter
  domain: "{{ starter.split('.')[0] }}"

triggers:
  - trigger: wattwhen.run_due
    target:
      device_id: !input appliance

actions:
  # Without a sensor, Wattwhen would take the run to have started even if the starter is offline.
  - if: "{{ not trigger.detects_starts }}"
    then:
      - action: wattwhen.await_start
        target:
          device_id: !input appliance
  # Home Assistant skips an unavailable target in silence, so wait for it while the run is due.
  - wait_template: >-
      {% set state = states(trigger.entity_id) %}
      {% set online = states[starter] is not none and not is_state(starter, 'unavailable') %}
      {{ state != 'unavailable' and (online or state != 'due') }}
  - condition: "{{ is_state(trigger.entity_id, 'due') }}"
  - action: "{{ domain }}.{{ 'press' if 'button' in domain else 'turn_on' }}"
    target:
      entity_id: !input starter
  - if: "{{ not trigger.detects_starts }}"
    then:
      - action: wattwhen.record_start
        target:
          device_id: !input appliance
