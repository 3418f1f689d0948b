import type { Commit, RemoteRefs } from '../../git/repository.ts';
import type { Device, InventoryFiles } from '../../intent/inventory.ts';
import { type LoadedInventory, loadingInventory } from '../../intent/load.ts';
import { platformNamed } from '../../platforms/registry.ts';
import { digest } from '../../shared/digest.ts';
import { atOnce, type Steps } from '../../shared/steps.ts';
import type { RevisionState } from '../report.ts';

/** A valid inventory, and where it came from. */
export interface Revision {
  readonly inventory: LoadedInventory;
  /** Of all that the inventory says, and of each device. */
  readonly fingerprint: string;
  readonly deviceFingerprints: ReadonlyMap<Device, string>;
  /** Changes with all that bears on a device: its intent, the policy and the modules. */
  readonly declarationOf: (device: string) => string;
  readonly files: InventoryFiles;
  /** The inventory's folder in the repository: empty for the root. */
  readonly path: string;
  /** Neither is known of a working folder. */
  readonly commit?: Commit | undefined;
  readonly branch?: string | undefined;
}

export interface Source {
  /**
   * The newest valid revision, and the tip if that is refused. `recorded` is the last valid commit
   * that the state branch names; `refs` are the source remote's, if they have just been listed.
   */
  read(
    recorded: string | undefined,
    refs: RemoteRefs | undefined,
  ): Promise<{ revision: Revision | undefined } & Pick<RevisionState, 'refused'>>;
  /** The inventory of another commit; undefined if that is gone, invalid or not trusted. */
  at(commit: string): Promise<Revision | undefined>;
  /** The inventory's files in another commit, valid or not. */
  filesAt(commit: string): Promise<InventoryFiles['files'] | undefined>;
  /** First parents, newest first, from a commit or else from the revision in force. */
  log(from?: string): AsyncIterable<Commit>;
}

export const POLICY_FILE = /^netkeel\.ya?ml$/i;

/** Where an inventory is looked for, when `--path` does not say. */
export function foldersToTry(path: string | undefined): string[] {
  if (path === undefined) return ['', 'inventory'];
  return [
    path
      .split(/[\\/]/)
      .filter((part) => part !== '' && part !== '.')
      .join('/'),
  ];
}

export function noInventoryMessage(where: string, folders: readonly string[]): string {
  const places = folders.map((folder) => (folder === '' ? 'the root' : `${folder}/`)).join(' or ');
  return `There is no netkeel.yaml in ${places} of ${where}. Name the inventory's folder with --path, or start one with \`netkeel init\`.`;
}

/** Validates the files. Throws `InvalidInventory`. */
export function revisionOf(
  path: string,
  contents: InventoryFiles['files'],
  previous?: Revision,
): Revision {
  return atOnce(loadingRevision(path, contents, previous));
}

export function* loadingRevision(
  path: string,
  contents: InventoryFiles['files'],
  previous?: Revision,
): Steps<Revision> {
  const files = { prefix: path === '' ? '' : `${path}/`, files: contents };
  const inventory = yield* loadingInventory(files, platformNamed, previous?.inventory);
  const deviceFingerprints = new Map<Device, string>();
  for (const device of inventory.devices.values()) {
    const known = previous?.deviceFingerprints.get(device);
    deviceFingerprints.set(device, known ?? digest(JSON.stringify(device)));
    if (known === undefined) yield;
  }
  const commonFingerprint = digest(JSON.stringify([inventory.policy, inventory.modules]));
  const fingerprint = digest(commonFingerprint, [...deviceFingerprints.values()].join(''));
  const declarations = new Map(
    [...deviceFingerprints].map(([{ name }, own]) => [name, own + commonFingerprint]),
  );
  const declarationOf = (name: string): string => declarations.get(name) ?? '';
  return { inventory, fingerprint, deviceFingerprints, declarationOf, files, path };
}
