keys:
  KEY_SUBTITLE: { layer: enter subtitles }
layers:
  subtitles:
    timeout: 10s
    on_enter: { notify: { title: Subtitles, message: Left and right shift them } }
    keys:
      KEY_LEFT: SubtitleDelayMinus
      KEY_RIGHT: SubtitleDelayPlus
      KEY_BACK: { layer: leave }
      KEY_STOP: { layer: leave, replay: true }
