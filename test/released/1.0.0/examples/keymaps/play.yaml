keys:
  KEY_PLAY: { tap: PlayPause, double: OSD, hold: Stop }
