blueprint:
  name: "Wattwhen: have a charger follow the car's plan"
  description: >-
    Switches the charger, and can set its current. When the plan is out of date, or Wattwhen
    stops, the car is charged anyway so that it is not empty in the morning.
  domain: automation
  source_url: https://github.com/wattwhen/wattwhen/blob/main/blueprints/automation/wattwhen/follow_car_plan.yaml
  homeassistant:
    min_version: 2026.10.0
  input:
    charge_now:
      name: The car's "Charge now"
      selector:
        entity:
          filter:
            integration: wattwhen
            domain: binary_sensor
    charger:
      name: Charger's switch
      selector:
        entity:
          filter:
            domain: [switch, input_boolean]
    more:
      name: Current
      collapsed: true
      input:
        current:
          name: Charger's current, in A
          description: Needed for the plan to keep within your main fuse.
          default: ""
          selector:
            entity:
              filter:
                domain: [number, input_number]
        fallback_amperes:
          name: Current without a plan
          description: Low, since nothing then watches the fuse.
          default: 6
          selector:
            number: { min: 6, max: 32, unit_of_measurement: A }

mode: restart

variables:
  charge_now: !input charge_now
  charger: !input charger
  current: !input current
  fallback_amperes: !input fallback_amperes

triggers:
  - trigger: state
    entity_id: !input charge_now
  - trigger: state
    id: back_online
    entity_id: !input charger
    from: unavailable
  # Many chargers start by themselves when a car is plugged in.
  - trigger: state
    entity_id: !input charger
    from: "off"
    to: "on"
  # For a write that was lost.
  - trigger: time_pattern
    minutes: /5
  - trigger: homeassistant
    event: start

conditions:
  # A car that is away may be charging elsewhere. Its switch is turned off only as it leaves.
  - >-
    {{ state_attr(charge_now, 'plugged_in') is not false
       or (trigger.from_state is defined and trigger.from_state is not none
           and trigger.from_state.state == 'on') }}
  # A car's own cable sensor says "plugged in" at a public charger too, but its tracker knows.
  - >-
    {% set places = device_entities(device_id(charger) or '') | select('match', 'device_tracker')
       | reject('search', 'route|destination|origin') | reject('is_state_attr', 'source_type', 'router')
       | select('has_value') | map('states') | list %}
    {{ not places or 'home' in places }}

actions:
  # A car that has just been plugged in gets its plan within moments.
  - if: "{{ not has_value(charge_now) }}"
    then:
      - delay: 60
  - variables:
      wanted: "{{ 'off' if is_state(charge_now, 'off') else 'on' }}"
  - if: "{{ wanted == 'on' and current != '' and has_value(current) }}"
    then:
      - variables:
          amperes: >-
            {% set planned = state_attr(charge_now, 'amperes') or fallback_amperes %}
            {{ median(planned | round, state_attr(current, 'min'), state_attr(current, 'max')) }}
      - condition: "{{ states(current) | float != amperes }}"
      - action: "{{ current.split('.')[0] }}.set_value"
        continue_on_error: true
        target:
          entity_id: "{{ current }}"
        data:
          value: "{{ amperes }}"
  - if: "{{ not is_state(charger, [wanted, 'unavailable']) }}"
    then:
      # A full car's switch stays off, and asking again would only wake the car. So "on" is
      # repeated only while the order is new, or if no check has been made for a while.
      - condition: >-
          {% set since = states[charge_now].last_changed if states[charge_now] else now() %}
          {% set checked = as_timestamp(this.attributes.last_triggered, 0) %}
          {{ wanted == 'off' or now().timestamp() - checked > 420 or trigger.id | default == 'back_online'
             or now() - since < timedelta(minutes=7) }}
      - action: "homeassistant.turn_{{ wanted }}"
        target:
          entity_id: !input charger
