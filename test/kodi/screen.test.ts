import assert from 'node:assert/strict';
import { createScreen } from '../../src/kodi/screen.ts';
import { sweepTextures } from '../../src/kodi/toast.ts';
import { fakeClock } from '../support/fake-clock.ts';

describe("Kodi's toast window", () => {
  /** When the screen is ready, if the window starts to fade out at 1000 ms and is gone at 1300 ms. */
  async function readyAt({ isOurs, from }) {
    const clock = fakeClock();
    const call = async () => ({
      'Window.IsActive(notification)': clock.now() < 1000,
      'Window.IsVisible(notification)': clock.now() < 1300,
    });
    const screen = createScreen({ settings: {}, session: {}, settled() {}, call }, clock, {});
    if (isOurs) await screen.show({ title: '', message: '' });
    clock.advance(from);
    const ready = screen.ready({}).then(clock.now);
    await clock.run(5000);
    return ready;
  }

  it('gets no toast while it fades out, which Kodi would lose', async () =>
    assert.equal(await readyAt({ from: 1000 }), 1300));
  it('is left to our last toast until that has gone', async () =>
    assert.equal(await readyAt({ isOurs: true, from: 500 }), 1300));
  it("is taken from someone else's toast at once", async () => assert.equal(await readyAt({ from: 500 }), 500));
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
