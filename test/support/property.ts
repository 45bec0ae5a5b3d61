import fc from 'fast-check';

/** Checks a property on seeded inputs. FUZZ_RUNS and FUZZ_SEED turn every property test into a long fuzz run. */
export function holds(property, runs = 200) {
  return fc.assert(property, {
    seed: Number(process.env.FUZZ_SEED ?? 1),
    numRuns: Number(process.env.FUZZ_RUNS ?? runs),
  });
}
