import type { Finding, Status } from '../api/status.ts';
import { request } from './api.ts';
import { badge, button, byId, fill, onClick, row, withCommands } from './dom.ts';
import { fire } from './remote.ts';

/** A CEC adapter or a camera that does not answer takes a while. */
const EXAMINE_WAIT = 150_000;
const BADGES = { broken: ['bad', 'broken'], warning: ['doubt', 'warning'], ok: ['good', 'ok'] } as const;

export function showHealth({ problems, events, version }: Status): void {
  byId('version').textContent = `Version ${version}.`;
  fill(byId('problems'), problems, ({ severity, text }) =>
    row(text, [], severity === 'error' ? badge('bad', 'mistake') : badge('doubt', 'warning')),
  );
  fill(byId('tests'), events, ({ name }) =>
    row(
      name,
      [],
      button('Test', `Test ${name}`, () => fire(name, `${name} has fired`)),
    ),
  );
}

export async function examine(): Promise<void> {
  const show = (findings: Finding[]) =>
    fill(byId('findings'), findings, ({ subject, status, message }) =>
      row(subject, [withCommands(message)], badge(BADGES[status][0], BADGES[status][1])),
    );
  show([]);
  const answer = await request('api/doctor', { signal: AbortSignal.timeout(EXAMINE_WAIT) });
  const { findings } = (await answer.json()) as { findings: Finding[] };
  show(Object.keys(BADGES).flatMap((worstFirst) => findings.filter(({ status }) => status === worstFirst)));
}

export const startHealth = () => onClick('examine', examine);
