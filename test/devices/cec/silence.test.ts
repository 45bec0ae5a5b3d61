import assert from 'node:assert/strict';
import { openBus } from '../../../src/devices/cec/bus.ts';
import { refreshState } from '../../../src/devices/cec/refresh.ts';
import { home, program } from '../../docs/support/home.ts';
import { fakeClock } from '../../support/fake-clock.ts';
import { eventually, stopAfterEach } from '../../support/running.ts';

/** A cec-client before a TV that answers only while it is on. */
const QUIET_TV = `say() { printf 'TRAFFIC: [ 1]\\t%s\\n' "$1"; }
printf 'NOTICE:  [ 1]\\tCEC client registered\\n'; on=1; say '>> 0f:82:20:00'
while read -r _ frame; do say "<< $frame"
  case $frame in 10:36) on= ;; 10:04) on=1 ;; 10:8f) [ "$on" ] && say '>> 01:90:00' ;; 10:46) say '>> 01:47:54:56' ;; 1f:ff) exit ;; esac
done`;

describe('CEC state ends with silence', () => {
  const use = stopAfterEach();

  it('toggle switches a TV that answers nothing in standby off and on, and the state follows', async () => {
    const { fire, clock, bridge, broker } = await home(use, {
      devices: `tv: { type: cec, command: ${program(QUIET_TV).path} }`,
      events: 'toggle: { do: { cec: toggle tv } }, quit: { do: { cec: "1f:ff" } }',
    });
    const stateIs = (expected) =>
      eventually(async () => {
        await clock.run(100);
        assert.deepEqual(Object.fromEntries(bridge.monitor.state), expected);
      });
    const on = { 'cec.tv.power': 'on', 'cec.tv.name': 'TV' };
    await stateIs({ ...on, 'cec.active_source': '2.0.0.0' });
    await fire('toggle');
    await stateIs({ 'cec.tv.power': 'standby' });
    await fire('toggle');
    await stateIs(on);
    await fire('quit');
    await eventually(async () => {
      await clock.run(20);
      // A state that is known before the broker answers is sent again once it has.
      const changes = broker.on('kodi-bridge/state/cec/tv/power').filter((value, at, all) => value !== all[at - 1]);
      assert.deepEqual(changes.slice(0, 4), ['on', 'standby', 'on', '']);
    });
  });

  it('one lost answer is no silence, and a receiver that has gone gets no more volume keys', async () => {
    const [clock, silent, losses] = [fakeClock(), [], { 0: 0, 5: 0 }];
    function transmit([header, opcode]) {
      const answer = [((header << 4) & 0xf0) | 1, 0x90, 0];
      if (opcode === 0x8f && losses[header & 0xf]-- <= 0)
        clock.after(50, () => [bus.hear(answer), refresh.hear(answer)]);
    }
    const bus = openBus(clock, { address: 1, physical: 0x1000, transmit }, () => {});
    const refresh = refreshState(clock, bus, (device) => silent.push(device));
    await clock.run(30_000);
    const before = await refresh.hasReceiver();
    Object.assign(losses, { 0: 1, 5: 100 });
    await clock.run(60_000);
    assert.deepEqual([before, await refresh.hasReceiver(), silent], [true, false, [5]]);
  });
});
