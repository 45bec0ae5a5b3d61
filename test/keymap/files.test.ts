import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { readBuiltIn } from '../../src/keymap/built-in.ts';
import { compilePattern } from '../../src/keymap/pattern.ts';
import { describeSteps } from '../../src/steps/step.ts';
import { loadKeymaps } from '../support/project.ts';

const tapOf = (setup, key, device = 'ir', remote = device) => {
  const steps = setup.keymap.resolve(
    { key, remote, device, kind: device === 'pad' ? 'gamepad' : 'remote' },
    { layers: [] },
  )?.tap.steps;
  return steps && describeSteps(steps);
};

describe('the shipped keymaps', () => {
  for (const name of ['default', 'gamepad']) {
    it(`${name}.yaml reads the same through the quick reader and the full one`, () => {
      const text = readFileSync(`keymaps/${name}.yaml`, 'utf8');
      const { setup, messages } = loadKeymaps({ 'k.yaml': text });
      const quick = readBuiltIn(name);
      assert.deepEqual(messages, []);
      assert.equal(quick.size, text.match(/^ {2}[^#\s]/gm).length);
      for (const [key, { steps }] of quick) assert.equal(describeSteps(steps), tapOf(setup, key));
    });
  }

  it('the gamepad map serves pads, but none that a keymap.xml describes', () => {
    const xml = '<keymap><global><joystick name="Wii"><button id="5">Select</button></joystick></global></keymap>';
    const { setup } = loadKeymaps({ 'k.xml': xml }, 'devices: { pad: { type: joystick }, ir: { type: lirc } }');
    assert.equal(tapOf(setup, 'button1', 'pad', 'Xbox'), 'button select');
    assert.equal(tapOf(setup, 'button1', 'pad', 'WiiRemote'), undefined);
    assert.equal(tapOf(setup, 'button1', 'ir'), undefined);
  });
});

describe('patterns', () => {
  it('that would hang a backtracking engine finish', () => {
    assert.equal(compilePattern('(a+)+b').match('a'.repeat(128)), undefined);
  });
  it('give named captures', () => assert.equal(compilePattern('KEY_(?<n>\\d)').match('key_4').n, '4'));
  it('that are broken are errors with a line', () => {
    const { messages } = loadKeymaps({ 'k.yaml': 'keys:\n  /KEY_(/: Stop\n  /(a)\\1/: Stop' });
    assert.match(messages[0], /^k.yaml:2:3: \/KEY_\(\/ is not a valid pattern: missing closing \)/);
    assert.match(messages[1], /^k.yaml:3:3: .*back-references are not supported/);
  });
});
