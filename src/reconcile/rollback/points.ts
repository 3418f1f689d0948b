import type { Repository } from '../../git/repository.ts';
import { NetkeelError } from '../../shared/errors.ts';
import { history } from '../state/history.ts';
import type { StateStore } from '../state/store.ts';
import { readTagMessage, TAG_PREFIX } from '../state/tags.ts';

/** A rollback point: a tag, and the commit of the state branch that it marks. */
export interface Point {
  readonly name: string;
  readonly kind: string;
  readonly commit: string;
  /** The source commit that its rollout brought. */
  readonly source: string;
  readonly devices: readonly string[];
  /** This rollback point and all later ones, with the devices of each. */
  readonly since: readonly { commit: string; devices: ReadonlySet<string> }[];
  readonly repository: Repository;
}

export async function findPoint(store: StateStore, name: string): Promise<Point> {
  const { repository } = store;
  const id = store.refs.get(TAG_PREFIX + name);
  if (!repository || id === undefined) {
    throw new NetkeelError('usage', `There is no tag ${name}. \`netkeel history\` shows the tags.`);
  }
  await repository.fetch([id]);
  const { commit, message } = await repository.readTag(id);
  const since: Point['since'][number][] = [];
  for await (const page of history(store)) {
    const planned = page.entries.filter(({ event }) => event === 'planned');
    if (planned.length > 0) {
      since.push({ commit: page.commit, devices: new Set(planned.map(({ device }) => device)) });
    }
    if (page.commit !== commit) continue;
    const { kind, commit: source, devices } = readTagMessage(message);
    return { name, kind, commit, source, devices, since, repository };
  }
  throw new NetkeelError(
    'usage',
    `${name} is not on ${store.branch}. Name its branch with --state-branch.`,
  );
}

/** The tags of the changes that reached a device, newest first. */
export async function* appliedChanges(store: StateStore): AsyncGenerator<string> {
  const applied = new Set<string>();
  for await (const { rollout, entries } of history(store)) {
    // A change whose instance died is recorded later, outside its rollout's commits.
    for (const { event, text } of entries) {
      if (event === 'applied') applied.add(text.replace('under ', ''));
    }
    const isPoint = entries.some(({ event }) => event === 'planned');
    if (isPoint && rollout?.kind === 'change' && applied.has(rollout.tag)) yield rollout.tag;
  }
}
