import type { Activity, Status } from '../api/status.ts';
import { request } from './api.ts';
import { byId, element, fill, row } from './dom.ts';

const MAX_ROWS = 100;
const RETRY_AFTER = 2000;
/** The bridge sends something at least every 15 s. */
const SILENT_AFTER = 40_000;

export function showLinks(links: Status['links']): void {
  fill(byId('links'), links, ({ name, state, detail }) =>
    row(name, [detail], element('span', state === 'up' ? 'good' : 'bad', state)),
  );
}

function linesOf(activity: Activity): string[] {
  switch (activity.type) {
    case 'key': {
      const { key, gesture, steps, device, remote, binding, hint = '' } = activity;
      const from = [gesture, remote === device ? device : `${remote} on ${device}`, binding?.split('/').at(-1)];
      return [`${key} → ${steps ?? 'not mapped'}`, from.filter(Boolean).join(' · '), hint];
    }
    case 'event':
      return [
        `${activity.name} → ${activity.outcome === 'fired' ? activity.steps : `skipped (${activity.outcome})`}`,
        'event',
      ];
    case 'state':
      return [`${activity.path} is ${activity.value ?? 'no longer known'}`];
    case 'link':
      return [`${activity.name} is ${activity.state}`, activity.detail];
    case 'frame':
      return [];
  }
}

function add(activity: Activity): void {
  const list = byId('activity');
  const [heading, ...details] = linesOf(activity);
  if (heading === undefined) return;
  const added = row(heading, details, element('time', 'dim', new Date().toTimeString().slice(0, 8)));
  const isRepeat = activity.type === 'key' && activity.gesture === 'repeat';
  // A held key is one row, however long it is held.
  if (isRepeat && list.firstElementChild?.firstChild?.textContent === added.firstChild?.textContent) return;
  list.prepend(added);
  list.children[MAX_ROWS]?.remove();
}

/** Not an EventSource, which cannot send the token in a header. */
async function listen(onChange: () => void): Promise<void> {
  const abort = new AbortController();
  const { body } = await request('api/activity', { signal: abort.signal });
  const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = ''; reader; ) {
    const silence = setTimeout(() => abort.abort(), SILENT_AFTER);
    const { done, value } = await reader.read().finally(() => clearTimeout(silence));
    if (done) return;
    const lines = (rest + value).split('\n');
    rest = lines.pop() ?? '';
    const activities = lines
      .filter((line) => line.startsWith('data: '))
      .map((line) => JSON.parse(line.slice(6)) as Activity);
    for (const activity of activities) add(activity);
    if (activities.some(({ type }) => type === 'link')) onChange();
  }
}

export async function followActivity(onChange: () => void): Promise<never> {
  for (;;) {
    await listen(onChange).catch(() => {});
    await new Promise((again) => setTimeout(again, RETRY_AFTER));
  }
}
