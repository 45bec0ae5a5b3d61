remote: sofa
keys:
  KEY_RED: ActivateWindow(Videos)
  KEY_POWER: [{ cec: standby tv }, { ir: amp KEY_POWER }]
  KEY_BLUE: { exec: [/usr/local/bin/lights, dim] }
