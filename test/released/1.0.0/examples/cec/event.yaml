events:
  tv-off: { state: cec.tv.power, becomes: standby, do: Stop }
