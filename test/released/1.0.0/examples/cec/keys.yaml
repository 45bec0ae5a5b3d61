keys:
  KEY_TV: [{ cec: on tv }, { cec: input 2 }, { ir: amp KEY_POWER }]
  KEY_VOLUMEUP: { cec: volume up }
