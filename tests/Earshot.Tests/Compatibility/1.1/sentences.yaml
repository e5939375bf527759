language: en
intents:
  switch:
    data:
      - sentences: ["{thing} <on>"]
        slots: {state: 1.5}
      - sentences: ["{thing} off"]
        slots: {state: "OFF"}
lists:
  thing:
    values: [{in: lamp, out: light.hall}, {in: fan, out: 7}]
expansion_rules:
  "on": "on"
