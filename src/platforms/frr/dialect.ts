import type { Dialect } from '../text/dialect.ts';
import { withOldMasksRemoved } from './addresses.ts';
import { render } from './render.ts';
import { unwrittenActivations } from './rules/activation.ts';
import { FRR_ARGUMENTS } from './rules/arguments.ts';
import { rebuiltProcesses } from './rules/bgp.ts';
import { RULES } from './rules/index.ts';
import { clashingRoutes } from './rules/routes.ts';
import { isSecret, SECRETS } from './secrets.ts';

export const DIALECT: Dialect = {
  name: 'frr',
  rules: RULES,
  rebuilds: (from, to) => [...rebuiltProcesses(from, to), ...clashingRoutes(from, to)],
  arguments: FRR_ARGUMENTS,
  noise: /^(?:Building configuration\.\.\.|Current configuration:)/,
  refuses: (line) =>
    /\|(?: |$)/.test(line)
      ? 'vtysh takes "|" before a space for an output filter. Leave out the space, or use another mark.'
      : undefined,
  unwritten: unwrittenActivations,
  waypoint: withOldMasksRemoved,
  secrets: SECRETS,
  isSecret,
  render,
};
