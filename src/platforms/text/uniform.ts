import type { Role, Step } from './pattern.ts';
import type { Rule, RuleOptions } from './rule.ts';

// Rules and steps are read for every line, and V8 is several times faster with objects of one shape.

const NO_OPTIONS: Record<keyof RuleOptions, undefined> = {
  topic: undefined,
  default: undefined,
  alwaysInTree: undefined,
  generated: undefined,
  neverRemoved: undefined,
  refusal: undefined,
  warning: undefined,
  ignored: undefined,
  asText: undefined,
  rewrite: undefined,
  implies: undefined,
  merge: undefined,
  block: undefined,
  repeats: undefined,
  kind: undefined,
  whole: undefined,
  member: undefined,
  weight: undefined,
  no: undefined,
  removeFirst: undefined,
  add: undefined,
  change: undefined,
  clears: undefined,
  sequence: undefined,
  rules: undefined,
  exit: undefined,
  rebuilds: undefined,
  inherits: undefined,
  ordered: undefined,
  arrange: undefined,
  renumber: undefined,
  runs: undefined,
};

export function uniformRule(rule: Rule): Rule {
  return { ...NO_OPTIONS, ...rule };
}

export interface UniformStep {
  readonly type: Step['type'];
  readonly role: Role;
  /** None where the line supplies it. */
  readonly word: string | undefined;
}

export function uniformStep(step: Step): UniformStep {
  return { type: step.type, role: step.role, word: 'word' in step ? step.word : undefined };
}
