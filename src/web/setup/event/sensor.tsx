// Finds a sensor or a button by what it tells the broker when it is used.

import { useEffect, useState } from 'preact/hooks';
import { nameLabel } from '../../../editor/labels.ts';
import type { SensorChange, SensorSearch } from '../../../editor/settings/view.ts';
import { get } from '../../api.ts';
import { Screen } from '../fields.tsx';
import { BrokerForm, useBroker } from '../forms/broker.tsx';
import { ask, useSettings } from '../settings.ts';
import { Action, Outcome, type Task, useWork } from '../work.tsx';

const POLL_INTERVAL = 1000;

interface Props {
  prompt: string;
  onPick(change: SensorChange): void;
}

function Search({ prompt, onPick }: Props) {
  const work = useWork();
  const [{ phase, changes }, setSearch] = useState<SensorSearch>({ phase: 'settling', changes: [] });
  const listen: Task = async (signal) => {
    setSearch({ phase: 'settling', changes: [] });
    await ask('settings/sensor');
    while (!signal.aborted) {
      const search = await get<SensorSearch>('api/settings/sensor');
      setSearch(search);
      if (search.phase === 'over') return;
      await new Promise((resolve) => setTimeout(resolve, POLL_INTERVAL));
    }
    setSearch((last) => ({ ...last, phase: 'over' }));
  };
  useEffect(() => void work.start(listen), []);

  const prompts = {
    settling: 'Wait a moment. The bridge is hearing what the house says anyway…',
    listening: prompt,
    over: changes.length > 0 ? 'This is what has changed.' : 'Nothing has changed.',
  };
  return (
    <div class="setup-stack">
      <p role="status" class={phase === 'listening' ? 'setup-prompt' : ''}>
        {!work.hasFailed && prompts[phase]}
      </p>
      {changes.map((change) => (
        <button key={JSON.stringify(change.trigger)} type="button" class="setup-pick" onClick={() => onPick(change)}>
          {change.label}
          <small>{change.trigger.mqtt}</small>
        </button>
      ))}
      {phase === 'listening' && (
        <small>
          {changes.length > 0 ? 'Tap yours. The likeliest is at the top.' : 'If nothing shows, do it once more.'}
        </small>
      )}
      <Outcome of={work} />
      {!work.isBusy && (
        <Action work={work} task={listen}>
          Listen again
        </Action>
      )}
    </div>
  );
}

export const SensorPicker = (props: Props) => (useBroker().isUp ? <Search {...props} /> : <BrokerForm />);

export function NewSensor() {
  const { go } = useSettings();
  function pick({ label: found, trigger }: SensorChange): void {
    const label = nameLabel(found.replace(/: .*/s, ''));
    const notify = { title: label, message: trigger.becomes ? 'It has opened' : 'It was pressed' };
    go({ screen: 'event', draft: { label, value: { ...trigger, do: [{ notify }] } } });
  }
  return (
    <Screen title="Add a door or a sensor">
      <SensorPicker prompt="Open the door now, or set the sensor off." onPick={pick} />
    </Screen>
  );
}
