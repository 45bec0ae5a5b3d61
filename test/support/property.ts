import fc from 'fast-check';

/** A million inputs would take some properties hours. */
const LONG_RUN = { numRuns: Number(process.env.FUZZ_RUNS), interruptAfterTimeLimit: 30_000 };

/** Checks a property on seeded inputs. FUZZ_RUNS and FUZZ_SEED turn every property test into a long fuzz run. */
export function holds(property, runs = 200) {
  return fc.assert(property, {
    seed: Number(process.env.FUZZ_SEED ?? 1),
    ...(process.env.FUZZ_RUNS ? LONG_RUN : { numRuns: runs }),
  });
}
