import { ANNOUNCEMENTS, type Delay, OSPF_DEAD_INTERVAL, POLICY } from '../delay.ts';

export const DELAYS: readonly Delay[] = [
  {
    name: 'bgp route-map delay-timer',
    holdsBack: POLICY,
    setting: /^bgp route-map delay-timer (\d+)$/,
    usual: 5,
    ifZero:
      'With "bgp route-map delay-timer 0", FRR applies an edited policy to the routes that it has only at the next "clear bgp * soft". What it does then has not been proved.',
  },
  {
    name: 'zebra route-map delay-timer',
    holdsBack: POLICY,
    onlyWith: /^ip(?:v6)? (?:protocol|nht|import-table) .*\broute-map /,
    setting: /^zebra route-map delay-timer (\d+)$/,
    usual: 5,
    ifZero:
      'With "zebra route-map delay-timer 0", FRR applies an edited policy only to routes that change. What it does then has not been proved.',
  },
  {
    name: 'bgp conditional-advertisement timer',
    holdsBack: POLICY,
    onlyWith: /^neighbor \S+ advertise-map /,
    setting: /^bgp conditional-advertisement timer (\d+)$/,
    usual: 60,
  },
  {
    name: 'advertisement-interval',
    holdsBack: ANNOUNCEMENTS,
    setting: /^neighbor \S+ advertisement-interval (\d+)$/,
    usual: 0,
  },
  OSPF_DEAD_INTERVAL,
];
