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
      description: >-
        In W, kW or %. Unless the plan is to charge or export, a setpoint is set to 0, and a
        limit to its highest value.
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
        setpoint_is:
          name: The number is
          description: If left to guess, one in %, or with "limit" in its entity ID, is a limit.
          default: guess
          selector:
            select:
              options:
                - { value: guess, label: Guess }
                - { value: setpoint, label: A setpoint }
                - { value: limit, label: A limit }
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
        store_sun:
          name: Option for storing spare sun and giving nothing
          description: Only for a battery that is set to have this mode.
          default: ""
          selector:
            text:

mode: restart

variables:
  planned_mode: !input planned_mode
  setpoint: !input setpoint
  mode_select: !input mode_select
  signs: !input signs
  setpoint_is: !input setpoint_is
  options:
    serve_house: !input serve_house
    hold: !input hold
    charge: !input charge
    export: !input export
    store_sun: !input store_sun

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
        {# The next order may take a moment to follow. #}
        {% set valid = until + 60 > now().timestamp() and trigger.id | default != 'stopping' %}
        {% set is_known = options.get(states(planned_mode)) or (mode_select == '' and states(planned_mode) in options) %}
        {{ states(planned_mode) if valid and is_known else 'serve_house' }}
      has_power: "{{ mode in ('charge', 'export') }}"
  # The mode goes first as a power ends, and last as one begins, so that none is used by mistake.
  - if: "{{ not has_power }}"
    then: &set_mode
      - condition: "{{ mode_select != '' and options[mode] and not is_state(mode_select, options[mode]) }}"
      - action: "{{ mode_select.split('.')[0] }}.select_option"
        continue_on_error: true
        target:
          entity_id: "{{ mode_select }}"
        data:
          option: "{{ options[mode] }}"
  - if: "{{ setpoint != '' and has_value(setpoint) }}"
    then:
      - variables:
          unit: "{{ state_attr(setpoint, 'unit_of_measurement') or 'W' }}"
          is_limit: >-
            {% set looks_it = unit == '%' or 'limit' in setpoint %}
            {{ setpoint_is == 'limit' or (setpoint_is == 'guess' and looks_it) }}
          value: >-
            {% set sign = {
              'charge': -1 if signs == 'charge_negative' else 1,
              'export': -1 if signs == 'charge_positive' else 1}.get(mode, 0) %}
            {% set kw = state_attr(planned_mode, 'power_kw') | float(0) %}
            {% set percent = state_attr(planned_mode, 'power_percent') | float(0) %}
            {% set wanted = sign * {'kW': kw, 'W': 1000 * kw, '%': percent}.get(unit, 0) %}
            {% set highest = state_attr(setpoint, 'max') %}
            {% set is_free = is_limit and not has_power and (mode != 'hold' or mode_select != '') %}
            {{ highest if is_free else median(wanted | round(2), state_attr(setpoint, 'min'), highest) }}
          # Some numbers always read 0, so the end of a power is written whatever they show.
          power_has_ended: >-
            {% set before = trigger.from_state.state if trigger.from_state | default(none) else '' %}
            {{ not has_power and [before, states(planned_mode)] | select('in', ['charge', 'export']) | list != [] }}
      - condition: "{{ unit in ('W', 'kW', '%') }}"
      # Only changes are written: some inverters keep each one in flash memory.
      - condition: "{{ states(setpoint) | float != value or power_has_ended }}"
      - action: "{{ setpoint.split('.')[0] }}.set_value"
        continue_on_error: true
        target:
          entity_id: "{{ setpoint }}"
        data:
          value: "{{ value }}"
  - if: "{{ has_power }}"
    then: *set_mode
