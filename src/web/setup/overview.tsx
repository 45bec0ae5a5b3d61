// All that is set up, and the ways to add more.

import {
  Camera,
  DoorOpen,
  Gamepad2,
  type LucideIcon,
  MonitorPlay,
  Plus,
  Power,
  Radio,
  Speaker,
  Trash2,
} from 'lucide-preact';
import type { ComponentChildren } from 'preact';
import { nameLabel } from '../../editor/labels.ts';
import type { Change, Listed, Section } from '../../editor/settings/view.ts';
import { whySkipped } from '../shared/wording.ts';
import { newIrStep } from './event/choices.ts';
import { testSteps } from './event/step.tsx';
import { summaryOf } from './event/words.ts';
import { FirstSteps } from './first-steps.tsx';
import { ask, type EventDraft, type Place, useSettings } from './settings.ts';
import { Action, Outcome, type Task, useWork } from './work.tsx';

const DEVICES: Record<string, string> = {
  mode2: 'An infrared receiver, for any remote',
  lirc: 'The remotes that lircd knows',
  evdev: 'The remotes that Linux knows',
  cec: "The TV's remote, over HDMI",
  joystick: 'A gamepad',
};

interface RowProps {
  section: Section;
  entry: Listed<unknown>;
  /** Where it is changed. */
  form?: Place | null | false;
  test?: Task;
  children?: ComponentChildren;
}

function Row({ section, entry: { name, about, is_own }, form, test, children }: RowProps) {
  const { save, go } = useSettings();
  const work = useWork();
  const label = section === 'mqtt' ? 'Broker' : nameLabel(name);
  async function remove(): Promise<void> {
    await save({ section, name, value: null } as Change);
    go({ screen: 'overview' }, `${label} is removed.`);
  }
  return (
    <li class="setup-card setup-entry">
      <div>
        <h3>{label}</h3>
        <small>
          {about}
          {!is_own && ' (set in the config)'}
        </small>
      </div>
      <div class="setup-tools">
        {test && (
          <Action work={work} task={test} label={`Test ${label}`}>
            Test
          </Action>
        )}
        {children}
        {is_own && form && (
          <button type="button" aria-label={`Change ${label}`} onClick={() => go(form)}>
            Change
          </button>
        )}
        {is_own && (
          <Action work={work} task={remove} label={`Remove ${label}`}>
            <Trash2 />
          </Action>
        )}
      </div>
      <Outcome of={work} />
    </li>
  );
}

function Group({ title, children }: { title: string; children: ComponentChildren[] }) {
  return children.flat().length === 0 ? null : (
    <>
      <h2 class="setup-group">{title}</h2>
      <ul class="setup-stack">{children}</ul>
    </>
  );
}

function Additions() {
  const { view, go } = useSettings();
  const powerKey: EventDraft = {
    label: 'TV and amplifier',
    value: { do: [{ cec: 'toggle tv' }, newIrStep(view)] },
    ask: 'key',
  };
  const additions: [LucideIcon, string, Place][] = [
    [DoorOpen, 'A door or a sensor', { screen: 'sensor' }],
    [Camera, 'A camera', { screen: 'camera' }],
    [Power, 'A key for TV and amplifier', { screen: 'event', draft: powerKey }],
    [Gamepad2, 'A gamepad or a receiver', { screen: 'device' }],
    [MonitorPlay, 'Another Kodi', { screen: 'kodi' }],
    [Speaker, "An amplifier's key", { screen: 'amplifier' }],
    [Plus, 'Something else', { screen: 'event', draft: { value: { do: [] } } }],
  ];
  if (view.entries.mqtt.length === 0) additions.push([Radio, 'An MQTT broker', { screen: 'broker' }]);
  return (
    <>
      <h2 class="setup-group">Add</h2>
      <div class="setup-tiles">
        {additions.map(([Icon, text, place]) => (
          <button key={text} type="button" onClick={() => go(place)}>
            <Icon />
            {text}
          </button>
        ))}
      </div>
    </>
  );
}

export function Overview() {
  const { view, status, go } = useSettings();
  const { events, cameras, kodi, add_devices, ir_codes, mqtt } = view.entries;

  async function fire(name: string): Promise<string> {
    const { outcome } = await ask<{ outcome: string }>(`events/${encodeURIComponent(name)}`);
    return outcome === 'fired' ? 'Sent.' : whySkipped(outcome);
  }
  async function greet(name: string): Promise<string> {
    if (status.kodis.find((one) => one.name === name)?.online === false)
      throw new Error('It does not answer. Switch it on, and allow remote control in its settings');
    return testSteps([{ notify: { title: nameLabel(name), message: 'This is a test', kodi: [name] } }]);
  }

  return (
    <>
      <FirstSteps />
      <Additions />
      <Group title="Doorbell, sensors and keys">
        {events.map(({ name, value, about, is_own }) => (
          <Row
            key={name}
            section="events"
            entry={{ name, value, is_own, about: value ? summaryOf(value) : about }}
            form={value && { screen: 'event', draft: { name, value } }}
            test={() => fire(name)}
          >
            {(value?.token || !is_own) && (
              <button
                type="button"
                aria-label={`Address of ${nameLabel(name)}`}
                onClick={() => go({ screen: 'address', event: name })}
              >
                Address
              </button>
            )}
          </Row>
        ))}
      </Group>
      <Group title="Cameras">
        {cameras.map((camera) => (
          <Row
            key={camera.name}
            section="cameras"
            entry={camera}
            form={{ screen: 'camera', camera }}
            test={() => testSteps([{ notify: { title: nameLabel(camera.name), image: `camera:${camera.name}` } }])}
          />
        ))}
      </Group>
      <Group title="Kodis">
        {kodi.map((entry) => (
          <Row
            key={entry.name}
            section="kodi"
            entry={entry}
            form={entry.value && { screen: 'kodi', kodi: entry }}
            test={() => greet(entry.name)}
          />
        ))}
      </Group>
      <Group title="Remotes and gamepads">
        {add_devices.map((entry) => (
          <Row
            key={entry.name}
            section="add_devices"
            entry={{ ...entry, about: DEVICES[entry.about] ?? entry.about }}
          />
        ))}
      </Group>
      <Group title="Keys that the bridge can send">
        {ir_codes.map((entry) => (
          <Row key={entry.name} section="ir_codes" entry={entry} test={() => testSteps([{ ir: entry.name }])} />
        ))}
      </Group>
      <Group title="MQTT">
        {mqtt.map((entry) => (
          <Row key={entry.name} section="mqtt" entry={entry} form={{ screen: 'broker' }} />
        ))}
      </Group>
    </>
  );
}
