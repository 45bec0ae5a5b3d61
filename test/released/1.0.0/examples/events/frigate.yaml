mqtt: { url: "mqtt://broker.local" }
events:
  person:
    mqtt: frigate/events
    when: { type: new, after.label: person }
    cooldown: 30s
    do:
      - notify:
          title: "Someone at the {{after.camera}}"
          image: "mqtt:frigate/{{after.camera}}/person/snapshot"
