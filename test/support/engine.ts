import { createEngine } from '../../src/input/gestures/engine.ts';
import { createLayers } from '../../src/input/gestures/layers.ts';

/** The gesture engine of a device that is alone, and whose keys never wait. */
export const loneEngine = (options) =>
  createEngine({ layers: createLayers(options.clock, () => {}), inOrder: (run) => run(), ...options });
