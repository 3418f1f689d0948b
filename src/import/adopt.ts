import type { Device } from '../intent/inventory.ts';
import { platformNamed } from '../platforms/registry.ts';
import { NetkeelError } from '../shared/errors.ts';
import { REDACTED } from '../shared/placeholder.ts';
import { apply } from '../tree/apply.ts';
import { type Change, pathOf } from '../tree/change.ts';
import { diff } from '../tree/diff.ts';
import { unite } from '../tree/footprint.ts';
import type { Tree } from '../tree/node.ts';
import { compare } from '../reconcile/device/compare.ts';
import { differenceOf } from '../reconcile/device/describe.ts';
import { offlineSubject } from '../reconcile/offline/offline-work.ts';
import type { Job, DeviceRead } from '../reconcile/device/work.ts';
import type { Revision } from '../reconcile/source/source.ts';
import { accept, type Accepted, describeChanges, filesOf } from './accept.ts';
import type { Goal } from './goal.ts';
import { HASH } from './secrets.ts';

export interface Adoption extends Accepted {
  /** The differences that the edit accepts. */
  readonly drift: readonly Change[];
}

/** Without a record of the device in sync, no difference can be put down to Git. */
export function driftIn<Difference extends { readonly cause: string }>(
  changes: readonly Difference[],
  { ownership }: Pick<DeviceRead, 'ownership'>,
): Difference[] {
  return changes.filter(({ cause }) => cause === 'device' || !ownership.matched);
}

/**
 * The edit that accepts a device's drift, proved against its snapshot. What Git asks for and the
 * device has yet to get stays asked for. It needs neither the device nor a secret.
 */
export function adoptDrift(revision: Revision, given: Job, finding: DeviceRead): Adoption {
  const { snapshot, schema, ownership } = finding;
  const job = { ...given, schema, ownership, interrupted: undefined };
  const { name, platform, exclusive } = job.device;
  const subject = offlineSubject(job);
  const { language } = subject;
  const { live, owned, changes } = compare(subject, snapshot);
  const drift = driftIn(changes, finding);
  // A new value for a literal secret shows on the device, and not in its snapshot.
  if (drift.some(bringsSecret) || drift.length < driftIn(finding.changes, finding).length) {
    throw new NetkeelError(
      'secret_missing',
      `The change holds a secret that netkeel has no name for. Give it one in the device's file, or run \`netkeel import ${name} --secrets DIR\`.`,
    );
  }

  const pending = changes.filter((change) => !drift.includes(change));
  const tree = apply(live, pending);
  const wanted = (device: Device): Tree =>
    language.parse(offlineSubject({ ...job, device }).intent.text, live);
  // What is declared now stays declared, in one form or another, as long as the device has it.
  const declared = unite([wanted(job.device), owned]);
  const covers = exclusive.length > 0 ? language.covers(exclusive) : undefined;
  const goal: Goal = {
    tree,
    importer: platformNamed(platform).importer(schema, job.modules),
    wanted,
    gap: (intent) =>
      diff({ live: tree, wanted: { tree: intent, exclusive: covers }, owned: declared }),
    commands: (from, to) => language.commandsFor(from, to).commands,
  };
  const accepted = accept(revision, filesOf(revision.files, name), goal);

  const device = accepted.revision.inventory.devices.get(name) ?? job.device;
  const asked = new Set(pending.map(placeOf));
  const { changes: after } = compare(offlineSubject({ ...job, device }), snapshot);
  const left = after.filter((change) => !asked.has(placeOf(change)));
  if (left.length === 0) return { ...accepted, drift };
  throw new NetkeelError(
    'not_converged',
    `The device would still differ in ${describeChanges(left)}. Edit its files by hand.`,
  );
}

function bringsSecret(change: Change): boolean {
  const { from = '' } = differenceOf(change);
  return from.includes(REDACTED) || from.search(HASH) >= 0;
}

function placeOf(change: Change): string {
  return JSON.stringify(pathOf(change));
}
