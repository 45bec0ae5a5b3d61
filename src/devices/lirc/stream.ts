import { type Broadcast, parseBroadcast } from './line.ts';

const MAX_REPLY_LINES = 10_000;

export interface Reply {
  command: string;
  ok: boolean;
  data: string[];
}

/** Sorts lircd's lines into broadcasts and replies. A line of a reply's data can look like a broadcast. */
export function readStream(onBroadcast: (broadcast: Broadcast) => void, onReply: (reply: Reply) => void) {
  let reply: Reply | undefined;
  let expecting: 'command' | 'status' | 'count' = 'command';
  let dataLeft = 0;

  function inReply(current: Reply, line: string): boolean {
    if (dataLeft > 0) {
      dataLeft--;
      current.data.push(line);
    } else if (expecting === 'command') {
      if (parseBroadcast(line)) return false;
      current.command = line;
      expecting = 'status';
    } else if (expecting === 'count') {
      if (!/^\d+$/.test(line) || Number(line) > MAX_REPLY_LINES) return false;
      dataLeft = Number(line);
      expecting = 'status';
    } else if (line === 'SUCCESS' || line === 'ERROR') current.ok = line === 'SUCCESS';
    else if (line === 'DATA' && current.data.length === 0) expecting = 'count';
    else if (line === 'END') {
      reply = undefined;
      if (current.command !== 'SIGHUP') onReply(current);
    } else return false;
    return true;
  }

  return (line: string): void => {
    if (reply && inReply(reply, line)) return;
    // A reply that breaks off must not swallow the keys after it.
    reply = line === 'BEGIN' ? { command: '', ok: false, data: [] } : undefined;
    expecting = 'command';
    const broadcast = reply ? undefined : parseBroadcast(line);
    if (broadcast) onBroadcast(broadcast);
  };
}
