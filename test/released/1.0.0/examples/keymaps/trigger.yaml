keys:
  axis6+: { tap: PlayerControl(Forward), release: PlayerControl(Play) }
