// A stored toast: one line of JSON, then the bytes of its picture.
import * as v from 'valibot';
import { valueAt } from '../base/values.ts';
import type { Toast } from './toast.ts';

const FORMAT_VERSION = 1;

/** A moment, on both of the machine's clocks. */
export interface Stamp {
  wall: number;
  /** Names one boot of the machine. */
  boot: string;
  uptime: number;
}

export interface Stored {
  toast: Toast;
  kodis: string[];
  accepted: Stamp;
  expires: number;
}

const header = v.object({
  title: v.string(),
  message: v.string(),
  icon: v.optional(v.string()),
  duration: v.optional(v.number()),
  via: v.optional(v.picklist(['rpc', 'eventserver'])),
  kodis: v.array(v.string()),
  accepted: v.object({ wall: v.number(), boot: v.string(), uptime: v.number() }),
  expires: v.number(),
  picture_bytes: v.number(),
});

export function encodeStored({ toast: { image, title, message, duration, via }, ...rest }: Stored): Buffer[] {
  const picture = Buffer.isBuffer(image) ? image : Buffer.alloc(0);
  const icon = typeof image === 'string' ? image : undefined;
  const line = JSON.stringify({
    version: FORMAT_VERSION,
    title,
    message,
    icon,
    duration,
    via,
    ...rest,
    picture_bytes: picture.length,
  });
  return [Buffer.from(`${line}\n`), picture];
}

/** A file whose picture is cut short still gives its text. */
export function decodeStored(bytes: Buffer): Stored | 'torn' | 'newer' {
  const end = bytes.indexOf(10);
  let json: unknown;
  try {
    json = JSON.parse(bytes.toString('utf8', 0, end < 0 ? undefined : end));
  } catch {
    return 'torn';
  }
  if (Number(valueAt(json, 'version')) > FORMAT_VERSION) return 'newer';
  const read = v.safeParse(header, json);
  if (!read.success) return 'torn';
  const { kodis, accepted, expires, picture_bytes, icon, ...toast } = read.output;
  const whole = end >= 0 && picture_bytes > 0 && bytes.length - end - 1 === picture_bytes;
  return { toast: { ...toast, image: whole ? bytes.subarray(end + 1) : icon }, kodis, accepted, expires };
}

/** Within one boot the uptime is exact. After a reboot the wall clock is all there is, and it may have gone back. */
export function ageOf(then: Stamp, now: Stamp): number {
  if (then.boot === now.boot && now.uptime >= then.uptime) return now.uptime - then.uptime;
  return Math.max(now.wall - then.wall, now.uptime);
}
