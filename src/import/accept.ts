import { danglingReferences } from '../intent/checks/references.ts';
import { DeviceFiles } from '../intent/edit/device-files.ts';
import type { Fact } from '../intent/edit/facts.ts';
import type { InventoryFiles } from '../intent/inventory.ts';
import { type CheckName, CHECKS } from '../intent/schema/device.ts';
import { vlanRanges } from '../intent/schema/interfaces.ts';
import { addTo } from '../intent/value.ts';
import { numeric } from '../platforms/importer.ts';
import { platformNamed } from '../platforms/registry.ts';
import { NetkeelError } from '../shared/errors.ts';
import { withoutMaskNumbers } from '../shared/placeholder.ts';
import { InvalidInventory } from '../shared/problem.ts';
import { listed, oneLine } from '../shared/wording.ts';
import { type Change, subjectOf } from '../tree/change.ts';
import { textOf } from '../tree/node.ts';
import { type Revision, revisionOf } from '../reconcile/source/source.ts';
import { gapOf, type Goal } from './goal.ts';
import { mendText } from './native.ts';
import { mendTopics } from './topics.ts';
import { mendYang } from './yang.ts';

/** An inventory in which one device's files have been edited. */
export interface Accepted {
  readonly revision: Revision;
  readonly files: DeviceFiles;
  /** The files that differ, by their path inside the inventory. */
  readonly writes: ReadonlyMap<string, Uint8Array>;
  readonly notes: readonly string[];
}

/** What a real network can look like although `validate` takes it for a mistake. */
const WAIVABLE = CHECKS.filter((check) => check !== 'references' && check !== 'duplicate_host');

export function filesOf(inventory: InventoryFiles, device: string): DeviceFiles {
  return DeviceFiles.of(inventory, device, platformNamed);
}

/** The smallest edit to a device's own files that leaves no gap and a valid inventory. Or throws. */
export function accept(revision: Revision, start: DeviceFiles, goal: Goal): Accepted {
  let files = editToMatch(start, goal);
  // Topics that hold by themselves can still be in the way of the text around them.
  if (gapOf(goal, files).length > 0) {
    const plain = editToMatch(start, {
      ...goal,
      importer: { ...goal.importer, guess: () => ({}) },
    });
    if (gapOf(goal, plain).length > 0) throw cannotSay(gapOf(goal, files));
    files = plain;
  }
  const notes: string[] = [];
  files = withReferences(files, start, notes);
  return validated(revision, files, notes);
}

export function describeChanges(
  changes: readonly Change[],
  redact = (text: string): string => text,
): string {
  const lines = changes.map((change) => {
    const line = [...change.parents, change.from ?? subjectOf(change)].map(textOf).join(' > ');
    return `"${oneLine(withoutMaskNumbers(redact(line)), 160)}"`;
  });
  return listed(lines);
}

function editToMatch(files: DeviceFiles, goal: Goal): DeviceFiles {
  if (gapOf(goal, files).length === 0) return files;
  const { importer } = goal;
  const mended = mendTopics(files, goal);
  return 'text' in importer ? mendText(mended, goal, importer) : mendYang(mended, goal, importer);
}

function cannotSay(gap: readonly Change[]): NetkeelError {
  return new NetkeelError(
    'usage',
    `No edit to the device's own files was found for ${describeChanges(gap)}. If a group's text or a template makes that, edit it by hand, then try again.`,
  );
}

/** A device may refer to what it does not define, such as a VLAN that it learns from others. */
function withReferences(files: DeviceFiles, start: DeviceFiles, notes: string[]): DeviceFiles {
  const { member } = files;
  if (member.validation.skip?.includes('references')) return files;
  const known = new Set(Array.from(danglingReferences(start.member), (it) => it.kind + it.name));
  const missing = new Map<'vlans' | 'vrfs' | 'acls' | 'prefix_lists' | 'route_maps', string[]>();
  for (const { kind, name, optional } of danglingReferences(member)) {
    if (!optional || !known.has(kind + name)) addTo(missing, kind, name);
  }
  const facts = [...missing].map(([kind, names]): Fact => {
    const all = [...new Set([member.validation.on_device?.[kind] ?? [], names].flat())];
    notes.push(
      `The configuration uses ${kind} that it does not define: ${listed([...new Set(names)])}. They are listed under validation.on_device.`,
    );
    const value = kind === 'vlans' ? numeric(vlanRanges.parse(all)) : all;
    return { path: ['validation', 'on_device', kind], value };
  });
  return files.with(facts);
}

function validated(base: Revision, files: DeviceFiles, notes: readonly string[]): Accepted {
  const { skip = [] } = files.member.validation;
  const load = (waived: readonly CheckName[]): Accepted | InvalidInventory => {
    const value = [...new Set([...skip, ...waived])];
    const { own } = files.with(waived.length > 0 ? [{ path: ['validation', 'skip'], value }] : []);
    const changed = own.filter(({ path, bytes }) => base.files.files.get(path) !== bytes);
    const writes = new Map(changed.map(({ path, bytes }) => [path, bytes]));
    try {
      const revision = revisionOf(base.path, new Map([...base.files.files, ...writes]), base);
      return { revision, files, writes, notes };
    } catch (error) {
      if (error instanceof InvalidInventory) return error;
      throw error;
    }
  };

  const strict = load([]);
  if (!(strict instanceof InvalidInventory)) return strict;
  const needed = WAIVABLE.filter(
    (check) => load(WAIVABLE.filter((other) => other !== check)) instanceof InvalidInventory,
  );
  const lenient = load(needed);
  if (lenient instanceof InvalidInventory) {
    const reasons = listed(errorsIn(lenient));
    throw new NetkeelError('invalid_inventory', `The result would not be valid: ${reasons}`);
  }
  const reasons = listed(
    errorsIn(strict).map((message) => message.replace(/; (?:if that|change one).*/, '')),
  );
  const note = `validation.skip now holds ${needed.join(', ')}. See whether this is meant: ${reasons}.`;
  return { ...lenient, notes: [...notes, note] };
}

function errorsIn({ problems }: InvalidInventory): string[] {
  return problems.filter(({ severity }) => severity === 'error').map(({ message }) => message);
}
