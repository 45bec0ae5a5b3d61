import { setFlagsFromString } from 'node:v8';

interface Command {
  usage: string;
  summary: string;
  /** Each command is loaded only when it runs. It gives its exit status. */
  load(): Promise<(args: string[]) => number | Promise<number>>;
}

export const COMMANDS = new Map<string, Command>(
  Object.entries({
    run: {
      usage: '[--dry-run] [--verbose]',
      summary: 'The service, and the default. --dry-run logs steps and sends nothing.',
      async load() {
        // V8's optimising compiler and a growing heap for new objects take 5 MiB. A service that waits for keys would
        // gain microseconds in return.
        setFlagsFromString('--no-opt --semi-space-growth-factor=1');
        return (await import('./run/index.ts')).run;
      },
    },
    check: {
      usage: '[--json]',
      summary: 'Validates the config and its keymaps.',
      load: async () => (await import('./check.ts')).check,
    },
    watch: {
      usage: '[--frames] [--json]',
      summary: 'Shows keys and events live, with what each one does. --frames adds every CEC frame.',
      load: async () => (await import('./watch.ts')).watch,
    },
    explain: {
      usage: 'KEY [--remote R] [--window W] [--gesture G] [--layer L] [--json]',
      summary: 'Shows the steps that a key would run, and the file and line that say so.',
      load: async () => (await import('./explain.ts')).explain,
    },
    send: {
      usage: '[--host HOST] [--action ACTION] [--button BUTTON] ...',
      summary: "Sends to Kodi's EventServer. It takes the flags of kodi-send.",
      load: async () => (await import('./send/index.ts')).send,
    },
    notify: {
      usage:
        'TITLE [MESSAGE] [--image URL|FILE] [--via rpc|eventserver] [--duration 5s] [--kodi NAME] [--wake false] [--size SIZE] [--position POSITION] [--refresh 1s]',
      summary: 'Shows a toast.',
      load: async () => (await import('./notify.ts')).notify,
    },
    addon: {
      usage: '[FILE.zip]',
      summary: 'Writes the Kodi add-on, which shows large, live pictures.',
      load: async () => (await import('./addon.ts')).addon,
    },
    decode: {
      usage: 'FILE [--svg [OUT.svg]] [--rate HZ] [--json]',
      summary: 'Decodes recorded IR: AU, WAV, a sample a line, or what mode2 and ir-ctl print.',
      load: async () => (await import('./decode.ts')).decode,
    },
    remotes: {
      usage: '[REMOTE] [--json]',
      summary: 'Lists the remotes that `ir` steps can send, or the keys of one.',
      load: async () => (await import('./remotes.ts')).remotes,
    },
    learn: {
      usage: '[FILE] [--device NAME] [--force]',
      summary: 'Asks for each key of a remote, and writes its keymap.',
      load: async () => (await import('./learn/index.ts')).learn,
    },
    doctor: {
      usage: '[--discover] [--json]',
      summary: 'Tests every link, and says how to mend the broken ones. --discover looks for Kodis by mDNS.',
      load: async () => (await import('./doctor/index.ts')).doctor,
    },
    service: {
      usage: '[--user NAME]',
      summary: 'Prints a systemd unit that fits this installation.',
      load: async () => (await import('./service/index.ts')).service,
    },
  }),
);

export function helpFor(name: string): string {
  const command = COMMANDS.get(name);
  return `Usage: kodi-bridge ${name} ${command?.usage} [--config FILE]\n\n${command?.summary}`;
}

export function overview(): string {
  return [
    'Usage: kodi-bridge [COMMAND] [--config FILE]',
    '',
    ...[...COMMANDS].map(([name, { summary }]) => `  ${name.padEnd(9)}${summary}`),
    '',
    '`kodi-bridge COMMAND --help` gives the flags of a command.',
    'Exit status: 0 fine, 1 failed at run time, 2 bad usage or config.',
  ].join('\n');
}
