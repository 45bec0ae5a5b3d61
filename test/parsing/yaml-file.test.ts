import assert from 'node:assert/strict';
import fc from 'fast-check';
import { parseYaml } from '../../src/parsing/yaml-file.ts';
import { holds } from '../support/property.ts';

describe('YAML as people type it', () => {
  const read = (text) => {
    const { value, problems } = parseYaml(text, 'f');
    return problems.length > 0 ? problems.map(({ line, message }) => `${line}: ${message}`).join('\n') : value;
  };

  it('keeps numbers as typed', () => {
    assert.deepEqual(read('{ 007: 0x44, 1: 10:04, a: 1.10, b: 5 }'), { '007': '0x44', 1: '10:04', a: '1.10', b: 5 });
  });
  it('puts a built-in that was cut at its commas together again', () => {
    assert.deepEqual(read('[ActivateWindow(Videos,Movies, return), Back]'), [
      'ActivateWindow(Videos,Movies, return)',
      'Back',
    ]);
    assert.deepEqual(read('{ tap: Notification(a,b), hold: Back }'), { tap: 'Notification(a,b)', hold: 'Back' });
  });
  it('takes a bare template as text', () => assert.deepEqual(read('message: {{who}}'), { message: '{{who}}' }));
  it('follows anchors and merges', () => {
    assert.deepEqual(read('a: &x { p: 1, q: 2 }\nb: { <<: *x, q: 3 }'), { a: { p: 1, q: 2 }, b: { p: 1, q: 3 } });
  });

  const bomb = [
    'a0: &a0 [x, x]',
    ...Array.from({ length: 12 }, (_, i) => `a${i + 1}: &a${i + 1} [${Array(9).fill(`*a${i}`)}]`),
  ];
  const refused = {
    'text after a bare template': ['message: {{who}} is here', /^1: .*Put quotes around/],
    'a comma in text inside braces': ['{ message: Hello, world }', /"world" has no value.*quotes/],
    'a colon with no space': ['{ host:den }', /Put a space after the colon/],
    'a tab': ['a:\n\tb: 1', /^2: YAML is indented with spaces/],
    'a key given twice': ['a: 1\na: 2', /^2: "a" is already given on line 1/],
    'an alias bomb': [bomb.join('\n'), /expands to more than 2 MB/],
    'an alias inside itself': ['&a [*a]', /nested more than 32/],
    'endless nesting': ['['.repeat(20_000) + ']'.repeat(20_000), /nested more than 32/],
  };
  for (const [name, [text, message]] of Object.entries(refused))
    it(`explains ${name}`, () => assert.match(read(text), message));

  it('gives a value or a problem for any text', () => {
    const text = fc.string({ unit: fc.constantFrom(...'a(),:[]{}&*- \n"#', '{{', '<<', '${X}'), maxLength: 30 });
    holds(
      fc.property(text, (source) => {
        const { value, problems } = parseYaml(source, 'f');
        return value !== undefined || problems.length > 0;
      }),
    );
  });
});
