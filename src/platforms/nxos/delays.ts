import { ANNOUNCEMENTS, type Delay, OSPF_DEAD_INTERVAL } from '../delay.ts';

export const DELAYS: readonly Delay[] = [
  {
    name: 'advertisement-interval',
    holdsBack: ANNOUNCEMENTS,
    setting: /^advertisement-interval (\d+)$/,
    usual: 0,
  },
  OSPF_DEAD_INTERVAL,
];
