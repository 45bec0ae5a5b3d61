import { formatCode } from './protocols.ts';
import type { Recording } from './recording.ts';

const MAX_ROWS = 40;
const WIDTH = 1200;
const MARGIN = 20;
const ROW_HEIGHT = 150;
/** µs: a row holds the longest frame, and a longer silence than ROW_GAP starts the next. */
const ROW_SPAN = 110_000;
const ROW_GAP = 45_000;
const LEAD = 3000;

interface Row {
  start: number;
  pulses: [from: number, to: number][];
}

function rowsOf({ durations, frames }: Recording): Row[] {
  const starts = new Set(frames.map(({ at }) => at));
  const rows: Row[] = [];
  let now = 0;
  for (const duration of durations) {
    const row = rows.at(-1);
    const fits =
      row && now - (row.pulses.at(-1)?.[1] ?? 0) < ROW_GAP && now + duration - row.start < ROW_SPAN && !starts.has(now);
    if (duration > 0 && !fits && rows.length === MAX_ROWS) break;
    if (duration > 0 && fits) row.pulses.push([now, now + duration]);
    else if (duration > 0) rows.push({ start: now - LEAD, pulses: [[now, now + duration]] });
    now += Math.abs(duration);
  }
  return rows.length > 0 ? rows : [{ start: 0, pulses: [] }];
}

/** The lowest and highest sample under each pixel, scaled to fill its band. */
function waveform({ rate, samples }: NonNullable<Recording['sound']>, start: number): string {
  const sampleAt = (pixel: number) => Math.round(((start + (pixel * ROW_SPAN) / WIDTH) * rate) / 1e6);
  const columns = Array.from({ length: WIDTH }, (_, pixel) => {
    const under = Array.from(
      { length: sampleAt(pixel + 1) - sampleAt(pixel) + 1 },
      (_, i) => samples[sampleAt(pixel) + i] ?? 0,
    );
    return [Math.min(...under), Math.max(...under)];
  });
  const peak = Math.max(1, ...columns.flat().map(Math.abs));
  const points = columns.flatMap((pair, pixel) =>
    pair.map((value) => `${pixel},${Math.round(95 - (value / peak) * 28)}`),
  );
  return `<polyline points="${points.join(' ')}" fill="none" stroke="#888"/><text x="${WIDTH}" y="14" text-anchor="end">peak ${peak}</text>`;
}

function drawRow(recording: Recording, { start, pulses }: Row, index: number): string {
  const x = (at: number) => (((at - start) * WIDTH) / ROW_SPAN).toFixed(1);
  const frame = recording.frames.find(({ at }) => at === pulses[0]?.[0]);
  const label = frame ? `${formatCode(frame)}${frame.repeat ? ' repeat' : ''}` : `not decoded: ${pulses.length} pulses`;
  const trace = pulses.map(([from, to]) => `H${x(from)}V24H${x(to)}V58`).join('');
  const ticks = Array.from(
    { length: 11 },
    (_, tick) =>
      `<text x="${x(start + LEAD + tick * 10_000)}" y="138" text-anchor="middle" fill="#666">${tick * 10} ms</text>`,
  );
  return [
    `<g transform="translate(${MARGIN},${MARGIN + index * ROW_HEIGHT})">`,
    `<text y="14" font-weight="bold">${(Math.max(start + LEAD, 0) / 1e6).toFixed(3)} s: ${label}</text>`,
    `<path d="M0,58${trace}H${WIDTH}" fill="none" stroke="${frame ? '#0a6' : '#c22'}"/>`,
    recording.sound ? waveform(recording.sound, start) : '',
    ...ticks,
    '</g>',
  ].join('\n');
}

/** Draws each frame in a row: the pulses that were found, above the sound that they were found in. */
export function drawRecording(recording: Recording): string {
  const rows = rowsOf(recording);
  const size = `width="${WIDTH + 2 * MARGIN}" height="${rows.length * ROW_HEIGHT + 2 * MARGIN}"`;
  const open = `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="13">`;
  return [
    open,
    `<rect ${size} fill="#fff"/>`,
    ...rows.map((row, index) => drawRow(recording, row, index)),
    '</svg>\n',
  ].join('\n');
}
