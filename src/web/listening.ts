// Waits for keys of a real remote. While the page does, they do not act.
import type { KeyView } from '../editor/editor.ts';
import { request } from './api.ts';
import { byId } from './dom.ts';

/** Each try lasts 30 s. A page that is left lying must not keep the remote for good. */
const TRIES = 4;
let listening: AbortController | undefined;

export function stopListening(reason: 'cancel' | 'skip' | 'finish' = 'cancel'): void {
  listening?.abort(reason);
}

/** Gives the key, or else the reason that `stopListening` was given. */
export async function nextKey(prompt: string, detail: string): Promise<KeyView | 'cancel' | 'skip' | 'finish'> {
  stopListening();
  listening = new AbortController();
  const { signal } = listening;
  byId('prompt-detail').textContent = detail;
  byId('prompt').textContent = '…';
  try {
    for (let tries = 0; tries < TRIES; tries++) {
      const answer = await request('api/editor/listen', { method: 'POST', signal });
      byId('prompt').textContent = prompt;
      const key = (await answer.json()) as KeyView | null;
      if (key) return key;
    }
    return 'cancel';
  } catch (error) {
    if (signal.aborted) return signal.reason;
    throw error;
  }
}
