import { freePort } from './command.ts';
import { fakeKodi } from './kodi.ts';
import { fakeBroker, fakeLircd } from './sockets.ts';
import { clientOf, fakeSite } from './web.ts';

// Each `cat` ends when the place closes its FIFO.
const PROGRAMS = {
  'cec-client': `echo "$*" > cec-arguments
echo 'NOTICE:  [ 1] CEC client registered: logical address(es) = Recorder 1 (1), physical address: 2.0.0.0'
cat cec-bus &
while read -r _ frame; do echo "TRAFFIC: [ 1] << $frame"; done`,
  arecord: 'echo "$*" > arecord-arguments\nexec cat sound',
  note: `printf '%s\\n' "$@" > noted`,
};

/** Runs the frozen config that uses everything, with a fake behind each of its addresses. */
export async function startRoom(place) {
  place.copy('everything');
  for (const [name, text] of Object.entries(PROGRAMS))
    place.write(name, `#!/bin/sh\ncd "\${0%/*}" || exit\n${text}\n`, 0o755);
  for (const name of ['adapter', 'lirc-out']) place.write(name, '');
  const room = {
    den: await place.keep(fakeKodi()),
    bedroom: await place.keep(fakeKodi()),
    hall: await place.keep(fakeKodi()),
    attic: await place.keep(fakeKodi()),
    lircd: await place.keep(fakeLircd(place.path('lircd'))),
    kitchen: await place.keep(fakeLircd(place.path('kitchen-lircd'))),
    upstairs: await place.keep(fakeLircd()),
    broker: await place.keep(fakeBroker()),
    site: await place.keep(fakeSite()),
    cecBus: place.fifo('cec-bus'),
    joystick: place.fifo('js'),
    evdev: place.fifo('event'),
    mode2: place.fifo('lirc-in'),
    sound: place.fifo('sound'),
    clientPort: await freePort(),
    picturePort: await freePort(),
  };
  const env = {
    DEN_EVENTS: room.den.settings.event_port,
    DEN_RPC: room.den.settings.rpc_port,
    BEDROOM_EVENTS: room.bedroom.settings.event_port,
    BEDROOM_RPC: room.bedroom.settings.rpc_port,
    HALL_EVENTS: room.hall.settings.event_port,
    HALL_RPC: room.hall.settings.rpc_port,
    ATTIC_EVENTS: room.attic.settings.event_port,
    UPSTAIRS_PORT: room.upstairs.port,
    CLIENT_PORT: room.clientPort,
    HTTP_PORT: await freePort(),
    BROKER_PORT: room.broker.port,
    PICTURE_PORT: room.picturePort,
    SITE: room.site.host,
    FOLDER: place.path('.'),
    BRIDGE_TOKEN: 'the-token-of-this-room',
    MQTT_PASSWORD: 'secret',
    GREETING: 'hello',
  };
  Object.assign(place.env, env);
  const bridge = place.start(['run']);
  const web = clientOf(env.HTTP_PORT, env.BRIDGE_TOKEN);
  await web
    .ready(['ir', 'upstairs', 'kitchen', 'tv', 'pad', 'usb', 'old', 'raw', 'mqtt'], ['den', 'bedroom', 'hall'])
    .catch((error) => Promise.reject(new Error(`${error.message}\n${bridge.stderr}`)));
  return { ...room, bridge, web, activity: await web.activity() };
}
