// Home Assistant's device discovery.
import type { Status } from '../status.ts';

export const KEY_GESTURES = ['tap', 'double', 'hold', 'release', 'sequence'];

/** Other characters become their code, so that two names never share an id. */
export const slug = (name: string) => name.replace(/[^A-Za-z0-9_-]/g, (c) => `_${c.charCodeAt(0).toString(16)}`);
export const stateTopic = (prefix: string, path: string) =>
  `${prefix}/state/${path.replace(/[+#/\0]/g, '_').replaceAll('.', '/')}`;

type Component = { platform: string } & Record<string, unknown>;

export function discovery(
  prefix: string,
  { version, kodis, events }: Pick<Status, 'version' | 'kodis' | 'events'>,
  hasCec: boolean,
) {
  const sensor = (name: string, path: string, more = {}) => ({
    platform: 'sensor',
    name,
    state_topic: stateTopic(prefix, path),
    ...more,
  });
  const online = { platform: 'binary_sensor', device_class: 'connectivity', payload_on: 'true', payload_off: 'false' };
  const components: [string, Component][] = [
    ['key', { platform: 'event', name: 'Key', state_topic: `${prefix}/key`, event_types: KEY_GESTURES }],
    ['notify', { platform: 'notify', name: 'Toast', command_topic: `${prefix}/notify` }],
    ...events.map(({ name, label }): [string, Component] => [
      `event_${slug(name)}`,
      { platform: 'button', name: label ?? name, command_topic: `${prefix}/events/${name}` },
    ]),
    ...kodis
      .filter(({ rpc }) => rpc)
      .flatMap(({ name }): [string, Component][] => [
        [`kodi_${slug(name)}_online`, sensor(name, `kodi.${name}.online`, online)],
        [`kodi_${slug(name)}_playback`, sensor(`${name} playback`, `kodi.${name}.playback`)],
      ]),
  ];
  if (hasCec) components.push(['tv_power', sensor('TV power', 'cec.tv.power')]);
  const id = slug(prefix);
  return {
    device: { identifiers: [id], name: prefix, model: 'kodi-bridge', sw_version: version },
    origin: { name: 'kodi-bridge', sw_version: version },
    availability_topic: `${prefix}/status`,
    components: Object.fromEntries(
      components.map(([key, component]) => [key, { ...component, unique_id: `${id}_${key}` }]),
    ),
  };
}
