// The man page and the shell's completion, from the table that `--help` prints.
import { COMMANDS } from '../../src/cli/commands.ts';
import { EXIT_STATUS, flagsOf } from '../../src/cli/shared/help.ts';
import { manifest } from './runtime.ts';

const roff = (text) =>
  text.replaceAll('\\', '\\e').replaceAll('-', '\\-').replaceAll('`', '').replace(/^[.']/, '\\&$&');

export const manPage = () =>
  [
    `.TH KODI-BRIDGE 1 "" "kodi-bridge ${manifest.version}"`,
    ...['.SH NAME', 'kodi-bridge \\- drive Kodi from remotes, and put home events on the TV'],
    ...['.SH SYNOPSIS', '.B kodi-bridge', '[\\fICOMMAND\\fR] [\\fIFLAGS\\fR]', '.SH COMMANDS'],
    ...[...COMMANDS].flatMap(([name, command]) => [
      `.SS ${name} ${command.takes ?? ''}`.trim(),
      roff(command.summary),
      ...flagsOf(command).flatMap(([flag, meaning]) => ['.TP', `\\fB${roff(flag)}\\fR`, roff(meaning)]),
      '.PP',
      roff(`Example: kodi-bridge ${name} ${command.example}`),
    ]),
    ...['.SH FILES', '.TP', '/etc/kodi\\-bridge/config.yaml', 'The config.'],
    ...['.TP', '/etc/kodi\\-bridge/env', 'The token and other secrets.'],
    ...['.TP', '/usr/share/doc/kodi\\-bridge/', 'The manual.', '.SH EXIT STATUS', roff(EXIT_STATUS), ''],
  ].join('\n');

const longFlags = (command) => flagsOf(command).map(([flag]) => /--[\w-]+/.exec(flag)[0]);

export const bashCompletion = () => `# bash completion for kodi-bridge
_kodi_bridge() {
  local words='${[...COMMANDS.keys()].join(' ')} --help --version'
  if [ "$COMP_CWORD" -gt 1 ]; then
    [[ \${COMP_WORDS[COMP_CWORD]} == -* ]] || return 0
    case \${COMP_WORDS[1]} in
${[...COMMANDS].map(([name, command]) => `      ${name}) words='${longFlags(command).join(' ')}' ;;`).join('\n')}
    esac
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "\${COMP_WORDS[COMP_CWORD]}")
}
complete -o default -F _kodi_bridge kodi-bridge
`;
