import type { Delay } from '../delay.ts';

export const DELAYS: readonly Delay[] = [
  {
    name: 'out-delay',
    holdsBack: /^(?:policy-options|routing-options|import|export)\b/,
    setting: /^out-delay (\d+)$/,
    usual: 0,
  },
];
