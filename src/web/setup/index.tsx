// The Set-up tab. It shows one screen at a time.
import { Undo2 } from 'lucide-preact';
import { useEffect, useState } from 'preact/hooks';
import type { Status } from '../../api/status.ts';
import type { SettingsView } from '../../editor/settings/view.ts';
import { get } from '../api.ts';
import { Address } from './event/address.tsx';
import { EventForm } from './event/form.tsx';
import { NewSensor } from './event/sensor.tsx';
import { Screen } from './fields.tsx';
import { AmplifierKey } from './forms/amplifier.tsx';
import { BrokerForm } from './forms/broker.tsx';
import { CameraForm } from './forms/camera.tsx';
import { DeviceForm } from './forms/device.tsx';
import { KodiForm } from './forms/kodi.tsx';
import { Overview } from './overview.tsx';
import { ask, type Place, type Settings, SettingsContext } from './settings.ts';
import { Action, Outcome, useWork } from './work.tsx';

function screenAt(place: Place, go: Settings['go']) {
  switch (place.screen) {
    case 'overview':
      return <Overview />;
    case 'sensor':
      return <NewSensor />;
    case 'event':
      return <EventForm draft={place.draft} />;
    case 'address':
      return <Address event={place.event} />;
    case 'camera':
      return <CameraForm camera={place.camera} />;
    case 'kodi':
      return <KodiForm kodi={place.kodi} />;
    case 'device':
      return <DeviceForm />;
    case 'broker':
      return (
        <Screen title="The MQTT broker">
          <BrokerForm />
        </Screen>
      );
    case 'amplifier':
      return (
        <Screen title="Learn an amplifier's key">
          <p>With an infrared transmitter, the bridge can then send it.</p>
          <AmplifierKey onLearnt={(key) => go({ screen: 'overview' }, `The key ${key} is learnt.`)} />
        </Screen>
      );
  }
}

/** While another tab is shown, a form stays as it was left. */
export function Setup({ status, isShown }: { status: Status; isShown: boolean }) {
  const work = useWork();
  const [view, setView] = useState<SettingsView>();
  const [{ place, news, hasBoundKey }, setShown] = useState<{ place: Place; news?: string; hasBoundKey?: boolean }>({
    place: { screen: 'overview' },
  });
  const isOverview = place.screen === 'overview';

  // Another phone, or the config, may have changed something meanwhile.
  useEffect(() => {
    if (isShown && isOverview) work.start(() => get<SettingsView>('api/settings').then(setView));
  }, [isShown, isOverview, status.can_set_up]);

  const go: Settings['go'] = (next, said, hasBound) => {
    setShown({ place: next, news: said, hasBoundKey: hasBound });
    scrollTo(0, 0);
  };
  const change: Settings['change'] = async (route, fields, signal) => {
    const changed = await ask<SettingsView>(`settings/${route}`, fields, signal);
    setView(changed);
    return changed;
  };
  const save: Settings['save'] = (...changes) => change('save', { changes });
  async function undo(): Promise<void> {
    // The key goes first, as it names the event.
    if (hasBoundKey) await ask('editor/undo');
    await change('undo').finally(() => go(place));
    go(place, 'The last change is undone.');
  }

  if (!isShown && isOverview) return null;
  return (
    <div class="setup setup-stack">
      <div class="setup-line setup-bar">
        <p role="status" class="setup-news">
          {news}
        </p>
        {isOverview && view?.can_undo && (
          <Action work={work} task={undo}>
            <Undo2 />
            Undo
          </Action>
        )}
      </div>
      <Outcome of={work} />
      {view && (
        <SettingsContext.Provider value={{ view, status, change, save, go }}>
          {screenAt(place, go)}
        </SettingsContext.Provider>
      )}
    </div>
  );
}
