import { revise } from '../intent/edit/data.ts';
import type { DeviceFiles } from '../intent/edit/device-files.ts';
import { factsOf } from '../intent/edit/facts.ts';
import type { YangWriter } from '../platforms/importer.ts';
import { apply } from '../tree/apply.ts';
import type { Change } from '../tree/change.ts';
import { gapOf, type Goal, inOrderOf } from './goal.ts';

/** Closes what is left of the gap in `yang`. */
export function mendYang(files: DeviceFiles, goal: Goal, writer: YangWriter): DeviceFiles {
  const { device } = files.member;
  const before = goal.wanted({ ...device, topics: { yang: device.topics.yang } });
  const after = inOrderOf(
    goal.tree,
    apply(before, gapOf(goal, files).flatMap(opposite)),
    (parent) => parent?.ordered === true,
  );
  const yang = revise(files.merged['yang'] ?? {}, writer.yang(before), writer.yang(after));
  const facts = [...factsOf({ yang }).values()].filter(({ path }) => path.length > 1);
  return files.saying(['yang'], facts);
}

/** The change to the intent that makes a change to the device needless. */
function opposite({ action, parents, from, to, cause }: Change): Change[] {
  if (action === 'add') return [{ action: 'remove', parents, from: to, cause }];
  if (action === 'remove') return [{ action: 'add', parents, to: from, cause }];
  return action === 'change' ? [{ action, parents, from: to, to: from, cause }] : [];
}
