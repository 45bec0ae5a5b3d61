import assert from 'node:assert/strict';
import { createScreen } from '../../src/toasts/screen.ts';
import { sweepTextures } from '../../src/toasts/show.ts';
import { fakeClock } from '../support/fake-clock.ts';

describe("Kodi's toast window", () => {
  function screenOf(window = 10000) {
    const [clock, acts, listeners] = [fakeClock(), [], []];
    const kodi = {
      settings: {},
      session: {},
      settled() {},
      call() {},
      currentWindow: async () => window,
      act: (text) => acts.push(text),
      listen: (listener) => listeners.push(listener),
    };
    const screen = createScreen(kodi, clock, {});
    return { clock, acts, screen, listener: listeners[0], show: (message) => screen.show({ title: '', message }) };
  }

  it('is left to a toast until that has faded out, as Kodi would lose the next', async () =>
    assert.equal(await screenOf().show('Someone is at the door'), 6200));

  it('is left to a long message until it has scrolled by', async () =>
    assert.equal(await screenOf().show('e'.repeat(78)), 19_200));

  it('is given 20 s more for an endless message, and is never closed by force', async () => {
    const { show, clock, acts } = screenOf();
    const ms = await show('e'.repeat(1000));
    clock.advance(ms);
    await show('next');
    assert.deepEqual([ms, acts], [26_200, []]);
  });

  it('gets no toast while Kodi starts', async () => assert.equal(await screenOf(12997).screen.ready({}), false));

  it('gets none for a second after Kodi is back, while it loads the skin', async () => {
    const { screen, clock, listener } = screenOf();
    for (const session of [undefined, {}]) listener.onSession(session);
    const ready = screen.ready({}).then(clock.now);
    await clock.run(5000);
    assert.equal(await ready, 1000);
  });
});

describe("Kodi's texture cache", () => {
  it('loses our old pictures, and no others', async () => {
    const urls = [
      'http://a/kodi-bridge-picture/old.jpg',
      'http://a/kodi-bridge-picture/new.jpg',
      'http://a/poster.jpg',
    ];
    const textures = urls.map((url, textureid) => ({ textureid, url: `image://${encodeURIComponent(url)}/` }));
    const removed = [];
    await sweepTextures(
      { call: async (method, params) => (method === 'Textures.GetTextures' ? { textures } : removed.push(params)) },
      () => [urls[1]],
    );
    assert.deepEqual(removed, [{ textureid: 0 }]);
  });
});
