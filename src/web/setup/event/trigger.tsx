// What sets an event off.

import { useEffect, useState } from 'preact/hooks';
import type { EditorView, KeyView } from '../../../editor/editor.ts';
import { keyLabel, nameLabel } from '../../../editor/labels.ts';
import type { PageEvent, SensorChange } from '../../../editor/settings/view.ts';
import { get } from '../../api.ts';
import { losesLastSelect } from '../../keys/last-select.ts';
import { remoteLabel } from '../../shared/wording.ts';
import { Check, Select } from '../fields.tsx';
import { nextKey, PRESS_A_KEY } from '../next-key.ts';
import { type EventDraft, useSettings } from '../settings.ts';
import { Action, Outcome, type Task, useWork } from '../work.tsx';
import { REMINDER_TIMES } from './choices.ts';
import { SensorPicker } from './sensor.tsx';
import { cameraOf, sensorOf } from './words.ts';

const NO_SENSOR = { mqtt: undefined, when: undefined, becomes: undefined, for: undefined };

const Source = ({ text, onRemove }: { text: string | undefined; onRemove(): void }) =>
  text ? (
    <div class="setup-line">
      <p>{text}</p>
      <button type="button" aria-label={`Remove: ${text}`} onClick={onRemove}>
        Remove
      </button>
    </div>
  ) : null;

interface Props {
  value: PageEvent;
  onChange(more: Partial<PageEvent>): void;
  pressed: KeyView | undefined;
  onPress(key: KeyView): void;
  ask: EventDraft['ask'];
}

export function Trigger({ value, onChange, pressed, onPress, ask }: Props) {
  const { cameras } = useSettings().view.entries;
  const work = useWork();
  const [isSearching, setSearching] = useState(ask === 'sensor');
  const listen: Task = async (signal) => {
    const key = await nextKey(signal);
    const { bound } = await get<EditorView>('api/editor');
    if (losesLastSelect(key, { window: null, gesture: 'tap', step: null }, bound))
      throw new Error('That key selects things in Kodi, so you still need it. Choose another');
    onPress(key);
  };
  useEffect(() => {
    if (ask === 'key') work.start(listen, PRESS_A_KEY);
  }, []);

  function pick({ trigger }: SensorChange): void {
    onChange({ ...NO_SENSOR, ...trigger });
    setSearching(false);
  }

  if (isSearching)
    return (
      <div class="setup-card setup-stack">
        <SensorPicker prompt="Press the button now, or open the door." onPick={pick} />
        <button type="button" onClick={() => setSearching(false)}>
          Cancel
        </button>
      </div>
    );
  return (
    <div class="setup-card setup-stack">
      <Source text={cameraOf(value)} onRemove={() => onChange({ camera: undefined })} />
      <Source text={sensorOf(value)} onRemove={() => onChange(NO_SENSOR)} />
      {value.for && (
        <Select
          label="And it stays so for"
          options={REMINDER_TIMES}
          value={value.for}
          onChange={(time) => onChange({ for: time })}
        />
      )}
      {pressed && (
        <p>
          You press {keyLabel(pressed.key)} on {remoteLabel(pressed)}.{' '}
          {pressed.is_shared
            ? 'Kodi reads this remote too, so the key also does what it did before.'
            : 'That replaces what the key did before.'}
        </p>
      )}
      <Outcome of={work} />
      <div class="setup-buttons">
        <button type="button" onClick={() => setSearching(true)}>
          {value.mqtt ? 'Another sensor or button' : 'A sensor or Zigbee button'}
        </button>
        <Action work={work} task={listen} meanwhile={PRESS_A_KEY}>
          {pressed ? 'Another key' : 'A key of a remote'}
        </Action>
        {!value.camera &&
          cameras.map(({ name }) => (
            <button key={name} type="button" onClick={() => onChange({ camera: name })}>
              The button of the camera {nameLabel(name)}
            </button>
          ))}
      </div>
      <Check
        label="A Shelly or another button calls its address"
        value={!!value.token}
        onChange={(isOn) => onChange({ token: isOn || undefined })}
      />
    </div>
  );
}
