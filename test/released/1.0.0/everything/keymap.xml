<keymap>
  <global>
    <remote><playlist>Queue</playlist><playlist mod="longpress">Playlist</playlist></remote>
    <universalremote><obc101>Screenshot</obc101></universalremote>
    <keyboard><f9>CodecInfo</f9></keyboard>
    <gamepad><white>AspectRatio</white></gamepad>
    <customcontroller name="wheel"><button id="3">Select</button></customcontroller>
    <joystick name="Test stick">
      <button id="1">Play</button>
      <axis id="1" limit="-1">Rewind</axis>
      <axis id="3" limit="1">FastForward</axis>
      <hat id="1" position="up">FirstPage</hat>
    </joystick>
  </global>
</keymap>
