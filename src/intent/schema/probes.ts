import { z } from 'zod';
import type { Amount, Probe } from '../inventory.ts';
import { address, addressAsPrefix, matching, name, parsed, text } from './scalars.ts';

export const amount = parsed<Amount>('a count, or a share from 0% to 100%', (typed) => {
  if (/^\d{1,9}$/.test(typed)) return { count: Number(typed) };
  const percent = Number(/^(\d{1,3}(?:\.\d{1,3})?) ?%$/.exec(typed)?.[1]);
  return percent <= 100 ? { percent } : undefined;
});

export const addressOrPrefix = parsed('an address, or a prefix without host bits', addressAsPrefix);

const KINDS = ['ping', 'route', 'prefixes', 'show', 'prometheus'] as const;

/** The keys that each kind takes besides its own. All but `vrf` are needed. */
const KEYS: Record<(typeof KINDS)[number], readonly string[]> = {
  ping: ['from', 'vrf'],
  route: ['from', 'vrf'],
  prefixes: ['from'],
  show: ['from', 'contains'],
  prometheus: [],
};

const show = matching(
  'the words of one show command, of letters, digits and _ . , : / @ + = -; no | ; or >',
  /^\w[\w .,:/@+=-]{0,199}$/,
).transform((words) => words.replace(/^show +/i, ''));

const fields = z.strictObject({
  from: text.optional().describe('The devices that ask: a name, a group or a glob.'),
  ping: address.optional().describe('An address that must answer.'),
  route: addressOrPrefix.optional().describe('A prefix that must have a route.'),
  vrf: name.optional().describe('The VRF of ping or route.'),
  prefixes: amount.optional().describe("The most that a BGP session's count may move, up or down."),
  show: show.optional().describe('One show command, without the word show.'),
  contains: text.optional().describe('What that command must print.'),
  prometheus: text.optional().describe('A query that must return a sample.'),
});

export const probe = fields.transform((given, context): Probe => {
  const refuse = (message: string, ...path: string[]): never => {
    context.addIssue({ code: 'custom', message, path });
    return z.NEVER;
  };
  const [kind, second] = KINDS.filter((key) => given[key] !== undefined);
  if (!kind || second) return refuse(`a probe needs exactly one of ${KINDS.join(', ')}`);
  const stray = Object.keys(given).find((key) => key !== kind && !KEYS[kind].includes(key));
  if (stray) return refuse(`a ${kind} probe takes no ${stray}; remove it`, stray);
  const missing = KEYS[kind].find((key) => key !== 'vrf' && !(key in given));
  if (missing) return refuse(`a ${kind} probe needs ${missing}`);

  const { from = '', ping, route, prefixes, show: command, contains = '', prometheus = '' } = given;
  const vrf = given.vrf === 'default' ? undefined : given.vrf;
  if (ping !== undefined) return { from, ping, vrf };
  if (route !== undefined) return { from, route, vrf };
  if (prefixes !== undefined) return { from, prefixes };
  return command === undefined ? { prometheus } : { from, show: command, contains };
});
