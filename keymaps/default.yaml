# The built-in map, from Linux key names (IR and CEC alike) to Kodi's remote buttons. Your own keymaps go on top of it.
keys:
  # Moving about
  KEY_UP: { button: up }
  KEY_DOWN: { button: down }
  KEY_LEFT: { button: left }
  KEY_RIGHT: { button: right }
  KEY_OK: { button: select }
  KEY_ENTER: { button: select }
  KEY_SELECT: { button: select }
  KEYPAD_OK: { button: select } # KEY_KPENTER, when it comes from the kernel
  KEY_BACK: { button: back }
  KEY_EXIT: { button: back }
  KEY_ESC: { button: back }
  KEY_BACKSPACE: { button: back }
  KEY_HOME: { button: start }
  KEY_HOMEPAGE: { button: start }
  KEY_MEDIA: { button: start }
  KEY_PAGEUP: { button: channelplus }
  KEY_SCROLLUP: { button: channelplus }
  KEY_PAGEDOWN: { button: channelminus }
  KEY_SCROLLDOWN: { button: channelminus }
  # Menus
  KEY_MENU: { button: menu }
  KEY_CONTEXT_MENU: { button: title }
  KEY_TITLE: { button: title }
  KEY_OPTION: { button: title }
  KEY_COMPOSE: { button: title }
  KEY_PROPS: { button: title }
  KEY_SETUP: { button: title }
  KEY_DOT: { button: title }
  KEY_NEXT_FAVORITE: { button: title }
  KEY_INFO: { button: info }
  KEY_ROOT_MENU: { button: rootmenu }
  KEY_CONTENTS_MENU: { button: contentsmenu }
  KEY_MEDIA_TOP_MENU: { button: topmenu }
  KEY_DVD_MENU: { button: dvdmenu }
  KEY_DVD: { button: dvdmenu }
  KEY_ZOOM: { button: display }
  KEY_SCREEN: { button: display }
  KEY_FULL_SCREEN: { button: display }
  KEY_ASPECT_RATIO: { button: display }
  KEY_DISPLAYTOGGLE: { button: display }
  # Playback
  KEY_PLAY: { button: play }
  KEY_PLAYCD: { button: play }
  KEY_PAUSE: { button: pause }
  KEY_PAUSECD: { button: pause }
  KEY_PLAYPAUSE: PlayPause
  KEY_STOP: { button: stop }
  KEY_STOPCD: { button: stop }
  KEY_RECORD: { button: record }
  KEY_PAUSE_RECORD: { button: record }
  KEY_STOP_RECORD: { button: record }
  KEY_REWIND: { button: reverse }
  KEY_FASTFORWARD: { button: forward }
  KEY_FORWARD: { button: forward }
  KEY_NEXT: { button: skipplus }
  KEY_NEXTSONG: { button: skipplus }
  KEY_PREVIOUS: { button: skipminus }
  KEY_PREVIOUSSONG: { button: skipminus }
  KEY_EJECTCD: { button: eject }
  KEY_EJECTCLOSECD: { button: eject }
  KEY_SUBTITLE: { button: subtitle }
  KEY_LANGUAGE: { button: language }
  KEY_SOUND: { button: language }
  # Sound and power
  KEY_VOLUMEUP: { button: volumeplus }
  KEY_VOLUMEDOWN: { button: volumeminus }
  KEY_MUTE: { button: mute }
  KEY_UNMUTE: { button: mute }
  KEY_POWER: { button: power }
  KEY_POWER2: { button: power }
  KEY_SLEEP: { button: power }
  KEY_WAKEUP: noop
  # Television
  KEY_CHANNELUP: { button: channelplus }
  KEY_CHANNELDOWN: { button: channelminus }
  KEY_EPG: { button: guide }
  KEY_PROGRAM: { button: guide }
  KEY_LIST: { button: livetv }
  KEY_TV: { button: mytv }
  KEY_TUNER: { button: mytv }
  KEY_RADIO: { button: liveradio }
  KEY_PVR: { button: recordedtv }
  KEY_TEXT: { button: teletext }
  KEY_DATA: { button: teletext }
  KEY_LAST: { button: teletext }
  KEY_RED: { button: red }
  KEY_GREEN: { button: green }
  KEY_YELLOW: { button: yellow }
  KEY_BLUE: { button: blue }
  # Libraries
  KEY_VIDEO: { button: myvideo }
  KEY_VOD: { button: myvideo }
  KEY_AUDIO: { button: mymusic }
  KEY_MUSIC: { button: mymusic }
  KEY_MP3: { button: mymusic }
  KEY_CAMERA: { button: mypictures }
  KEY_IMAGES: { button: mypictures }
  KEY_PICTURES: { button: mypictures }
  KEY_FAVORITES: ActivateWindow(FavouritesBrowser)
  KEY_CONFIG: ActivateWindow(Settings)
  # Digits
  KEY_0: { button: zero }
  KEY_NUMERIC_0: { button: zero }
  KEY_KP0: { button: zero }
  KEY_1: { button: one }
  KEY_NUMERIC_1: { button: one }
  KEY_KP1: { button: one }
  KEY_2: { button: two }
  KEY_NUMERIC_2: { button: two }
  KEY_KP2: { button: two }
  KEY_3: { button: three }
  KEY_NUMERIC_3: { button: three }
  KEY_KP3: { button: three }
  KEY_4: { button: four }
  KEY_NUMERIC_4: { button: four }
  KEY_KP4: { button: four }
  KEY_5: { button: five }
  KEY_NUMERIC_5: { button: five }
  KEY_KP5: { button: five }
  KEY_6: { button: six }
  KEY_NUMERIC_6: { button: six }
  KEY_KP6: { button: six }
  KEY_7: { button: seven }
  KEY_NUMERIC_7: { button: seven }
  KEY_KP7: { button: seven }
  KEY_8: { button: eight }
  KEY_NUMERIC_8: { button: eight }
  KEY_KP8: { button: eight }
  KEY_9: { button: nine }
  KEY_NUMERIC_9: { button: nine }
  KEY_KP9: { button: nine }
  KEY_NUMERIC_STAR: { button: star }
  KEY_KPASTERISK: { button: star }
  KEY_NUMERIC_POUND: { button: hash }
  KEY_KPENTER: { button: enter }
  KEY_CLEAR: { button: clear }
  KEY_DELETE: { button: clear }
  # CEC's diagonals, which a Kodi remote lacks, go by their vertical part
  KEY_LEFT_UP: { button: up }
  KEY_RIGHT_UP: { button: up }
  KEY_LEFT_DOWN: { button: down }
  KEY_RIGHT_DOWN: { button: down }
  # CEC keys that have no meaning in Kodi, and are free for your own keymap
  KEY_DIGITS: noop
  KEY_NUMERIC_11: noop
  KEY_NUMERIC_12: noop
  KEY_INPUT: noop
  KEY_HELP: noop
  KEY_ANGLE: noop
  KEY_TIME: noop
  KEY_F5: noop
