import { ANNOUNCEMENTS, type Delay } from '../delay.ts';

export const DELAYS: readonly Delay[] = [
  {
    name: 'advertisement-interval',
    holdsBack: ANNOUNCEMENTS,
    setting: /^advertisement-interval (\d+)$/,
    usual: 0,
  },
];
