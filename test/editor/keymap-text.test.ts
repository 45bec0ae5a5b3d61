import assert from 'node:assert/strict';
import fc from 'fast-check';
import { changeBinding } from '../../src/editor/keymap-text.ts';
import { hasErrors } from '../../src/parsing/problem.ts';
import { decodeText } from '../../src/parsing/text-file.ts';
import { parseYaml } from '../../src/parsing/yaml-file.ts';
import { holds } from '../support/property.ts';

const HOLD = { key: 'KEY_OK', window: undefined, gesture: 'hold', step: 'OSD' };

describe("the editor's changes to a keymap", () => {
  const cases = {
    'an empty file': ['', {}, 'keys:\n  KEY_OK: { hold: OSD }\n'],
    'a file with comments alone': ['# mine', {}, '# mine\nkeys:\n  KEY_OK: { hold: OSD }\n'],
    'an empty section': ['keys: # none\nversion: 1', {}, 'keys: # none\n  KEY_OK: { hold: OSD }\nversion: 1'],
    'another indent': ['keys:\n    a: b # c\n\n# end', {}, 'keys:\n    a: b # c\n    KEY_OK: { hold: OSD }\n\n# end'],
    'the short form': [
      'keys:\n  key_ok: Back # why\n',
      { gesture: 'double' },
      'keys:\n  key_ok:\n    tap: Back\n    double: OSD # why\n',
    ],
    'a list of steps': [
      'keys:\n  KEY_OK:\n  - a # one\n  - b\n',
      {},
      'keys:\n  KEY_OK:\n    tap:\n    - a # one\n    - b\n    hold: OSD\n',
    ],
    'a step that repeats': [
      'keys:\n  KEY_OK: { button: up, repeat: true }',
      {},
      'keys:\n  KEY_OK:\n    tap: { button: up }\n    repeat: true\n    hold: OSD',
    ],
    'a built-in with a comma': [
      'keys: { KEY_OK: { hold: Seek(1,2), tap: a } }',
      {},
      'keys: { KEY_OK: { hold: OSD, tap: a } }',
    ],
    'another spelling of the window': [
      'windows:\n  MyVideos: {}\n',
      { window: 'videos' },
      'windows:\n  MyVideos: { KEY_OK: { hold: OSD } }\n',
    ],
    'a name that is syntax': ['keys: {}', { key: '<b>#1:' }, 'keys: { "<b>#1:": { hold: OSD } }'],
    'the removal of a gesture': [
      'keys:\n  KEY_OK: { tap: a, hold: b }\n',
      { step: undefined },
      'keys:\n  KEY_OK: { tap: a }\n',
    ],
    'the removal of the last one': ['keys:\n  KEY_OK: { hold: b }\n  # c\n', { step: undefined }, 'keys:\n  # c\n'],
  };
  for (const [name, [before, change, after]] of Object.entries(cases))
    it(`take ${name}`, () => assert.equal(changeBinding(before, { ...HOLD, ...change }), after));

  it('keep every comment and every other binding, whatever is changed in whatever order', () => {
    const starts = [
      '# top\nkeys: # all\n  # first\n  A: Back\n  B:\n    tap: [ActivateWindow(Videos,x), "b"]\n    hold: {{who}}\n  007:\n    - a\n    - b\n# end\n',
      '# top\nkeys: { A: Back, B: { tap: Seek(1,2) }, 007: { button: up } } # all\nwindows:\n# first\n# end',
    ];
    const change = fc.record({
      key: fc.constantFrom('A', 'B', '007', 'null', 'a:b', "it's", '#', '{x}', 'é'),
      window: fc.constantFrom(undefined, 'home', 'videos'),
      gesture: fc.constantFrom('tap', 'hold', 'double'),
      step: fc.constantFrom(undefined, 'OSD', '{ button: up }', 'ActivateWindow(Videos,MovieTitles)'),
    });
    function bindingsOf(text) {
      const { value, problems } = parseYaml(decodeText(Buffer.from(text)), 'k');
      assert.ok(!hasErrors(problems), text);
      const sections = Object.entries({ undefined: value.keys, ...value.windows });
      const spelt = (binding) => (binding?.tap || binding?.hold || binding?.double ? binding : { tap: binding });
      return Object.fromEntries(
        sections.flatMap(([window, keys]) =>
          Object.entries(keys ?? {}).flatMap(([key, binding]) =>
            Object.entries(spelt(binding)).map(([gesture, step]) => [`${window} ${key} ${gesture}`, step]),
          ),
        ),
      );
    }
    holds(
      fc.property(fc.constantFrom(...starts), fc.array(change, { maxLength: 10 }), (start, changes) => {
        const expected = bindingsOf(start);
        for (const { window, key, gesture, step } of changes)
          if (step) expected[`${window} ${key} ${gesture}`] = parseYaml(step, '').value;
          else delete expected[`${window} ${key} ${gesture}`];
        const text = changes.reduce(changeBinding, start);
        assert.deepEqual(bindingsOf(text), expected);
        assert.deepEqual(text.match(/# \w+/g).sort(), ['# all', '# end', '# first', '# top']);
      }),
      100,
    );
  });
});
