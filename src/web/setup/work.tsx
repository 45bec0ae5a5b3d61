// Work that a tap starts, with its outcome beside the button. The form stays as it is, whatever happens.
import type { ComponentChildren } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { sentence } from '../shared/notice.tsx';

/** Resolves with what to tell the user, if anything. `signal` is aborted when the screen or the tab is left. */
export type Task = (signal: AbortSignal) => Promise<unknown>;

export function useWork() {
  const [state, setState] = useState({ isBusy: false, hasFailed: false, text: '' });
  const running = useRef<AbortController | undefined>(undefined);
  useEffect(() => {
    // A form that is out of sight must not take the remote's next key.
    const stop = () => running.current?.abort();
    addEventListener('hashchange', stop);
    return () => {
      removeEventListener('hashchange', stop);
      stop();
    };
  }, []);

  async function start(task: Task, meanwhile = ''): Promise<void> {
    running.current?.abort();
    const own = new AbortController();
    running.current = own;
    setState({ isBusy: true, hasFailed: false, text: meanwhile });
    const outcome = await task(own.signal).then(
      (said) => ({ hasFailed: false, text: typeof said === 'string' ? said : '' }),
      (error: unknown) =>
        error === own.signal.reason ? { hasFailed: false, text: '' } : { hasFailed: true, text: sentence(error) },
    );
    if (running.current === own) setState({ isBusy: false, ...outcome });
  }
  return { ...state, start };
}

export type Work = ReturnType<typeof useWork>;

export function Outcome({ of: { isBusy, hasFailed, text } }: { of: Work }) {
  const line = useRef<HTMLParagraphElement>(null);
  useEffect(() => {
    if (text) line.current?.scrollIntoView({ block: 'nearest' });
  }, [text]);
  return (
    <p ref={line} role="status" class={`setup-outcome ${hasFailed ? 'is-bad' : isBusy ? 'is-busy' : ''}`}>
      {text}
    </p>
  );
}

interface ActionProps {
  work: Work;
  task: Task;
  meanwhile?: string;
  /** For a screen reader, where several buttons have the same text. */
  label?: string;
  children: ComponentChildren;
}

export function Action({ work, task, meanwhile, label, children }: ActionProps) {
  return (
    <button type="button" aria-label={label} disabled={work.isBusy} onClick={() => work.start(task, meanwhile)}>
      {children}
    </button>
  );
}
