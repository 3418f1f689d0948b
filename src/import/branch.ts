import type { Commit, FileWrites, Repository } from '../git/repository.ts';
import { NetkeelError } from '../shared/errors.ts';

export interface Proposal {
  readonly branch: string;
  /** The source commit that it edits. */
  readonly base: Commit;
  readonly message: string;
  readonly writes: FileWrites;
}

/** How far back a merge of the branch is looked for. */
const MOST_COMMITS = 200;

/**
 * Makes a branch hold one commit on top of the source. It replaces netkeel's own earlier commit, or
 * what has been merged, and nothing else. Returns the branch's commit, and whether it is new.
 */
export async function pushProposal(
  repository: Repository,
  { branch, base, message, writes }: Proposal,
): Promise<{ commit: string; isNew: boolean }> {
  const ref = `refs/heads/${branch}`;
  const from = (await repository.listRefs()).refs.get(ref);
  const to = await repository.writeCommit({ parent: base.id, message, writes });
  if (from !== undefined) {
    await repository.fetch([from]);
    const [present, ours] = [await headersOf(repository, from), await headersOf(repository, to)];
    if (present.tree === ours.tree && present.parent === ours.parent) {
      return { commit: from, isNew: false };
    }
    // To amend or rebase a commit keeps its author, and makes the person its committer.
    const isOurs = present.author === ours.author && present.committer === ours.committer;
    if (!isOurs && !(await isMerged(repository, from, base))) {
      throw new NetkeelError(
        'git_refused',
        `The branch ${branch} has someone's commits, which netkeel will not overwrite. Merge or delete it, then adopt again.`,
      );
    }
  }
  if ((await repository.push([{ ref, from, to }])) === 'pushed') return { commit: to, isNew: true };
  throw new NetkeelError('locked', `The branch ${branch} moved meanwhile. Try again.`);
}

async function headersOf(
  repository: Repository,
  commit: string,
): Promise<Record<'tree' | 'parent' | 'author' | 'committer', string | undefined>> {
  const [headers = ''] = Buffer.from(await repository.readRawCommit(commit))
    .toString()
    .split('\n\n', 1);
  const header = (name: string): string | undefined =>
    new RegExp(`^${name} (.*?)(?: \\d+ [+-]\\d{4})?$`, 'm').exec(headers)?.[1];
  return {
    tree: header('tree'),
    parent: header('parent'),
    author: header('author'),
    committer: header('committer'),
  };
}

async function isMerged(repository: Repository, commit: string, base: Commit): Promise<boolean> {
  let seen = 0;
  for await (const { id, parents } of repository.log(base.id)) {
    if (id === commit || parents.includes(commit)) return true;
    if (++seen >= MOST_COMMITS) break;
  }
  return false;
}
