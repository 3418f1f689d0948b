import type { DeviceFiles, OwnText } from '../intent/edit/device-files.ts';
import type { Section, TextWriter } from '../platforms/importer.ts';
import { digest } from '../shared/digest.ts';
import { placeholdersIn } from '../shared/placeholder.ts';
import { apply } from '../tree/apply.ts';
import { type Change, pathOf } from '../tree/change.ts';
import { EMPTY, type Node, nodeAt, nodesIn, textOf, type Tree } from '../tree/node.ts';
import { type Goal, ifValid, inOrderOf, lineagesIn, treeOfLineages } from './goal.ts';
import { linesOf, Outline } from './outline.ts';

/** An edit can lay bare another difference, such as a section left empty. */
const MOST_ROUNDS = 3;

/** A statement too many outweighs the sections that go with its line, which can be added again. */
const SURPLUS_WEIGHT = 8;

/** Closes what is left of the gap in native text. An edit counts only if it narrows the gap. */
export function mendText(files: DeviceFiles, goal: Goal, writer: TextWriter): DeviceFiles {
  const mender = new Mender(files, goal, writer);
  for (let round = 0; round < MOST_ROUNDS && !mender.isDone; round++) {
    mender.correctLines();
    mender.addLines();
  }
  if (!mender.isDone) mender.override();
  return mender.files;
}

class Mender {
  files: DeviceFiles;
  readonly #goal: Goal;
  readonly #writer: TextWriter;
  #wanted: Tree;
  #gap: Change[];
  /** The edits that have failed since the files last changed. */
  readonly #failed = new Set<string>();

  constructor(files: DeviceFiles, goal: Goal, writer: TextWriter) {
    this.files = files;
    this.#goal = goal;
    this.#writer = writer;
    this.#wanted = goal.wanted(files.member.device);
    this.#gap = goal.gap(this.#wanted);
  }

  get isDone(): boolean {
    return this.#gap.length === 0;
  }

  /** Rewrites or deletes the device's own lines that say what the goal does not. */
  correctLines(): void {
    for (const change of this.#gap) {
      const { action, parents, from, to } = change;
      if (action === 'remove') continue;
      if (action === 'change' && this.#rewrite([...parents, to], from)) continue;
      const lineages = action === 'add' ? [...lineagesIn([to], parents)] : [[...parents, to]];
      // The line that defines an entry comes first and must go last.
      for (const lineage of [...lineages, ...lineages.toReversed().slice(0, -1)]) {
        const isDeclared = nodeAt(
          this.#wanted,
          lineage.map(({ key }) => key),
        );
        if (isDeclared) this.#rewrite(lineage);
      }
    }
  }

  /** Adds what no line says yet: in the sections that are there, or else at the end. */
  addLines(): void {
    const missing = (): Section[] =>
      this.#sections(this.#gap.filter((it) => it.action === 'remove'));
    const { texts } = this.files;
    const whole = texts.length > 0 ? this.#writer.text(this.#goal.tree) : [];
    for (const own of texts) {
      const outline = new Outline(own.text, own.isTemplate);
      const fitting = (own === texts.at(-1) ? missing() : outline.among(missing())).filter(
        (section) => own.isTemplate || !hasSecret(section),
      );
      if (fitting.length > 0) this.#tryText(own, outline.merged(fitting, whole));
    }
    this.#append(missing());
  }

  /** A group's line cannot be edited for one device, but a later line has the last word. */
  override(): void {
    this.#append(this.#sections(this.#gap.filter(({ action }) => action === 'change')));
    const commands = this.#goal.commands(apply(this.#goal.tree, this.#gap), this.#goal.tree);
    this.#append(commands.map((text) => ({ text, children: [] })));
  }

  #rewrite(lineage: readonly Node[], replacement?: Node): boolean {
    const spellings = replacement ? this.#spellings(lineage.slice(0, -1), replacement) : [];
    return this.files.texts.some((own) => {
      const outline = new Outline(own.text, own.isTemplate);
      for (const text of outline.without(lineage.map(textOf), spellings)) {
        if (this.#tryText(own, text)) return true;
      }
      return false;
    });
  }

  /** A statement's line, both with its path, where the platform writes one, and without. None for a default. */
  #spellings(parents: readonly Node[], node: Node): string[] {
    let [section] = this.#writer.text(treeOfLineages([[...parents, { ...node, children: EMPTY }]]));
    while (section?.children[0]) [section] = section.children;
    return section ? [...new Set([section.text, textOf(node)])] : [];
  }

  #append(sections: readonly Section[]): void {
    if (sections.length === 0) return;
    const { texts, own } = this.files;
    const cli = { path: own[0]?.path ?? '', text: '', isTemplate: true };
    const homes = [
      ...texts.toReversed(),
      ...(texts.some(({ path }) => path === cli.path) ? [] : [cli]),
    ];
    homes
      .filter(({ isTemplate }) => isTemplate || !sections.some(hasSecret))
      .some((it) => this.#tryText(it, new Outline(it.text, it.isTemplate).appended(sections)));
  }

  /** The goal's side of these changes. */
  #sections(changes: readonly Change[]): Section[] {
    const lineages = changes.flatMap(({ action, parents, from }) =>
      from ? [[...parents, action === 'remove' ? from : { ...from, children: EMPTY }]] : [],
    );
    return this.#writer.text(inOrderOf(this.#goal.tree, treeOfLineages(lineages)));
  }

  #tryText({ path }: OwnText, text: string): boolean {
    const attempt = digest(path, text);
    if (this.#failed.has(attempt)) return false;
    this.#failed.add(attempt);
    const files = this.files.withText(path, text);
    const wanted = ifValid(() => this.#goal.wanted(files.member.device));
    const gap = wanted && this.#goal.gap(wanted);
    if (!wanted || !gap || !isNarrower(gap, this.#gap)) return false;
    this.files = files;
    this.#wanted = wanted;
    this.#gap = gap;
    this.#failed.clear();
    return true;
  }
}

/** Whether there is less to mend, and nothing in a place where all was well. */
function isNarrower(gap: readonly Change[], before: readonly Change[]): boolean {
  const places = new Set(before.map((change) => placesOf(change).at(-1)));
  const above = new Set(before.flatMap(placesOf));
  const isKnown = (own: readonly string[]): boolean =>
    above.has(own.at(-1) ?? '') || own.some((place) => places.has(place));
  return widthOf(gap) < widthOf(before) && gap.map(placesOf).every(isKnown);
}

/** The way down to a change. An ordered list is one place, since its entries displace each other. */
function placesOf(change: Change): string[] {
  const path = pathOf(change).slice(0, change.parents.at(-1)?.ordered ? -1 : undefined);
  return path.map((_, depth) => path.slice(0, depth + 1).join('\n'));
}

function widthOf(gap: readonly Change[]): number {
  const widths = gap.map(({ from, to }) => {
    if (from && to) return SURPLUS_WEIGHT + 1;
    const size = 1 + [...nodesIn((from ?? to).children)].length;
    return to ? SURPLUS_WEIGHT * size : size;
  });
  return widths.reduce((sum, width) => sum + width, 0);
}

function hasSecret(section: Section): boolean {
  return placeholdersIn(linesOf([section]).join('\n')).length > 0;
}
