import { ANNOUNCEMENTS, type Delay } from '../delay.ts';

export const DELAYS: readonly Delay[] = [
  {
    name: 'out-delay',
    holdsBack: ANNOUNCEMENTS,
    setting: /^neighbor \S+ out-delay (\d+)\b/,
    usual: 0,
  },
];
