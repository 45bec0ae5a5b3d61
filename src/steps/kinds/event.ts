import { about, reference, section } from '../../parsing/schema.ts';
import { defineKind } from '../kind.ts';

export const event = defineKind({
  schema: (scope) =>
    section({ event: about('Fires an event, with the data at hand.', reference('event', scope.events)) }),
  describe: (step) => `event ${step.event}`,
  run: (step, outputs, { data, chain = [] }) => outputs.fireEvent(step.event, data, chain),
});
