import picomatch from 'picomatch';
import type { SecretPatterns } from '../intent/inventory.ts';
import { selectDevices } from '../intent/select.ts';
import { didYouMean } from '../intent/suggest.ts';
import { redactedHistory } from '../reconcile/offline/stored-text.ts';
import type { HistoryPage } from '../reconcile/state/history.ts';
import type { StateStore } from '../reconcile/state/store.ts';
import { hasCode, messageOf, NetkeelError } from '../shared/errors.ts';
import { readIntent } from './intent.ts';
import { createLog } from './log.ts';
import type { GitOptions } from './options.ts';

/** Picks devices on the state branch, which knows their names and not their groups. */

export function nothingRecorded({ tip, branch }: StateStore): string | undefined {
  if (tip !== undefined) return undefined;
  return `Nothing is recorded: there is no branch ${branch}. The first \`netkeel sync\` makes it.`;
}

export async function selectRecorded(
  store: StateStore,
  patterns: readonly string[],
  options: GitOptions,
): Promise<string[]> {
  if (patterns.length === 0) return store.names();
  const picked = new Set<string>();
  for (const pattern of patterns) {
    const names = await namesFor(store, pattern, options);
    if (names.length === 0) throw noMatch(store, pattern);
    for (const name of names) picked.add(name);
  }
  return store.names().filter((name) => picked.has(name));
}

/** The logbook, or the part of it that speaks of some devices. A forgotten one is found by name. */
export async function* pagesAbout(
  store: StateStore,
  pattern: string | undefined,
  options: GitOptions,
): AsyncGenerator<HistoryPage> {
  const secrets = await secretPatterns(store, options);
  if (pattern === undefined) {
    yield* redactedHistory(store, secrets);
    return;
  }
  const names = new Set([pattern, ...(await namesFor(store, pattern, options))]);
  let isKnown = false;
  for await (const page of redactedHistory(store, secrets, (device) => names.has(device))) {
    if (page.entries.length === 0) continue;
    isKnown = true;
    yield page;
  }
  if (!isKnown) throw noMatch(store, pattern);
}

/** The policy's `secrets`. The state branch must be readable without them, by the rules alone. */
export async function secretPatterns(
  { manifest }: StateStore,
  options: GitOptions,
): Promise<SecretPatterns | undefined> {
  if (!manifest) return undefined;
  try {
    return (await readIntent({ ...options, ...manifest.source })).inventory.policy.secrets;
  } catch (error) {
    if (!(error instanceof NetkeelError)) throw error;
    if (hasCode(error, 'usage', 'invalid_inventory')) return undefined;
    const log = createLog({ logLevel: 'warn', logFormat: 'text' });
    log.warn({}, `secrets.hide is not applied to what follows: ${messageOf(error)}`);
    return undefined;
  }
}

/** The inventory is read only for a pattern that no name matches, since that may be a group. */
async function namesFor(
  store: StateStore,
  pattern: string,
  options: GitOptions,
): Promise<string[]> {
  const matches = picomatch(pattern || '/', { nonegate: true });
  const named = store.names().filter((name) => matches(name));
  if (named.length > 0 || !store.manifest) return named;
  try {
    const { inventory } = await readIntent({ ...options, ...store.manifest.source });
    return selectDevices(inventory, [pattern]).map(({ name }) => name);
  } catch (error) {
    if (hasCode(error, 'usage', 'invalid_inventory')) return [];
    throw error;
  }
}

function noMatch(store: StateStore, pattern: string): NetkeelError {
  const hint =
    didYouMean(pattern, store.names()) ||
    "; give a device's name, a glob, or a group of a valid inventory";
  return new NetkeelError('usage', `no device on ${store.branch} matches "${pattern}"${hint}`);
}
