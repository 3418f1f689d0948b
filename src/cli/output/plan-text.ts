import { listed } from '../../shared/wording.ts';
import type { NetworkPlan } from '../plan.ts';
import type { Colors } from '../terminal.ts';
import { fold } from './devices.ts';
import { protectionText } from './protection.ts';
import { deviceBlocks, type Shown, summaryLine } from './text.ts';

const MOST_NAMES = 10;

export function planText(plan: NetworkPlan, colors: Colors, shown: Shown): string {
  const { devices, corrected, waves, steps, offline } = plan;
  const alike = fold(plan.protection, protectionText);
  const guarded = alike.slice(0, MOST_NAMES).map((group) => {
    const names = listed(
      group.map(({ device }) => device),
      MOST_NAMES,
    );
    return `${names}: ${colors.dim(protectionText(group[0]))}`;
  });
  const ending = [
    guarded,
    alike.length > MOST_NAMES ? colors.dim('--format json says what guards the others.') : [],
    corrected.length > 0 ? `Drift corrected first: ${listed(corrected, MOST_NAMES)}` : [],
    waves.map((wave, at) => `Wave ${at + 1}: ${listed(wave, MOST_NAMES)}`),
    steps.map((step) => `In one step: ${listed(step, MOST_NAMES)}`),
    offline ? colors.dim("Compared with the state branch's snapshots, not with the devices.") : [],
    summaryLine(devices, colors),
  ];
  return [...deviceBlocks(devices, colors, shown), ending.flat().join('\n')].join('\n\n');
}
