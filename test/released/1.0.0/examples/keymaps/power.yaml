keys:
  KEY_POWER: { tap: noop, hold: Suspend, hold_time: 2s }
