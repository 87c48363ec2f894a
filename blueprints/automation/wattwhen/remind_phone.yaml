blueprint:
  name: "Wattwhen: remind a phone when a run is due"
  description: Sends a notification with buttons to say that you started it, or will do so later.
  domain: automation
  source_url: https://github.com/wattwhen/wattwhen/blob/main/blueprints/automation/wattwhen/remind_phone.yaml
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
    phone:
      name: Phone
      selector:
        device:
          filter:
            integration: mobile_app
    more:
      name: Wording and delay
      collapsed: true
      input:
        message:
          name: Message
          default: Now is a good time to start it.
          selector:
            text:
        started_label:
          name: Button for a start
          default: Started
          selector:
            text:
        later_label:
          name: Button for later
          default: Later
          selector:
            text:
        later_minutes:
          name: Later means at least
          default: 60
          selector:
            number: { min: 15, max: 720, step: 15, unit_of_measurement: min }

mode: queued

trigger_variables:
  appliance: !input appliance

variables:
  message: !input message
  started_label: !input started_label
  later_label: !input later_label
  later_minutes: !input later_minutes

triggers:
  - trigger: wattwhen.run_due
    id: due
    target:
      device_id: !input appliance
  - trigger: wattwhen.run_started
    id: clear
    target:
      device_id: !input appliance
  - trigger: event
    id: started
    event_type: mobile_app_notification_action
    event_data:
      action: "WATTWHEN_STARTED_{{ appliance }}"
  - trigger: event
    id: later
    event_type: mobile_app_notification_action
    event_data:
      action: "WATTWHEN_LATER_{{ appliance }}"

actions:
  - choose:
      - conditions: "{{ trigger.id == 'due' }}"
        sequence:
          - domain: mobile_app
            type: notify
            device_id: !input phone
            title: "{{ trigger.name }}"
            message: "{{ message }}"
            data:
              tag: "wattwhen_{{ appliance }}"
              actions:
                - action: "WATTWHEN_STARTED_{{ appliance }}"
                  title: "{{ started_label }}"
                - action: "WATTWHEN_LATER_{{ appliance }}"
                  title: "{{ later_label }}"
      - conditions: "{{ trigger.id == 'clear' }}"
        sequence:
          - domain: mobile_app
            type: notify
            device_id: !input phone
            message: clear_notification
            data:
              tag: "wattwhen_{{ appliance }}"
      - conditions: "{{ trigger.id == 'started' }}"
        sequence:
          - action: wattwhen.record_start
            target:
              device_id: !input appliance
      - conditions: "{{ trigger.id == 'later' }}"
        sequence:
          - action: wattwhen.postpone_run
            target:
              device_id: !input appliance
            data:
              duration:
                minutes: "{{ later_minutes }}"
