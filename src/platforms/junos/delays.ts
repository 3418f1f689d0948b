import { type Delay, OSPF_DEAD_INTERVAL } from '../delay.ts';

export const DELAYS: readonly Delay[] = [
  {
    name: 'out-delay',
    holdsBack: /^(?:policy-options|routing-options|import|export)\b/,
    setting: /^out-delay (\d+)$/,
    usual: 0,
  },
  {
    ...OSPF_DEAD_INTERVAL,
    holdsBack: /^(?:hello-interval|dead-interval|md5|simple-password)\b/,
    onlyWith: /^ospf3?$/,
    setting: /^dead-interval (\d+)$/,
  },
];
