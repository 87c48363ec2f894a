blueprint:
  name: "Wattwhen: have an inverter follow the battery plan"
  description: >-
    Sets the inverter's power setpoint, its mode, or both. When the plan is out of date, or
    Wattwhen or Home Assistant stops, the battery is left to serve the house.
  domain: automation
  source_url: https://github.com/wattwhen/wattwhen/blob/main/blueprints/automation/wattwhen/follow_battery_plan.yaml
  homeassistant:
    min_version: 2026.10.0
  input:
    planned_mode:
      name: The battery's planned mode
      selector:
        entity:
          filter:
            integration: wattwhen
            domain: sensor
            device_class: enum
    setpoint:
      name: Inverter's power setpoint
      description: In W or kW. It is set to 0 unless the plan is to charge or export.
      default: ""
      selector:
        entity:
          filter:
            domain: [number, input_number]
    mode_select:
      name: Inverter's mode
      description: Needed to tell holding from serving the house. Name its options below.
      default: ""
      selector:
        entity:
          filter:
            domain: [select, input_select]
    inverter:
      name: Your inverter's words and signs
      collapsed: true
      input:
        signs:
          name: Sign of the setpoint
          default: charge_positive
          selector:
            select:
              options:
                - { value: charge_positive, label: Charging is positive }
                - { value: charge_negative, label: Charging is negative }
                - { value: both_positive, label: Always positive }
        serve_house:
          name: Option for serving the house
          default: Self-consumption
          selector:
            text:
        hold:
          name: Option for holding
          default: Hold
          selector:
            text:
        charge:
          name: Option for charging from the grid
          default: Charge
          selector:
            text:
        export:
          name: Option for exporting
          default: Discharge
          selector:
            text:

mode: restart

variables:
  planned_mode: !input planned_mode
  setpoint: !input setpoint
  mode_select: !input mode_select
  signs: !input signs
  options:
    serve_house: !input serve_house
    hold: !input hold
    charge: !input charge
    export: !input export

triggers:
  - trigger: state
    entity_id: !input planned_mode
  # For an inverter that was offline, and for an order that runs out unreplaced.
  - trigger: time_pattern
    minutes: /5
  - trigger: homeassistant
    event: start
  - trigger: homeassistant
    id: stopping
    event: shutdown

actions:
  # Wattwhen is away for a moment whenever its settings change.
  - if: "{{ not has_value(planned_mode) and trigger.id | default != 'stopping' }}"
    then:
      - delay: 20
  - variables:
      mode: >-
        {% set until = as_timestamp(state_attr(planned_mode, 'valid_until'), 0) %}
        {% set valid = until > now().timestamp() and trigger.id | default != 'stopping' %}
        {{ states(planned_mode) if valid and states(planned_mode) in options else 'serve_house' }}
  - if: "{{ setpoint != '' and has_value(setpoint) }}"
    then:
      - variables:
          value: >-
            {% set sign = {
              'charge': -1 if signs == 'charge_negative' else 1,
              'export': -1 if signs == 'charge_positive' else 1}.get(mode, 0) %}
            {% set scale = 1 if state_attr(setpoint, 'unit_of_measurement') == 'kW' else 1000 %}
            {% set wanted = sign * scale * state_attr(planned_mode, 'power_kw') | float(0) %}
            {{ median(wanted | round(2), state_attr(setpoint, 'min'), state_attr(setpoint, 'max')) }}
      # Only changes are written: some inverters keep each one in flash memory.
      - condition: "{{ states(setpoint) | float != value }}"
      - action: "{{ setpoint.split('.')[0] }}.set_value"
        continue_on_error: true
        target:
          entity_id: "{{ setpoint }}"
        data:
          value: "{{ value }}"
  - if: "{{ mode_select != '' and not is_state(mode_select, options[mode]) }}"
    then:
      - action: "{{ mode_select.split('.')[0] }}.select_option"
        target:
          entity_id: "{{ mode_select }}"
        data:
          option: "{{ options[mode] }}"
