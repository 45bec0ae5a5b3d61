// Joins the page's forms to its file, and to the cameras, devices and broker that they try.

import { dirname } from 'node:path';
import type { SettingsApi } from '../../api/api.ts';
import { sleep } from '../../base/clock.ts';
import { asRequestError, RequestError } from '../../base/errors.ts';
import { withFolder } from '../../base/files/replace.ts';
import { createJobLimit } from '../../base/limits.ts';
import { redact } from '../../base/log.ts';
import { shownHost } from '../../base/net/url.ts';
import type { Cameras } from '../../cameras/index.ts';
import { cameraSchema } from '../../cameras/settings.ts';
import type { Setup } from '../../config/load.ts';
import { dropSecrets, saveSecrets } from '../../config/starter.ts';
import type { EditorOptions } from '../../editor/editor.ts';
import { createSettingsEditor, type SettingsEditorOptions } from '../../editor/settings/editor.ts';
import type { Found } from '../../editor/settings/view.ts';
import type { EventRule } from '../../events/rule.ts';
import { validate } from '../../parsing/schema.ts';
import { readText } from '../../parsing/text-file.ts';
import { describeSteps } from '../../steps/step.ts';
import { checkPicture, imageFormat } from '../../toasts/pictures/format.ts';
import type { Devices } from '../devices.ts';
import type { Shared } from '../parts.ts';
import { FINDERS, matchesOnlyGamepads } from './finding.ts';
import { createSensorSearch } from './sensor-search.ts';

const IR_WAIT = 30_000;
/** The same press may reach another receiver a little later. */
const AFTER_IR = 300;

export interface SettingsOptions {
  path: string;
  cameras: Cameras;
  devices(): Devices;
  nextKey: EditorOptions['nextKey'];
  /** Takes steps as YAML. */
  run(steps: string): Promise<void>;
  reload(): Promise<void>;
}

function describeEvent({ sources, do: steps }: EventRule): string {
  const triggers = sources.map(({ type, name }) => (type === 'camera' ? `the button of ${name}` : name));
  return redact(
    `${triggers.length > 0 ? `On ${triggers.join(' or ')}` : 'When it is called'}: ${describeSteps(steps)}`,
  );
}

function inForce({
  kodis,
  cameras,
  devices,
  events,
  mqtt,
  ir_codes,
}: Setup): ReturnType<SettingsEditorOptions['inForce']> {
  const list = <T>(map: Record<string, T>, about: (value: T) => string) =>
    Object.entries(map).map(([name, value]) => ({ name, about: about(value) }));
  return {
    kodi: kodis.map(({ name, host }) => ({ name, about: host })),
    cameras: list(cameras, (camera) => ('host' in camera ? camera.host : shownHost(new URL(camera.url)))),
    add_devices: devices.map((device) => ({
      name: device.id,
      about: (device.type === 'evdev' && device.match?.join(', ')) || device.type,
    })),
    events: list(events, describeEvent),
    mqtt: mqtt ? [{ name: 'mqtt', about: shownHost(new URL(mqtt.url)) }] : [],
    ir_codes: list(ir_codes, () => 'A key that the bridge can send'),
  };
}

export function createSettingsApi(
  shared: Shared,
  options: SettingsOptions,
): SettingsApi & { path: string; stop(): Promise<void> } {
  const { clock, setup } = shared;
  const { path, cameras, devices, nextKey, run, reload } = options;
  const sensors = createSensorSearch(shared);
  const limited = createJobLimit({ all: 4, own: 0 }, 'other searches and tries are still under way');
  // As it is on the disk: its owner may be moving an entry there, and have a mistake in it still.
  const isInConfig = (name: string) => readText(setup.file ?? '').text.includes(name);
  const editor = createSettingsEditor({
    path,
    inForce: () => inForce(setup),
    page: () => setup.page,
    problemsWith: (draft) => setup.problemsWithSettings(draft),
    secrets: {
      add: (values) => withFolder(dirname(path), () => saveSecrets(path, values)),
      drop: (isUnused) => dropSecrets(path, (name) => isUnused(name) && !isInConfig(name)),
    },
    isGamepad: matchesOnlyGamepads,
    reload,
  });
  const canLearnIr = () => setup.devices.some(({ type }) => type === 'mode2');

  /** Meanwhile no key acts, as the kernel may know the amplifier's remote too. */
  async function nextIrCode(signal: AbortSignal): Promise<string> {
    const ending = new AbortController();
    const timer = clock.after(signal.aborted ? 0 : IR_WAIT, () => ending.abort());
    signal.addEventListener('abort', () => ending.abort());
    void (async () => {
      while (await nextKey(ending.signal));
      ending.abort();
    })();
    const code = await devices().nextIrCode(ending.signal);
    await sleep(clock, AFTER_IR);
    timer.cancel();
    ending.abort();
    if (code === undefined) throw new RequestError(408, 'No key came. Point the remote at the receiver, and try again');
    return code;
  }

  async function tryCamera(given: unknown) {
    const settings = validate(cameraSchema, editor.camera(given));
    if (settings.issues) throw new RequestError(400, `That address will not do: ${settings.issues[0]?.message}`);
    try {
      const { bytes, label, hasButton } = await cameras.tryOut(settings.value);
      return {
        label,
        has_button: hasButton,
        picture: `data:image/${imageFormat(checkPicture(bytes))};base64,${bytes.toString('base64')}`,
      };
    } catch (error) {
      throw asRequestError(error, 502, 'The camera gives no picture: ');
    }
  }

  return {
    path,
    view: async () => ({ ...editor.view(), ir_keys: await devices().irKeys(), can_learn_ir: canLearnIr() }),
    save: editor.save,
    undo: editor.undo,
    try: async (steps) => run(JSON.stringify(editor.steps(steps))),
    find: (what) => limited(what, () => FINDERS[what](setup) as Promise<Found<unknown>[]>),
    tryCamera: (given) => limited('camera', () => tryCamera(given)),
    searchSensors: sensors.start,
    sensors: sensors.read,
    async learnIr(name, signal) {
      const save = editor.forIrCode(name);
      if (!canLearnIr()) throw new RequestError(409, 'First add the IR receiver, so that the bridge gets its pulses');
      await save(await nextIrCode(signal));
    },
    tokenOf(event) {
      const token = setup.page.own.includes(`events ${event}`) ? setup.events[event]?.token : undefined;
      if (token === undefined) throw new RequestError(404, 'The page has given no such event a token');
      return token;
    },
    stop: sensors.stop,
  };
}
