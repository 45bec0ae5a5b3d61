import { setTimeout as pause } from 'node:timers/promises';

export const percentile = (values, share) => values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))];
export const median = (values) => percentile(values, 0.5);
export const round = (value) => String(Number(value.toPrecision(3)));

/** Runs each measure once per round, in an order that rotates, so that noise falls on all alike. */
export async function inTurns(measures, rounds, gap = () => 0) {
  const names = Object.keys(measures);
  const results = Object.fromEntries(names.map((name) => [name, []]));
  for (let turn = 0; turn < rounds; turn++) {
    const offset = Math.floor(turn / 10) % names.length;
    for (const name of [...names.slice(offset), ...names.slice(0, offset)]) {
      results[name].push(await measures[name]());
      await pause(gap());
    }
  }
  return results;
}

export function row(measure, figures, result = '', target = '', met = undefined) {
  console.log(`| ${measure} | ${figures} | ${result} | ${target}${met === false ? ', **missed**' : ''} |`);
}

/** A row for `ours` over `theirs`, which must be at most `limit`. */
export function ratio(measure, ours, theirs, unit, limit, against = 'relay') {
  row(
    measure,
    `${round(ours)} ${unit}; ${against} ${round(theirs)} ${unit}`,
    `${(ours / theirs).toFixed(2)}×`,
    limit ? `${limit}×` : '',
    !limit || ours / theirs <= limit,
  );
}
