import { useState } from 'preact/hooks';
import { nameLabel } from '../../../editor/labels.ts';
import type { Entries, Found, Listed, PageEvent, TriedCamera } from '../../../editor/settings/view.ts';
import { Form } from '../../shared/controls.tsx';
import { Check, Field, LoginFields, Screen, typedLogin } from '../fields.tsx';
import { FoundList } from '../found.tsx';
import { freeName, nameOf } from '../names.ts';
import { ask, DOORBELL, doorbellOf, useSettings } from '../settings.ts';
import { Action, Outcome, useWork } from '../work.tsx';

type Camera = Entries['cameras'];

const addressOf = (camera: Camera | null | undefined) => (!camera ? '' : 'host' in camera ? camera.host : camera.url);

/** A browser shows a camera's own page as `http://HOST/`, which is no picture. */
function placeOf(address: string): { host: string } | { url: string } {
  const [, host] = /^(?:http:\/\/)?([^/@]+)\/?$/i.exec(address) ?? [];
  return host ? { host } : { url: address.includes('://') ? address : `http://${address}` };
}

function withCamera(doorbell: PageEvent, name: string, hasButton: boolean): PageEvent {
  const picture = { image: `camera:${name}`, size: 'large', refresh: '1s' } as const;
  const steps = doorbell.do.map((step) => ('notify' in step ? { notify: { ...step.notify, ...picture } } : step));
  return { ...doorbell, ...(hasButton && { camera: name }), do: steps };
}

export function CameraForm({ camera }: { camera?: Listed<Camera> }) {
  const { view, save, go } = useSettings();
  const work = useWork();
  const doorbell = doorbellOf(view);
  const [label, setLabel] = useState(view.entries.cameras.length === 0 ? 'Door' : 'Camera');
  const [address, setAddress] = useState(addressOf(camera?.value));
  const [login, setLogin] = useState({ username: camera?.value?.username ?? '', password: '' });
  const [isPicked, setPicked] = useState(!!camera);
  const [isForDoorbell, setForDoorbell] = useState(!camera && view.entries.cameras.length === 0);
  const [preview, setPreview] = useState<{ of: string; tried: TriedCamera }>();

  const value = { ...placeOf(address.trim()), ...typedLogin(login) };
  const tried = preview?.of === JSON.stringify(value) ? preview.tried : undefined;
  const ringing = isForDoorbell ? doorbell : undefined;

  function pick(found: Found<Camera>): void {
    setAddress(addressOf(found.value));
    setPicked(true);
  }

  async function tryIt(): Promise<TriedCamera> {
    // A try with no password would count as a wrong login, and cameras lock after a few.
    if (camera?.value && login.username && !login.password) throw new Error('Type its password again');
    const answer = await ask<TriedCamera>('settings/try-camera', { value });
    setPreview({ of: JSON.stringify(value), tried: answer });
    return answer;
  }

  async function saveIt(): Promise<void> {
    const { has_button } = tried ?? (await tryIt());
    const name = camera?.name ?? freeName(nameOf(label, 'camera'), view.entries.cameras);
    const entry = { section: 'cameras', name, value } as const;
    if (!ringing) return save(entry).then(() => go({ screen: 'overview' }, `${nameLabel(name)} is saved.`));
    const event = withCamera(ringing.value, name, has_button);
    await save(entry, { section: 'events', name: DOORBELL, value: event });
    const news = await ask('settings/try', { steps: event.do.filter((step) => 'notify' in step) }).then(
      () => 'The camera is saved. Look at the TV.',
      (error: Error) => `The camera is saved, but the ring failed: ${error.message}`,
    );
    go({ screen: 'event', draft: { name: DOORBELL, value: event } }, news);
  }

  return (
    <Screen title={camera ? nameLabel(camera.name) : 'Add a camera'}>
      {!isPicked && (
        <FoundList<Camera> what="cameras" advice="Type its address, which your router lists." onPick={pick} />
      )}
      <Form class="setup-stack" onSubmit={() => work.start(saveIt, 'Asking the camera…')}>
        <Field
          label="The camera's address"
          kind="exact"
          required
          hint="Such as 192.168.1.30, or the whole address of its picture or its rtsp:// stream."
          value={address}
          onChange={setAddress}
        />
        <LoginFields value={login} onChange={setLogin} isSaved={false} />
        {!camera && <Field label="Name" required value={label} onChange={setLabel} />}
        {doorbell && <Check label="Show it when the doorbell rings" value={isForDoorbell} onChange={setForDoorbell} />}
        {tried && (
          <figure>
            <img
              src={tried.picture}
              alt="What the camera sees"
              onLoad={(event) => event.currentTarget.scrollIntoView({ block: 'center' })}
            />
            <figcaption>
              {tried.label && `${tried.label}. `}
              {tried.has_button ? 'Its button can ring the doorbell.' : 'It gives a picture, but no ring.'}
            </figcaption>
          </figure>
        )}
        <Outcome of={work} />
        <div class="setup-buttons">
          <Action work={work} task={tryIt} meanwhile="Asking the camera…">
            Show its picture
          </Action>
          <button type="submit" class="main" disabled={work.isBusy}>
            {ringing ? 'Save and ring' : 'Save'}
          </button>
        </div>
      </Form>
    </Screen>
  );
}
