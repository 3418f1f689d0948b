import { describeRpcProblem } from '../../../transport/netconf/reply.ts';
import { childrenNamed, childText, descendants } from '../../../transport/netconf/xml.ts';
import { answerIn, type Client, notUnderstood } from './client.ts';

const COMPARE = '<get-configuration compare="rollback" rollback="0" format="text"/>';

export interface Commit {
  readonly user: string | undefined;
  readonly comment: string | undefined;
  /** It is a confirmed commit whose timer runs. */
  readonly isPending: boolean;
}

/** Undefined on a device that has never had one. */
export async function lastCommit(client: Client): Promise<Commit | undefined> {
  const reply = await client.rpc('<get-commit-information/>');
  const history = answerIn(reply, 'commit-information');
  const newest = childrenNamed(history, 'commit-history').find(
    (entry) => childText(entry, 'sequence-number') === '0',
  );
  if (!newest && history.children.length > 0) throw notUnderstood(reply, 'newest commit');
  return (
    newest && {
      user: childText(newest, 'user'),
      comment: childText(newest, 'log'),
      isPending: newest.children.some(({ text }) => text.includes('rollback pending')),
    }
  );
}

/** Who or what is in the way of a commit, short of a lock. */
export async function obstacle(client: Client): Promise<string | undefined> {
  const commit = await lastCommit(client);
  if (commit?.isPending) {
    return `A confirmed commit by ${commit.user ?? 'someone'} is waiting. Confirm it on the device, or let it roll back.`;
  }
  return uncommittedEdits(client);
}

export async function uncommittedEdits(client: Client): Promise<string | undefined> {
  const reply = await client.rpc(COMPARE);
  if (reply.warnings.length > 0 && descendants(reply.root(), 'configuration-output').length === 0) {
    const said = reply.warnings.map(describeRpcProblem).join('; ');
    return `The candidate may hold someone's uncommitted edits: the device answers a comparison only with a warning (${said}). Look with \`show | compare\`.`;
  }
  const comparison = answerIn(reply, 'configuration-information');
  const edits = childText(comparison, 'configuration-output');
  if (edits === undefined && comparison.children.length > 0) {
    throw notUnderstood(reply, 'uncommitted edits');
  }
  return edits
    ? "The candidate holds someone's uncommitted edits. Commit them, or drop them with `rollback 0`."
    : undefined;
}
