import { NetkeelError } from '../shared/errors.ts';
import { counted, oneLine } from '../shared/wording.ts';
import { diffText } from '../reconcile/device/describe.ts';
import type { Drift } from '../reconcile/loop/proposals.ts';
import { adoptionBranch } from '../reconcile/report.ts';
import { type Adoption, adoptDrift, driftIn } from './adopt.ts';
import { pushProposal } from './branch.ts';

export interface AdoptResult {
  readonly name: string;
  /** `unchanged`: the branch held this very edit already. */
  readonly result: 'pushed' | 'unchanged' | 'no_drift';
  readonly branch?: string | undefined;
  readonly commit?: string | undefined;
  /** The files that the commit edits, from the root of the repository. */
  readonly files: readonly string[];
  readonly notes: readonly string[];
}

const MOST_DIFF_LINES = 60;

/** Pushes the branch that accepts what the last check of a device found. */
export async function adopt({
  revision,
  origin,
  job,
  read,
  changedBy,
}: Drift): Promise<AdoptResult> {
  const { name } = job.device;
  const branch = adoptionBranch(name);
  if (!origin || !revision.commit) {
    throw new NetkeelError(
      'usage',
      'adopt pushes a branch. Name the repository with --repo, without --dir.',
    );
  }
  if (revision.branch === branch) {
    throw new NetkeelError(
      'usage',
      'netkeel never writes the branch that it reads. Give --branch another.',
    );
  }
  if (driftIn(read.changes, read).length === 0) {
    const pending = counted(read.changes.length, 'change');
    const notes =
      read.changes.length > 0 ? [`Git asks for ${pending} that it has yet to get.`] : [];
    return { name, result: 'no_drift', files: [], notes };
  }

  const adoption = adoptDrift(revision, job, read);
  const { prefix } = revision.files;
  const writes = new Map(Array.from(adoption.writes, ([path, bytes]) => [prefix + path, bytes]));
  const message = messageFor(name, changedBy, adoption);
  const { commit, isNew } = await pushProposal(origin, {
    branch,
    base: revision.commit,
    message,
    writes,
  });
  const result = isNew ? 'pushed' : 'unchanged';
  return { name, result, branch, commit, files: [...writes.keys()], notes: adoption.notes };
}

function messageFor(
  name: string,
  changedBy: string | undefined,
  { drift, notes }: Adoption,
): string {
  const subject =
    changedBy === undefined
      ? `Adopt the change made on ${name}`
      : `Adopt the change that ${changedBy} made on ${name}`;
  const lines = diffText(drift).trimEnd().split('\n');
  const shown = lines
    .slice(0, MOST_DIFF_LINES)
    .map((line) => `    ${line.replaceAll(/\p{Cc}/gu, ' ')}`);
  if (lines.length > shown.length) {
    shown.push(`    … and ${lines.length - shown.length} more lines`);
  }
  const body = `${name} was changed outside Git. Merging this accepts that, and writes nothing to\nthe device. Without it, netkeel's plan for the device is:`;
  return [subject, body, shown.join('\n'), ...notes.map((note) => oneLine(note))].join('\n\n');
}
