import assert from 'node:assert/strict';
import fc from 'fast-check';
import { createAnswers } from '../../../src/devices/cec/kernel/answers.ts';
import { formatFrame } from '../../../src/devices/cec/line.ts';
import { holds } from '../../support/property.ts';

const OWN = { address: 1, physical: 0x2000 };
function answers(frames) {
  const answer = createAnswers(OWN);
  return frames
    .split(' ')
    .flatMap((frame) => answer([...Buffer.from(frame.replaceAll(':', ''), 'hex')]).map(formatFrame))
    .join(' ');
}

describe("a player on the kernel's CEC", () => {
  for (const [what, heard, said] of [
    ['is on', '01:8f', '10:90:00'],
    ['has its menu up', '01:8d:02', '10:8e:00'],
    ['says that it is on screen once the viewer has chosen it', '0f:85 0f:86:20:00 0f:85', '1f:82:20:00 1f:82:20:00'],
    ['follows a change of input', '0f:80:10:00:20:00 0f:80:20:00:10:00 0f:85', '1f:82:20:00'],
    [
      'is on screen after an `active` step, until another source is',
      '1f:82:20:00 0f:85 4f:82:10:00 0f:85',
      '1f:82:20:00',
    ],
    ['does not take the screen back after standby', '1f:82:20:00 0f:36 0f:85', ''],
    [
      'refuses what it cannot do, but no key, report or refusal',
      '01:09:01 01:44:01 01:45 01:90:00 01:00:8f:00 f1:09 01',
      '10:00:09:00',
    ],
    ['tells a Panasonic TV which keys it takes', '01:89:10:01:05', '10:89:10:02:ff:ff:00:05:05:45:55:5c:58:32'],
    ['does not refuse that answer from another player', '41:89:10:02:ff:ff:00:05:05:45:55:5c:58:32', ''],
  ])
    it(what, () => assert.equal(answers(heard), said));

  it('never answers an answer, so that two players cannot keep the bus busy', () =>
    holds(
      fc.property(fc.constantFrom(0x41, 0x4f), fc.array(fc.nat(255), { maxLength: 15 }), (header, body) => {
        const other = createAnswers({ address: 4, physical: 0x1000 });
        assert.deepEqual(createAnswers(OWN)([header, ...body]).flatMap(other), []);
      }),
    ));
});
