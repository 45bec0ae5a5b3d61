import { plainLabel } from '../base/plain-text.ts';
import type { Kodi } from './kodi.ts';

/** Kodi refuses less. */
const SHORTEST = 1500;
export const USUAL_DURATION = 5000;
const MAX_TITLE = 200;
const MAX_MESSAGE = 1000;

export interface Toast {
  title: string;
  message: string;
  image?: string | undefined;
  duration?: number | undefined;
  via?: 'rpc' | 'eventserver' | undefined;
}

const label = (text: string, limit: number) =>
  plainLabel(
    Array.from(text.slice(0, limit * 2))
      .slice(0, limit)
      .join(''),
  );

/** Shows a toast now, by JSON-RPC when that is connected and else by the EventServer. */
export async function showToast(kodi: Kodi, toast: Toast): Promise<void> {
  const title = label(toast.title, MAX_TITLE);
  const message = label(toast.message, MAX_MESSAGE);
  await kodi.settled();
  if ((toast.via ?? (kodi.session ? 'rpc' : 'eventserver')) === 'eventserver') {
    return kodi.send({ type: 'notification', title, message });
  }
  const displaytime = Math.max(toast.duration ?? USUAL_DURATION, SHORTEST);
  await kodi.call('GUI.ShowNotification', { title, message, image: toast.image, displaytime });
}
