import type { Language } from '../../platforms/platform.ts';
import { hasCode, NetkeelError } from '../../shared/errors.ts';
import { PLACEHOLDER, withoutMaskNumbers } from '../../shared/placeholder.ts';
import { listed, oneLine } from '../../shared/wording.ts';
import { apply } from '../../tree/apply.ts';
import type { Change } from '../../tree/change.ts';
import { type Declaration, diff, difference } from '../../tree/diff.ts';
import { restore, unite } from '../../tree/footprint.ts';
import { EMPTY, nodeAt, type Tree } from '../../tree/node.ts';
import { treeFrom, without } from '../../tree/statements.ts';
import { align } from './align.ts';
import { readFootprint } from './footprint-file.ts';
import { formerAfter, returned } from './former.ts';
import { onceWritten } from './ownership.ts';
import { keepUnknownSecrets, nameSecrets, recall, rename } from './secret-names.ts';
import type { SecretMasker } from './masker.ts';
import type { Former, Intent, Job, Ownership, RollbackGoal } from './work.ts';

/** A device's configuration beside its goal, as trees. */
export interface Comparison {
  readonly snapshot: string;
  readonly live: Tree;
  readonly owned: Tree;
  readonly changes: readonly Change[];
  readonly intent: Intent;
  readonly ownership: Ownership;
  readonly former: Former;
  readonly notes: readonly string[];
}

export interface CompareInput {
  readonly job: Job;
  readonly language: Language;
  readonly masker: SecretMasker;
  /** The device's intent, concealed by the masker. */
  readonly intent: Intent;
  /** The same as it was rendered, in which every named secret still has its name. */
  readonly rendered: string;
}

export function subjectOf(job: Job, language: Language, masker: SecretMasker): CompareInput {
  const { device, ownership, interrupted, rollback } = job;
  const rendered = language.render(device);
  const logins = JSON.stringify([device.login, device.via]);
  const texts = [
    logins,
    JSON.stringify([ownership.removed, ownership.kept]),
    ownership.startup,
    ownership.owned,
    ownership.matched?.text,
    interrupted?.text,
    rollback?.snapshot,
  ];
  // The last name given to a value wins, and that must be the one in the intent.
  for (const text of [...texts, rendered]) masker.learn(text ?? '');
  const intent: Intent = {
    text: masker.concealIntent(rendered),
    exclusive: device.exclusive,
    ...(device.on_delete && { keeps: true }),
  };
  return { job, language, masker, intent, rendered };
}

/**
 * Compares a concealed configuration with the job's goal. With `justWritten`, a secret whose stored
 * form cannot be checked is taken to be the one that was sent.
 */
export function compare(subject: CompareInput, concealed: string, justWritten = false): Comparison {
  const { job, masker } = subject;
  const intent = { ...subject.intent, text: masker.concealEchoes(subject.intent.text) };
  const trees = new Trees(subject, concealed, intent.text);
  const { interrupted } = job;
  const ending = interrupted && trees.against(interrupted, job.ownership, true);
  const hasLanded = interrupted && ending?.changes.length === 0;
  const ownership = hasLanded
    ? onceWritten(job.ownership, interrupted, ending.former)
    : job.ownership;

  const result = trees.against(intent, ownership, justWritten);
  const goal = job.rollback ? trees.backTo(job.rollback, result.live, justWritten) : {};
  const text = withoutMaskNumbers(intent.text);
  return {
    ...result,
    notes: [...result.notes, ...guessNotes(masker)],
    ...goal,
    snapshot: withoutMaskNumbers(rename(concealed, trees.names)),
    // An idle device keeps one copy of its intent.
    intent: { ...intent, text: text === ownership.matched?.text ? ownership.matched.text : text },
    ownership,
  };
}

/** Says what was hidden although no rule knows it, since that may be harmless. */
export function guessNotes({ guessed }: SecretMasker): string[] {
  if (guessed.length === 0) return [];
  const lines = listed(
    [...new Set(guessed.map((line) => `"${oneLine(withoutMaskNumbers(line), 120)}"`))],
    10,
  );
  return [
    `Taken for secrets, though no rule knows them: ${lines}. If one is harmless, list it under secrets.show in netkeel.yaml.`,
  ];
}

function assumedNote(line: string): string {
  return `The recorded configuration hides part of "${line}", so that line is taken to be unchanged.`;
}

type Result = Pick<Comparison, 'live' | 'changes' | 'notes'>;

/** Parses each text once, and gathers the names found for the device's secrets. */
class Trees {
  readonly names = new Map<string, string>();
  readonly #subject: CompareInput;
  readonly #live: Tree;
  readonly #intent: string;
  /** Whether the device hides anything for which there is no name. */
  readonly #hidesNameless: boolean;
  readonly #parsed = new Map<string, Tree>();
  /** By text: the statements in it, or in the live tree, that could only be taken to be equal. */
  readonly #assumed = new Map<string, string[]>();

  constructor(subject: CompareInput, concealed: string, intent: string) {
    this.#subject = subject;
    this.#live = parseLive(subject.language, concealed);
    this.#intent = intent;
    this.#hidesNameless = concealed.includes('(redacted');
  }

  against(
    intent: Intent,
    ownership: Ownership,
    justWritten: boolean,
    from = this.#live,
  ): Result & Pick<Comparison, 'owned' | 'former'> {
    const unchecked = new Set<string>();
    const wanted = this.#parse(intent.text);
    const matched = this.#recall(ownership.matched?.text, [wanted]);

    let live = this.#name(from, intent.text, wanted, (name) => {
      unchecked.add(withoutMaskNumbers(name));
      return justWritten;
    });
    live = this.#name(live, ownership.matched?.text, matched, () => true);
    const ownedTexts = [ownership.owned, ownership.startup].filter((text) => text !== undefined);
    for (const text of ownedTexts) live = this.#name(live, text, this.#parse(text), () => false);
    const [removed, kept] = [treeFrom(ownership.removed), treeFrom(ownership.kept)];
    // A kept secret keeps its name, but one that is declared again must be sent again.
    const undeclared = ownership.kept?.filter(({ path }) => !nodeAt(wanted, path));
    live = this.#name(live, JSON.stringify(undeclared), treeFrom(undeclared), () => true);
    live = this.#name(live, JSON.stringify(ownership.removed), removed, () => false);

    const ownedIn = (text: string | undefined): Tree =>
      without(this.#recall(text, [wanted, live]), kept);
    const hasMoved = withoutMaskNumbers(intent.text) !== ownership.owned;
    // A line that the device adds by itself for a new intent has not come back.
    const back = justWritten && hasMoved ? EMPTY : returned(live, removed);
    const owned = unite([...ownedTexts.map(ownedIn), back].filter(({ size }) => size > 0));
    const keeps = intent.keeps === true;

    const changes = diff({
      live,
      owned: keeps ? EMPTY : owned,
      wanted: this.#declaration(intent, wanted),
      matched: ownership.matched && this.#declaration(ownership.matched, matched),
    });
    const notes = [...unchecked].map(
      (name) =>
        `The device stores ${name} in a form that cannot be checked. It is sent once, and a later change to it on the device goes unseen.`,
    );
    const leaving = hasMoved ? ownedIn(ownership.owned) : EMPTY;
    const former = formerAfter(ownership, { live, wanted, changes, owned: leaving, keeps });
    return { live, owned, former, changes, notes: [...notes, ...this.#assumptionsIn(intent.text)] };
  }

  backTo(goal: RollbackGoal, present: Tree, justWritten: boolean): Result {
    const { masker } = this.#subject;
    const snapshot = this.#parse(goal.snapshot);
    const live = this.#name(present, goal.snapshot, snapshot, () => justWritten);
    const known = (text: string): boolean => masker.canReveal(text);
    const left: string[] = [];
    const before = keepUnknownSecrets(snapshot, live, known, left);
    const touched = (footprints: readonly string[]): Tree => {
      const stored = unite(footprints.map(readFootprint));
      const aligned = align(stored, unite([live, before]), {
        reveal: masker.revealKnown,
        byKey: true,
      });
      return recall(aligned, [live], known);
    };
    const back = goal.footprints
      ? restore(live, before, touched(goal.footprints))
      : diff({ live, wanted: { tree: before, exclusive: () => true } });
    const changes = goal.thenIntent ? difference(live, this.#withIntent(apply(live, back))) : back;
    const notes = left.map((line) => `Not put back, since its secret is not known: ${line}`);
    return { live, changes, notes: [...notes, ...this.#assumptionsIn(goal.snapshot)] };
  }

  /** A configuration once it has taken what Git has changed in the job's intent. */
  #withIntent(live: Tree): Tree {
    const { intent, job } = this.#subject;
    const { changes, live: named } = this.against(intent, job.ownership, true, live);
    return apply(
      named,
      changes.filter(({ cause }) => cause === 'git'),
    );
  }

  /** Any text but the intent comes from the state branch, and is hidden as the device's is now. */
  #parse(text: string | undefined): Tree {
    if (text === undefined) return EMPTY;
    const known = this.#parsed.get(text);
    if (known) return known;
    const { language, masker } = this.#subject;
    const concealed = text === this.#intent ? text : masker.concealStored(text);
    const assumed: string[] = [];
    let tree = language.parse(concealed, this.#live);
    if (this.#hidesNameless || concealed.includes('(redacted')) {
      tree = align(tree, this.#live, {
        reveal: masker.revealKnown,
        onGuess: (line) => assumed.push(line),
      });
    }
    this.#parsed.set(text, tree);
    this.#assumed.set(text, assumed);
    return tree;
  }

  #assumptionsIn(text: string): string[] {
    return [...new Set(this.#assumed.get(text))].map(assumedNote);
  }

  #name(
    live: Tree,
    text: string | undefined,
    declared: Tree,
    trusts: (name: string) => boolean,
  ): Tree {
    if (text === undefined || text.search(PLACEHOLDER) < 0) return live;
    const same = (found: string, name: string): boolean =>
      this.#subject.masker.same(found, name) ?? trusts(name);
    return nameSecrets(live, declared, same, this.names);
  }

  #recall(text: string | undefined, candidates: readonly Tree[]): Tree {
    const known = (part: string): boolean => this.#subject.masker.canReveal(part);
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
