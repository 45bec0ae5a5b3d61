import { useEffect, useRef, useState } from 'preact/hooks';
import { nameLabel } from '../../../editor/labels.ts';
import { pageToken } from '../../api.ts';
import { Screen } from '../fields.tsx';
import { ask, useSettings } from '../settings.ts';
import { Action, Outcome, useWork } from '../work.tsx';

export function Address({ event }: { event: string }) {
  const { view, go } = useSettings();
  // The page can give no token to an event of the config, and is never told the config's secrets.
  const hasOwnToken = view.entries.events.some(({ name, value }) => name === event && value?.token);
  const work = useWork();
  const field = useRef<HTMLTextAreaElement>(null);
  const [address, setAddress] = useState('');

  async function load(): Promise<void> {
    const token = hasOwnToken ? (await ask<{ token: string }>('settings/token', { event })).token : (pageToken() ?? '');
    setAddress(
      new URL(`api/events/${encodeURIComponent(event)}?${new URLSearchParams({ token })}`, location.href).href,
    );
  }
  useEffect(() => void work.start(load), []);

  // A page that comes over plain http has no navigator.clipboard.
  async function copy(): Promise<string> {
    field.current?.select();
    return document.execCommand('copy') ? 'Copied.' : 'It is selected. Hold your finger on it, and choose Copy.';
  }
  async function test(): Promise<string> {
    const answer = (await (await fetch(address)).json()) as { outcome?: string; error?: string };
    if (answer.error) throw new Error(answer.error);
    return answer.outcome === 'fired' ? 'It works.' : 'The bridge heard it, but skipped it. Recent says why.';
  }

  return (
    <Screen title={`The address of ${nameLabel(event)}`}>
      <p>
        Paste this into the button's own settings. A Shelly calls it the action's URL, and others a webhook.{' '}
        {hasOwnToken
          ? `It can set off ${nameLabel(event)}, and do nothing else.`
          : "It holds this page's own token, so whoever has it can do all that you can do here. For a safer one, give the event a token in the config, and put that in its place."}
      </p>
      {address && (
        <>
          <textarea ref={field} aria-label="The address" readOnly rows={4} value={address} />
          <div class="setup-buttons">
            <Action work={work} task={copy}>
              Copy
            </Action>
            <Action work={work} task={test}>
              Test
            </Action>
            <button type="button" class="main" onClick={() => go({ screen: 'overview' })}>
              Done
            </button>
          </div>
        </>
      )}
      <Outcome of={work} />
    </Screen>
  );
}
