keys:
  KEY_VOLUMEUP: { ir: amp KEY_VOLUMEUP }
  KEY_POWER: { ir: amp KEY_POWER, repeats: 2, transmitters: [1] }
