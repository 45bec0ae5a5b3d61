devices:
  raw: { type: mode2, path: /dev/lirc0, keytable: sofa.toml }
  jack: { type: audio, capture: "plughw:1", keytable: sofa.toml }
