// Finds the conditions of events that can never hold.

import { topicMatches } from '../base/net/mqtt-topic.ts';
import type { Condition, EventRule } from '../events/rule.ts';
import { type Problem, warningAt } from '../parsing/problem.ts';
import type { YamlFile } from '../parsing/yaml-file.ts';

const STATE_FIELDS = ['state', 'value', 'payload'];

const fold = (values: string[]) => values.map((value) => value.toLowerCase());
const valuesAt = (condition: Condition, path: string) => condition.find(([known]) => known === path)?.[1];

/** Whether all that matches `narrow` also matches `wide`. */
const implies = (narrow: Condition, wide: Condition) =>
  wide.every(([path, anyOf]) => {
    const own = valuesAt(narrow, path);
    return own && (own.length > 0 ? fold(own).every((value) => fold(anyOf).includes(value)) : anyOf.length === 0);
  });

function faultOf([path, anyOf]: Condition[number], all: Condition, { mqtt, state }: EventRule): string | undefined {
  const isStateAlone = state !== undefined && !mqtt?.length;
  if (isStateAlone && !STATE_FIELDS.includes(path)) return `a state has no field "${path}". Give the value alone`;
  if (isStateAlone && anyOf.length === 0) return 'a state is never an empty list';
  if (anyOf.length > 0 && anyOf.every((value) => value.includes('{{'))) return 'a {{field}} is not filled in here';
  if (anyOf.length > 0 && anyOf.every((value) => /^(?:[<>]=?|!=)\s*-?\d/.test(value)))
    return `"${anyOf[0]}" is compared as text, and there is no greater or less`;
  const inner = all.find(([other]) => other.startsWith(`${path}.`) && !/^\d/.test(other.slice(path.length + 1)));
  if (inner) return `"${path}" cannot both be a value and have the field "${inner[0]}"`;
  const isHeard = (topic: string) => mqtt?.some((filter) => topicMatches(filter.toLowerCase(), topic));
  if (path === 'topic' && mqtt?.length && !fold(anyOf).some((topic) => isHeard(topic) && !/[+#]/.test(topic)))
    return 'the event listens to no such topic';
  const clashes = ([other, values]: Condition[number]) => {
    if (other !== path) return false;
    if ((values.length === 0) !== (anyOf.length === 0)) return true;
    // A field may be a list, which can match two different values at once.
    return (
      (isStateAlone || path === 'payload') &&
      values.length > 0 &&
      !fold(values).some((value) => fold(anyOf).includes(value))
    );
  };
  return all.some(clashes) ? '`when` and `becomes` contradict each other' : undefined;
}

export function lintEvents(config: YamlFile, events: Record<string, EventRule>): Problem[] {
  return Object.entries(events).flatMap(([name, rule]) => {
    const { when = [], becomes = [], unless } = rule;
    const both = [...when, ...becomes];
    const firstFault = (condition: Condition, all: Condition) =>
      condition.map((part) => faultOf(part, all, rule)).find(Boolean);
    const faults = {
      when: firstFault(when, both),
      becomes: firstFault(becomes, becomes),
      unless: unless && firstFault(unless, unless),
    };
    const at = (key: string) => config.placeOf(['events', name, key], true);
    const problems = Object.entries(faults).flatMap(([key, why]) =>
      why ? warningAt(at(key), `this can never hold: ${why}.`) : [],
    );
    if (rule.per && rule.state && !rule.mqtt?.length && !STATE_FIELDS.includes(rule.per))
      problems.push(warningAt(at('per'), `this has no effect: a state has no field "${rule.per}".`));
    if (unless && implies(both, unless))
      problems.push(
        warningAt(at('unless'), 'this event can never fire: `unless` leaves out all that it would fire for.'),
      );
    return problems;
  });
}
