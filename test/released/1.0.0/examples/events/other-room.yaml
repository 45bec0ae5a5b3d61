mqtt: { url: "mqtt://broker.local", prefix: kitchen }
devices:
  ir: { type: lirc, forward: kodi-bridge }
