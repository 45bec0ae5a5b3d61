export interface Command {
  /** What it takes besides flags. */
  takes?: string;
  summary: string;
  /** Each flag, with its value if it takes one, and what it does. */
  flags: Record<string, string>;
  example: string;
  /** Each command is loaded only when it runs. It gives its exit status. */
  load(): Promise<(args: string[]) => number | Promise<number>>;
}

const json = { '--json': 'Prints JSON, for programs' };

export const COMMANDS = new Map<string, Command>(
  Object.entries<Command>({
    init: {
      summary: 'Looks around, writes a first config, and prints the link for your phone. It overwrites nothing.',
      flags: {
        '--yes': 'Asks nothing, and takes what it finds',
        '--kodi HOST': "Kodi's name or address, so that it is not looked for",
        '--broker URL': 'The MQTT broker, or "none"',
        '--camera URL': "The address of the doorbell camera's picture, if the doorbell has none yet",
        '--address HOST': "This machine's address for the link, if it cannot be found, as in a container",
      },
      example: '--kodi 192.168.1.20',
      load: async () => (await import('./init/index.ts')).init,
    },
    run: {
      summary: 'Runs the bridge. This is the default command.',
      flags: {
        '--dry-run': 'Logs what keys and events would do, and sends nothing',
        '--keep-running': 'With a mistake in the config, runs the last good one. Under systemd it always does',
        '-v, --verbose': 'Logs every key and event',
      },
      example: '--verbose',
      load: async () => (await import('./run/index.ts')).run,
    },
    doctor: {
      summary: 'Tests Kodi, the remotes, the broker and the cameras, and says how to mend what is broken.',
      flags: {
        '--fix': 'Offers to hand the remotes of a Kodi on this machine to the bridge',
        '--yes': 'With --fix: does it without asking',
        '--undo': 'Takes back what --fix did',
        '--discover': 'Also looks for Kodis and cameras in the home network',
        '--report': 'Prints a report for a bug, without your passwords',
        ...json,
      },
      example: '--fix',
      load: async () => (await import('./doctor/index.ts')).doctor,
    },
    check: {
      summary: 'Finds the mistakes in the config and its keymaps, each with its line.',
      flags: json,
      example: '--config living-room.yaml',
      load: async () => (await import('./check.ts')).check,
    },
    watch: {
      summary: 'Shows keys and events live, with what each one does.',
      flags: { '--frames': 'Also shows every CEC message', ...json },
      example: '--frames',
      load: async () => (await import('./watch.ts')).watch,
    },
    explain: {
      takes: 'KEY',
      summary: 'Shows what a key would do, and the file and line that say so.',
      flags: {
        '--remote NAME': 'The remote or device that the key comes from',
        '--window NAME': 'The window that Kodi shows',
        '--gesture NAME': 'Only tap, double, hold or release',
        '--layer NAME': 'The layer that is on',
        ...json,
      },
      example: 'KEY_OK --window FullscreenVideo',
      load: async () => (await import('./explain.ts')).explain,
    },
    learn: {
      takes: '[FILE]',
      summary: 'Asks for each key of a remote, and writes its keymap.',
      flags: {
        '--device NAME': 'Listens to this device of the config alone',
        '-o, --output FILE': 'Another way to give FILE',
        '--force': 'Replaces a file that is there',
      },
      example: 'sofa.yaml',
      load: async () => (await import('./learn/index.ts')).learn,
    },
    notify: {
      takes: 'TITLE [MESSAGE]',
      summary: 'Shows a message on the TV.',
      flags: {
        '--image URL|FILE': 'A picture to go with it',
        '--duration TIME': 'How long it stays, such as 10s',
        '--kodi NAME': 'Shows it on this Kodi of the config alone. It may be given again',
        '--wake false': 'Leaves the screensaver on',
        '--size SIZE': 'With the add-on: small, medium or large',
        '--position PLACE': 'With the add-on: a corner such as top-right, or center',
        '--refresh TIME': 'With the add-on: fetches the picture again this often',
        '--via ROUTE': 'rpc (the default) or eventserver',
      },
      example: 'Doorbell --image http://camera.local/snap.jpg',
      load: async () => (await import('./notify.ts')).notify,
    },
    send: {
      summary: 'Sends actions and buttons to Kodi, in the order given. It takes the flags of kodi-send.',
      flags: {
        '-a, --action ACTION': 'Sends an action or built-in, such as Back or "ActivateWindow(Videos)"',
        '--button NAME': 'Presses a button',
        '--mouse X,Y': 'Moves the pointer. Each number is from 0 to 65535',
        '--notification TEXT': 'Shows a message',
        '--log TEXT': "Writes a line in Kodi's log",
        '-d, --delay MS': 'Pauses',
        '--host HOST': 'The default is the first Kodi of the config, or else this machine',
        '-p, --port PORT': "The default is that Kodi's event_port, or 9777 with --host",
        '--kodi NAME': 'Another Kodi of the config',
        '--keymap MAP': 'The map of --button: KB (the default), R1, R2, XG or CC:name',
        '--loglevel LEVEL': 'For --log: LOGDEBUG (the default), LOGINFO, LOGWARNING, LOGERROR or LOGFATAL',
        '-v, --verbose': 'Prints what is sent',
      },
      example: '--action "ActivateWindow(Videos)"',
      load: async () => (await import('./send/index.ts')).send,
    },
    addon: {
      takes: '[FILE.zip]',
      summary: 'Writes the Kodi add-on, which shows large, live pictures.',
      flags: {},
      example: '/media/usb-stick',
      load: async () => (await import('./addon.ts')).addon,
    },
    remotes: {
      takes: '[REMOTE]',
      summary: 'Lists the remotes that `ir` steps can send, or the keys of one.',
      flags: json,
      example: 'amp',
      load: async () => (await import('./remotes.ts')).remotes,
    },
    decode: {
      takes: 'FILE',
      summary: 'Decodes recorded IR: AU, WAV, a sample a line, or what mode2 and ir-ctl print.',
      flags: {
        '--svg [OUT.svg]': 'Also draws the pulses',
        '--rate HZ': 'The samples a second, for a file that does not say',
        ...json,
      },
      example: 'recording.wav --svg',
      load: async () => (await import('./decode.ts')).decode,
    },
    service: {
      summary: 'Prints a systemd unit that fits this installation. The .deb brings its own.',
      flags: { '--user NAME': 'The user that the service runs as' },
      example: '| sudo tee /etc/systemd/system/kodi-bridge.service',
      load: async () => (await import('./service/index.ts')).service,
    },
  }),
);
