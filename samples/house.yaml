# Sentences that Home Assistant understands as they are. Put the names of your own devices in the list.
language: en
intents:
  HassTurnOn:
    data:
      - sentences:
          - "(turn | switch) on [the] {name}"
          - "(turn | switch) [the] {name} on"
  HassTurnOff:
    data:
      - sentences:
          - "(turn | switch) off [the] {name}"
          - "(turn | switch) [the] {name} off"
  HassLightSet:
    data:
      - sentences:
          - "set [the] {name} brightness to {brightness} percent"
  HassGetCurrentTime:
    data:
      - sentences:
          - "what time is it"
lists:
  name:
    values:
      - kitchen light
      - desk lamp
      - bedroom fan
  brightness:
    range:
      from: 10
      to: 100
      step: 10
