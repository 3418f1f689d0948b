import { ANNOUNCEMENTS, type Delay, OSPF_DEAD_INTERVAL } from '../delay.ts';

export const DELAYS: readonly Delay[] = [
  {
    name: 'out-delay',
    holdsBack: ANNOUNCEMENTS,
    setting: /^neighbor \S+ out-delay (\d+)\b/,
    usual: 0,
  },
  OSPF_DEAD_INTERVAL,
];
