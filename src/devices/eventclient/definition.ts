import * as v from 'valibot';
import { about, duration, endpoint, type Settings } from '../../parsing/schema.ts';
import type { DeviceType } from '../definition.ts';
import { deadZone } from '../gamepad.ts';

const settings = () => ({
  listen: v.optional(about('Where clients send to. The protocol has no login.', endpoint), '127.0.0.1:9778'),
  release_timeout: v.optional(about('Lets go of a button whose release does not come.', duration(50, 60_000)), '3s'),
  dead_zone: deadZone,
});

export type EventClientSettings = Settings<typeof settings>;

export const eventclient: DeviceType<typeof settings> = {
  settings,
  is: ['remote', 'gamepad', 'keyboard'],
  keyKind: 'client',
  sends: undefined,
  byDefault: undefined,
  needs: { classes: [], groups: [] },
  paths: () => [],
};
