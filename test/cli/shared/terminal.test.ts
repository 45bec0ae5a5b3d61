import assert from 'node:assert/strict';
import { formatLogLine } from '../../../src/cli/shared/terminal.ts';

describe('log lines', () => {
  it('carry a level and no time for the journal', () =>
    assert.equal(formatLogLine('warn', 'ir: gone', 'journal'), '<4>ir: gone'));
  it('carry the time, and no colour, for a file', () =>
    assert.match(formatLogLine('warn', 'ir: gone', 'file'), /^[\d-]+T[\d:.]+Z warning: ir: gone$/));
});
