import { ANNOUNCEMENTS, type Delay, OSPF_DEAD_INTERVAL } from '../delay.ts';

export const DELAYS: readonly Delay[] = [
  {
    name: 'clear ip bgp',
    // Not access lists, most of which filter packets, and at once.
    holdsBack: /\b(?:route-map|(?:prefix|filter|(?:ext)?community)-list|as-path)\b/,
    onlyWith: /^neighbor \S+ (?:route-map|(?:prefix|filter)-list) /,
    usual: 0,
    ifZero:
      'IOS may apply an edited BGP policy to the routes that it has only at the next "clear ip bgp * soft". What it does then has not been proved.',
  },
  {
    name: 'advertisement-interval',
    holdsBack: ANNOUNCEMENTS,
    setting: /^(?:neighbor \S+ )?advertisement-interval (\d+)$/,
    usual: 0,
  },
  OSPF_DEAD_INTERVAL,
];
