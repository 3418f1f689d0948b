import { isHarmless } from '../../platforms/harmless.ts';
import { platformNamed } from '../../platforms/registry.ts';
import type { Edit } from '../../platforms/platform.ts';
import { withoutMaskNumbers } from '../../shared/placeholder.ts';
import { apply, invert } from '../../tree/apply.ts';
import { footprintOf } from '../../tree/footprint.ts';
import { type Tree, treeOf } from '../../tree/node.ts';
import { predictLockout } from '../guards/lockout.ts';
import type { Comparison, CompareInput } from './compare.ts';
import { countStatements, differenceOf, diffText, effectsOf, foreignLosses } from './describe.ts';
import { writeFootprint } from './footprint-file.ts';
import { layoutOf, plannedLayout } from './layout.ts';
import type { Addresses, Plan } from './work.ts';

/** A plan, with what carrying it out needs and what never leaves the job. */
export interface Draft {
  readonly plan: Plan;
  readonly comparison: Comparison;
  readonly target: Tree;
  readonly edit: Edit;
}

export function draft(
  subject: CompareInput,
  comparison: Comparison,
  link: Addresses | undefined,
): Draft {
  const { job, language } = subject;
  const { snapshot, intent, ownership, notes, live, changes } = comparison;
  const differs = changes.length > 0;
  const target = differs ? apply(live, changes) : live;
  const edit = differs ? language.commandsFor(live, target) : { commands: [], undo: [] };
  const before = language.topology(live);
  const after = differs ? language.topology(target) : before;
  const harmless = isHarmless(changes, platformNamed(job.device.platform).harmless);
  const lockout =
    differs && link
      ? predictLockout({
          before,
          after,
          link,
          port: job.device.port,
          username: job.device.login?.username ?? '',
        })
      : undefined;
  const removed = changes.flatMap((change) => (change.action === 'remove' ? change.from : []));

  const plan: Plan = {
    snapshot,
    intent,
    ownership,
    former: comparison.former,
    interruptedLanded: ownership !== job.ownership,
    changes: changes.map(differenceOf),
    diff: diffText(changes),
    commands: edit.commands.map(withoutMaskNumbers),
    footprint: writeFootprint(footprintOf(changes)),
    effects: effectsOf(job.rollback ? invert(live, changes) : changes),
    removedStatements: removed.reduce((sum, node) => sum + countStatements(treeOf([node])), 0),
    ownedStatements: differs ? countStatements(comparison.owned) : 0,
    isHarmless: differs && harmless,
    layout: layoutOf(before),
    planned: harmless ? undefined : plannedLayout(before, after),
    lockout,
    notes: [...notes, ...foreignLosses(changes, comparison.owned)],
  };
  return { plan, comparison, target, edit };
}
