import assert from 'node:assert/strict';
import { execFile, execFileSync, spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { promisify } from 'node:util';

const FOLDER = resolve('test/released/1.1.0');
const run = (line) =>
  promisify(execFile)(process.execPath, [resolve('dist/main.js'), ...line.split(' ')], { cwd: FOLDER, env: {} });
const withPython = spawnSync('python3', ['--version']).status === 0 ? it : it.skip;

describe('1.1.0: the files that init, the page and the add-on wrote', () => {
  it('load with no warning, and mean what they meant', async () => {
    const lines = ['check', 'explain KEY_RED', 'explain raw_0x11adac53 --window FullscreenVideo', 'init --address pi'];
    const runs = await Promise.all(lines.map(run));
    const output = runs.map(({ stdout }) => stdout).join('');
    assert.match(output, /0 errors, 0 warnings.*tap: event doorbell.*hold.*MovieTitles.*double: button select/s);
    assert.match(output, /http:\/\/pi:8977\/#token=0123456789abcdef01234567$/m);
  });

  withPython("give the add-on's settings", () => {
    const read = `import json, sys, unittest.mock
sys.modules['xbmcaddon'] = unittest.mock.MagicMock()
import settings
print(json.dumps(settings.Settings(sys.argv[1], True).values()))`;
    const { take_input, broker, network } = JSON.parse(
      execFileSync('python3', ['-B', '-c', read, FOLDER], { cwd: 'src/addon' }),
    );
    assert.deepEqual([take_input, broker, network], [true, 'homeassistant.local', false]);
  });
});
