import { conform, reportUnknownKeys } from './conform.ts';
import type { Place, PlatformName, PlatformRules } from './inventory.ts';
import { lastValue, readLayer } from './layer.ts';
import type { Layer, NativePiece } from './layer.ts';
import type { Layout } from './layout.ts';
import { combineFiles, overlay } from './merge.ts';
import { keySpot, spotOf } from './node.ts';
import type { Node } from './node.ts';
import { device, groupNames, platform } from './schema/device.ts';
import { errorAt, wholeFile } from './source.ts';
import type { Finding, InventoryFile, Spot } from './source.ts';
import { didYouMean } from './suggest.ts';
import { lineFinder } from './templates/lines.ts';

/** A device's layers merged, with the place of every value. Too large to keep for all devices. */
export interface Assembly {
  readonly root: Node;
  readonly pieces: readonly NativePiece[];
}

export type RulesOf = (platform: PlatformName) => PlatformRules;

/** Merges devices with their groups, each of which is read once. */
export class Assembler {
  readonly #groups = new Map<string, Layer>();
  /** By group and platform, since platforms spell interfaces differently. */
  readonly #combined = new Map<string, { node: Node | undefined; findings: Finding[] }>();
  readonly #rules: RulesOf;
  readonly #labels: ReadonlySet<string>;

  /** `labels` are the groups that the policy names, which need no file. */
  constructor(layout: Layout, labels: ReadonlySet<string>, rules: RulesOf, findings: Finding[]) {
    this.#rules = rules;
    this.#labels = labels;
    for (const [name, files] of layout.groups) {
      const layer = readLayer(files, findings);
      this.#groups.set(name, layer);
      const nested = lastValue([layer], 'groups');
      if (nested) {
        findings.push(errorAt(keySpot(nested), 'groups do not nest; list them on each device'));
      }
      // What is wrong in a group that no device uses yet is still worth knowing.
      const alone = combineFiles(layer.documents, (typed) => typed, findings);
      if (alone) reportUnknownKeys(device, overlay(undefined, alone, []), findings);
    }
  }

  assemble(files: readonly InventoryFile[], findings: Finding[]): Assembly | undefined {
    const own = readLayer(files, findings);
    if (!own.whole) return undefined;
    const [main] = own.documents;
    if (!main || (main.entries.size === 0 && !own.native.some((p) => p.source === main.source))) {
      const message = 'the device file is empty; fill it, or delete it to forget the device';
      findings.push(errorAt(wholeFile(files[0]?.shown ?? ''), message));
      return undefined;
    }
    const names = this.#groupsOf(own, findings);
    const inherited = names?.flatMap((name) => this.#groups.get(name) ?? []);
    if (!names || !inherited?.every(({ whole }) => whole)) return undefined;

    // A platform that is wrong or missing is reported with the rest, by the schema.
    const declared = lastValue([...inherited, own], 'platform');
    const platformName = declared && conform(platform, declared, []);
    const rules = platformName && this.#rules(platformName);
    const spell = (typed: string): string => rules?.interfaceName(typed) ?? typed;

    let base: Node | undefined;
    for (const name of names) {
      const key = `${name} ${platformName}`;
      let group = this.#combined.get(key);
      if (group === undefined) {
        const found: Finding[] = [];
        const documents = this.#groups.get(name)?.documents ?? [];
        group = { node: combineFiles(documents, spell, found), findings: found };
        this.#combined.set(key, group);
      }
      for (const finding of group.findings) findings.push(finding);
      if (group.node) base = overlay(base, group.node, []);
    }
    return {
      root: overlay(base, combineFiles(own.documents, spell, findings) ?? main, findings),
      pieces: [...inherited, own].flatMap(({ native }) => native),
    };
  }

  #groupsOf(own: Layer, findings: Finding[]): string[] | undefined {
    const node = lastValue([own], 'groups');
    if (node === undefined || (node.kind === 'scalar' && node.value === null)) return ['all'];
    const listed = conform(groupNames, node, findings);
    if (listed === undefined) return undefined;
    // Were a lost file taken for an empty group, all that it declared would be removed.
    const unknown = listed.filter(
      (name) => name !== 'all' && !this.#groups.has(name) && !this.#labels.has(name),
    );
    for (const name of unknown) {
      const hint = didYouMean(name, this.#groups.keys()) || `; add groups/${name}.yaml, even empty`;
      findings.push(errorAt(spotOf(node, [listed.indexOf(name)]), `no group "${name}"${hint}`));
    }
    return unknown.length > 0 ? undefined : [...new Set(['all', ...listed])];
  }
}

/** Finds places in a device's files. `native` is its rendered text, a string for each piece. */
export function locator(
  { root, pieces }: Assembly,
  native: readonly string[],
): (at: Place) => Spot {
  const finders: ((line: number) => Spot)[] = [];
  return (at) => {
    if ('path' in at) return spotOf(root, at.path);
    const piece = pieces[at.piece];
    if (piece === undefined) return root;
    return (finders[at.piece] ??= lineFinder(piece, native[at.piece] ?? ''))(at.line);
  };
}
