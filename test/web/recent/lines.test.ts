import assert from 'node:assert/strict';
import { linesOf } from '../../../src/web/recent/lines.ts';

/** From the earliest to the latest, a second apart. */
const read = (...entries) =>
  linesOf(entries.map((entry, id) => ({ id, count: 1, time: new Date(id * 1000).toISOString(), ...entry })).reverse())
    .map(({ heading, notes }) => [heading, ...notes].join(' / '))
    .reverse();

describe('Recent', () => {
  it('names a key and its remote, and what it did only where that is not the usual', () => {
    const ok = {
      type: 'key',
      key: 'KEY_OK',
      device: 'ir',
      remote: 'living-room',
      gesture: 'tap',
      steps: 'button select',
      binding: '/a/default.yaml:5',
    };
    assert.deepEqual(
      read(
        ok,
        { ...ok, key: 'btn_5', acts_as: 'KEY_OK', remote: 'devinput' },
        { ...ok, remote: 'web', gesture: 'hold', steps: 'volampup', binding: 'mine.yaml:2' },
      ),
      ['OK on the living-room remote', 'OK on the remote', 'OK, held, on a phone / Louder (amplify)'],
    );
  });

  it('has one row for an event and its message, and keeps an event that showed none', () => {
    const ring = { type: 'event', name: 'doorbell', outcome: 'fired', steps: 'notify' };
    const toast = { type: 'toast', event: 'doorbell', title: 'Doorbell', message: '', fates: { den: 'shown' } };
    assert.deepEqual(
      read(ring, toast, { ...ring, name: 'film-night' }, ring, { ...toast, fates: { den: 'shown', bed: 'waiting' } }),
      ['Doorbell', 'Film night', 'Doorbell / Den: Shown. / Bed: Waiting for Kodi.'],
    );
  });

  it('tells of a connection only when it goes, and when it is back', () => {
    const link = (name, state) => ({ type: 'link', name, state, detail: '' });
    assert.deepEqual(
      read(link('http', 'up'), link('mqtt', 'up'), link('mqtt', 'down'), link('mqtt', 'down'), link('mqtt', 'up')),
      ['The broker is not connected', 'The broker is back'],
    );
  });
});
