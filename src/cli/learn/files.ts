// The files that a lesson gives.
import { asYamlKey } from '../../input/key-report.ts';
import { findProtocol } from '../../ir/protocols.ts';
import type { Answer } from './lesson.ts';

/** With `table`, the keys are those of the key table of that name. */
export function keymapText(answers: readonly Answer[], table: string | undefined): string {
  const remotes = table === undefined ? [...new Set(answers.flatMap(({ heard }) => heard?.remote ?? []))] : [table];
  const quoted = remotes.map((remote) => asYamlKey(remote).replaceAll('${', '$$${'));
  const seen = new Set<string>();
  const lines = answers.map(({ question: { label, name, step }, heard }) => {
    const key = heard && (table === undefined ? heard.key : name);
    // Two remotes of one device can share a key's name, and a file has it once.
    if (!key || seen.has(key)) return `  # ${label} was skipped: ${step}`;
    seen.add(key);
    return `  ${`${asYamlKey(key)}: ${step}`.padEnd(48)} # ${label}`;
  });
  return [
    '# Written by `kodi-bridge learn`. List it under `keymaps` in the config.',
    '# A key can also run an action, or have gestures:  KEY_OK: { tap: { button: select }, hold: ContextMenu }',
    'version: 1',
    `remote: ${quoted.length === 1 ? quoted[0] : `[${quoted.join(', ')}]`}`,
    'keys:',
    ...lines,
    '',
  ].join('\n');
}

/** The heard keys are raw codes, named like `nec_0x408`. */
export function keyTableText(answers: readonly Answer[], name: string): string {
  const codes = answers.flatMap(({ question, heard }) => {
    const [, variant = '', scancode] = /^(.+)_(0x[\da-f]+)$/.exec(heard?.key ?? '') ?? [];
    return scancode ? { variant, line: `${scancode} = "${question.name}" # ${question.label}` } : [];
  });
  const sections = [...new Set(codes.map(({ variant }) => variant))].flatMap((variant) => [
    '[[protocols]]',
    `name = ${JSON.stringify(name)}`,
    `protocol = "${findProtocol(variant)?.protocol.family}"`,
    `variant = "${variant}"`,
    '[protocols.scancodes]',
    ...codes.filter((code) => code.variant === variant).map(({ line }) => line),
    '',
  ]);
  return [
    "# Written by `kodi-bridge learn`, in ir-keytable's format. Give it to the device as `keytable`.",
    ...sections,
  ].join('\n');
}
