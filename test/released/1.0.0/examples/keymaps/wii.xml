<keymap>
  <global>
    <joystick name="WiiRemote">
      <button id="1">Up</button><button id="2">Down</button><button id="3">Left</button><button id="4">Right</button>
      <button id="5">Select</button><button id="6">Back</button>
    </joystick>
  </global>
</keymap>
