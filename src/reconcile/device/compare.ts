import type { Language } from '../../platforms/platform.ts';
import { hasCode, NetkeelError } from '../../shared/errors.ts';
import { PLACEHOLDER, withoutVaultNumbers } from '../../shared/placeholder.ts';
import type { Change } from '../../tree/change.ts';
import { type Declaration, diff } from '../../tree/diff.ts';
import { restore, unite } from '../../tree/footprint.ts';
import { EMPTY, type Tree } from '../../tree/node.ts';
import { readFootprint } from './footprint-file.ts';
import { onceWritten } from './ownership.ts';
import { keepUnknownSecrets, nameSecrets, recall, rename } from './secret-names.ts';
import type { Vault } from './vault.ts';
import type { Intent, Job, Ownership, RollbackGoal } from './work.ts';

/** A device's configuration beside its goal, as trees. */
export interface Comparison {
  readonly snapshot: string;
  readonly live: Tree;
  readonly owned: Tree;
  readonly changes: readonly Change[];
  readonly intent: Intent;
  readonly ownership: Ownership;
  readonly notes: readonly string[];
}

export interface Subject {
  readonly job: Job;
  readonly language: Language;
  readonly vault: Vault;
  /** The device's intent, concealed by the vault. */
  readonly intent: Intent;
}

export function subjectOf(job: Job, language: Language, vault: Vault): Subject {
  const { device, ownership, interrupted, rollback } = job;
  const rendered = language.render(device);
  const logins = JSON.stringify([device.login, device.via]);
  const texts = [
    logins,
    ownership.startup,
    ownership.owned,
    ownership.matched?.text,
    interrupted?.text,
    rollback?.snapshot,
  ];
  // The last name given to a value wins, and that must be the one in the intent.
  for (const text of [...texts, rendered]) vault.learn(text ?? '');
  const intent = { text: vault.concealIntent(rendered), exclusive: device.exclusive };
  return { job, language, vault, intent };
}

/**
 * Compares a concealed configuration with the job's goal. With `justWritten`, a secret whose stored
 * form cannot be checked is taken to be the one that was sent.
 */
export function compare(subject: Subject, concealed: string, justWritten = false): Comparison {
  const { job, intent } = subject;
  const trees = new Trees(subject, concealed);
  const landed =
    job.interrupted && trees.against(job.interrupted, job.ownership, true).changes.length === 0;
  const ownership = landed ? onceWritten(job.ownership, job.interrupted) : job.ownership;

  const result = trees.against(intent, ownership, justWritten);
  const goal = job.rollback ? trees.backTo(job.rollback, result.live, justWritten) : {};
  const text = withoutVaultNumbers(intent.text);
  return {
    ...result,
    ...goal,
    snapshot: withoutVaultNumbers(rename(concealed, trees.names)),
    // An idle device keeps one copy of its intent.
    intent: { ...intent, text: text === ownership.matched?.text ? ownership.matched.text : text },
    ownership,
  };
}

type Result = Pick<Comparison, 'live' | 'changes' | 'notes'>;

/** Parses each text once, and gathers the names found for the device's secrets. */
class Trees {
  readonly names = new Map<string, string>();
  readonly #subject: Subject;
  readonly #live: Tree;
  readonly #parsed = new Map<string, Tree>();

  constructor(subject: Subject, concealed: string) {
    this.#subject = subject;
    this.#live = parseLive(subject.language, concealed);
  }

  against(intent: Intent, ownership: Ownership, justWritten: boolean): Result & { owned: Tree } {
    const unchecked = new Set<string>();
    const wanted = this.#parse(intent.text);
    const matched = this.#recall(ownership.matched?.text, [wanted]);

    let live = this.#name(this.#live, intent.text, wanted, (name) => {
      unchecked.add(withoutVaultNumbers(name));
      return justWritten;
    });
    live = this.#name(live, ownership.matched?.text, matched, () => true);
    const ownedTexts = [ownership.owned, ownership.startup].filter((text) => text !== undefined);
    for (const text of ownedTexts) live = this.#name(live, text, this.#parse(text), () => false);
    const owned = unite(ownedTexts.map((text) => this.#recall(text, [wanted, live])));

    const changes = diff({
      live,
      owned,
      wanted: this.#declaration(intent, wanted),
      matched: ownership.matched && this.#declaration(ownership.matched, matched),
    });
    const notes = [...unchecked].map(
      (name) =>
        `The device stores ${name} in a form that cannot be checked. It is sent once, and a later change to it on the device goes unseen.`,
    );
    return { live, owned, changes, notes };
  }

  backTo(goal: RollbackGoal, present: Tree, justWritten: boolean): Result {
    const { vault } = this.#subject;
    const snapshot = this.#parse(goal.snapshot);
    const live = this.#name(present, goal.snapshot, snapshot, () => justWritten);
    const known = (text: string): boolean => vault.canReveal(text);
    const left: string[] = [];
    const before = keepUnknownSecrets(snapshot, live, known, left);
    const changes = goal.footprints
      ? restore(live, before, recall(unite(goal.footprints.map(readFootprint)), [live], known))
      : diff({ live, wanted: { tree: before, exclusive: () => true } });
    const notes = left.map((line) => `Not put back, since its secret is not known: ${line}`);
    return { live, changes, notes };
  }

  #parse(text: string | undefined): Tree {
    if (text === undefined) return EMPTY;
    const tree = this.#parsed.get(text) ?? this.#subject.language.parse(text, this.#live);
    this.#parsed.set(text, tree);
    return tree;
  }

  #name(
    live: Tree,
    text: string | undefined,
    declared: Tree,
    trusts: (name: string) => boolean,
  ): Tree {
    if (text === undefined || text.search(PLACEHOLDER) < 0) return live;
    const same = (found: string, name: string): boolean =>
      this.#subject.vault.same(found, name) ?? trusts(name);
    return nameSecrets(live, declared, same, this.names);
  }

  #recall(text: string | undefined, candidates: readonly Tree[]): Tree {
    const known = (part: string): boolean => this.#subject.vault.canReveal(part);
    return known(text ?? '') ? this.#parse(text) : recall(this.#parse(text), candidates, known);
  }

  #declaration({ exclusive }: Intent, tree: Tree): Declaration {
    return {
      tree,
      exclusive: exclusive.length > 0 ? this.#subject.language.covers(exclusive) : undefined,
    };
  }
}

function parseLive(language: Language, concealed: string): Tree {
  try {
    return language.parse(concealed);
  } catch (error) {
    if (!hasCode(error, 'invalid_config')) throw error;
    const remedy = "Check `platform` in the device's file.";
    throw new NetkeelError(
      'bad_reply',
      `The device's configuration cannot be parsed: ${error.message} ${remedy}`,
    );
  }
}
