import { isIP } from 'node:net';
import { fits, maskLength, type Peer, type Source, type StaticRoute } from '../network.ts';
import { find, findAll, type Line } from './configuration.ts';

/** The lines beneath a section at any depth, without those of its VRFs. */
function linesWithin(section: Line | undefined): string[] {
  return (section?.children ?? []).flatMap((line) =>
    /(^| )vrf /.test(line.text) ? [] : [line.text, ...linesWithin(line)],
  );
}

/** Puts a network's length in place of its mask. */
function withLength(text: string): string {
  return text.replace(
    /( [\d.]{7,}) (?:mask )?([\d.]{7,})/,
    (_, network: string, mask: string) => `${network}/${maskLength(mask)}`,
  );
}

export function staticRoutes(root: Line): StaticRoute[] {
  return [root, ...findAll(root, /^vrf context /)].flatMap((section) =>
    findAll(section, /^ip(v6)? route /).flatMap(({ text }) => {
      const [, vrf, prefix, rest = ''] =
        /route (?:vrf (\S+) )?(\S+\/\d+) (.*)/.exec(withLength(text)) ?? [];
      const nextHop = rest
        .split(' ')
        .find((word) => isIP(word))
        ?.toLowerCase();
      if (!prefix || !(nextHop ?? /^null0/i.test(rest))) return [];
      return {
        prefix: prefix.toLowerCase(),
        nextHop,
        vrf: vrf ?? section.text.split(' ')[2] ?? 'default',
      };
    }),
  );
}

/** `section` is the BGP process or one of its VRFs. `names` are the neighbour's and its group's. */
export function policyOf(
  root: Line,
  section: Line,
  names: readonly string[],
): Pick<Peer, 'imports' | 'exports'> {
  const passes = (prefix: string, direction: string): boolean =>
    names
      .flatMap((name) => [
        ...linesWithin(find(section, `neighbor ${name}`)),
        ...linesWithin(section).flatMap((line) => line.split(`neighbor ${name} `).slice(1)),
      ])
      .map((line) => line.split(' '))
      .every(([kind, name = '', way]) => {
        if (way !== direction) return true;
        if (kind === 'prefix-list') return listPermits(root, name, prefix);
        return kind !== 'route-map' || mapPermits(root, name, prefix);
      });

  const originates = (prefix: string, source: Source): boolean =>
    linesWithin(section).some((line) => {
      const [verb, what = '', , map] = withLength(line).toLowerCase().split(' ');
      // IOS leaves out the mask of a classful network.
      if (verb === 'network') return ['', '/8', '/16', '/24'].some((it) => prefix === what + it);
      if (verb !== 'redistribute' || what.replace('direct', 'connected') !== source) return false;
      return map === undefined || mapPermits(root, line.split(' ')[3] ?? '', prefix);
    });

  return {
    imports: (prefix) => passes(prefix, 'in'),
    exports: (prefix, source) =>
      (source === 'bgp' || originates(prefix, source)) && passes(prefix, 'out'),
  };
}

function mapPermits(root: Line, name: string, prefix: string): boolean {
  const entries = findAll(root, /^route-map /).filter(({ text }) => text.split(' ')[1] === name);
  const deciding = entries.find((entry) =>
    findAll(entry, /^match ip(v6)? address prefix-list /).every(({ text }) =>
      listPermits(root, text.split(' ')[4] ?? '', prefix),
    ),
  );
  return entries.length === 0 || deciding?.text.split(' ')[2] === 'permit';
}

function listPermits(root: Line, name: string, prefix: string): boolean {
  const deciding = findAll(root, /^ip(v6)? prefix-list /)
    .filter(({ text }) => text.split(' ')[2] === name)
    .flatMap((list) => [list.text, ...linesWithin(list)])
    .find((line) => {
      const range = /(?:permit|deny) (\S+)/.exec(line)?.[1];
      const least = / (?:ge|eq) (\d+)/.exec(line)?.[1];
      const most = / (?:le|eq) (\d+)/.exec(line)?.[1] ?? (least && '128');
      return range !== undefined && fits(prefix, range, least, most);
    });
  return /\bpermit /.test(deciding ?? '');
}
