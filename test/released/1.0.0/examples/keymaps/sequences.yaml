keys:
  KEY_TUNER KEY_4: PlayMedia(special://profile/radio4.strm)
  /KEY_F(\d)/: RunScript(script.presets,{{1}})
