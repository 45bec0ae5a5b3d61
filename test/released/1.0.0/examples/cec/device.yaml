devices:
  tv: { type: cec, adapter: /dev/ttyACM0 }
