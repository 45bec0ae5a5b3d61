# The built-in map of joystick and evdev devices, laid out for an Xbox pad. Your own keymaps go on top of it.
# It is left out for a pad that a <joystick> section of a keymap.xml describes.
keys:
  # A, B, X, Y
  button1: { button: select }
  button2: { button: back }
  button3: { button: title }
  button4: { button: info }
  # Bumpers
  button5: { button: skipminus }
  button6: { button: skipplus }
  # Back, Start, Guide
  button7: { button: menu }
  button8: PlayPause
  button9: ActivateWindow(Home)
  # Left stick
  axis1-: { button: left }
  axis1+: { button: right }
  axis2-: { button: up }
  axis2+: { button: down }
  # Right stick, up and down
  axis5-: { button: volumeplus }
  axis5+: { button: volumeminus }
  # Triggers
  axis3+: PageUp
  axis6+: PageDown
  # D-pad
  hat1left: { button: left }
  hat1right: { button: right }
  hat1up: { button: up }
  hat1down: { button: down }
