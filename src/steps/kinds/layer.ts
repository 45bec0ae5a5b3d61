import * as v from 'valibot';
import { about, fail, flag, parsed, pickWord, section } from '../../parsing/schema.ts';
import { defineKind } from '../kind.ts';

const FORM = '`enter NAME`, `switch NAME` or `leave`';

export const layer = defineKind({
  schema: (scope) =>
    section({
      layer: about(
        `Changes the layer: ${FORM}.`,
        parsed(FORM, (text) => {
          const [word = '', ...rest] = text.trim().split(/\s+/);
          const change = pickWord('layer change', word, ['enter', 'switch', 'leave']);
          if ((change === 'leave') !== (rest.length === 0)) fail(`expected ${FORM}, but found "${text}".`);
          return { change, layer: change === 'leave' ? undefined : pickWord('layer', rest.join(' '), scope.layers) };
        }),
      ),
      replay: v.optional(about('Handles the same key again in the new layer.', flag), false),
    }),
  describe: (step) => `layer ${step.layer.change} ${step.layer.layer ?? ''}`.trim() + (step.replay ? ', replay' : ''),
  run: (step, _outputs, trigger) => trigger.changeLayer?.({ ...step.layer, replay: step.replay }),
});
