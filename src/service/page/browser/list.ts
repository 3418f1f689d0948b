import type { Summary } from '../shapes.ts';
import { type Content, tag } from './dom.ts';
import { linkTo, type View } from './view.ts';
import { badge, counted, figure, STATUSES } from './words.ts';

/** Thousands of rows make a page slow, and nobody reads them: they search. */
export const ROWS_AT_A_TIME = 100;

const BY_NAME = new Intl.Collator('en', { numeric: true });

/** The devices that the filter and every word of the search pick, the most pressing first. */
export function matching(devices: readonly Summary[], view: View): Summary[] {
  const words = view.search?.toLowerCase().match(/\S+/g) ?? [];
  return devices
    .filter(({ status }) => view.status === undefined || status === view.status)
    .filter((device) => {
      const { name, host, platform, mode, status, reason, zone, groups } = device;
      const facts = [name, host, platform, mode, status, reason, zone, ...ownGroups(groups)];
      const text = [...facts, ...warningsOf(device)].join(' ').toLowerCase();
      return words.every((word) => text.includes(word));
    })
    .sort(
      (one, other) =>
        STATUSES.indexOf(one.status) - STATUSES.indexOf(other.status) ||
        warningsOf(other).length - warningsOf(one).length ||
        BY_NAME.compare(one.name, other.name),
    );
}

export function ownGroups(groups: readonly string[]): string[] {
  return groups.filter((group) => group !== 'all');
}

export function deviceList(devices: readonly Summary[], view: View, most: number): Content {
  if (devices.length === 0) {
    const everything = tag('a', { href: linkTo({ device: view.device }) }, 'Show all devices');
    const isFiltered = view.status !== undefined || view.search !== undefined;
    return tag('p.empty', {}, isFiltered ? ['No device matches. ', everything] : 'No devices.');
  }
  const rows = devices.slice(0, most).map((device) => row(device, view));
  const more = Math.min(ROWS_AT_A_TIME, devices.length - most);
  return [
    tag('ul', {}, rows),
    more > 0 && tag('button', { id: 'more', type: 'button' }, `Show ${figure(more)} more`),
  ];
}

function row(device: Summary, view: View): Element {
  const { name, status, platform, mode, host } = device;
  const link = tag(
    'a.row',
    {
      id: `row-${name}`,
      href: linkTo({ ...view, device: name }),
      'aria-current': String(name === view.device),
    },
    tag('strong', { title: name }, name),
    badge(status),
    tag(
      'span.gist',
      {},
      warningsOf(device).map((it) => [tag('code', {}, it), ' ']),
      gist(device),
    ),
    tag('span.extra', {}, host),
    tag('span.extra', {}, mode === 'observe' ? `${platform} · observe` : platform),
  );
  return tag('li', { 'data-key': name }, link);
}

/** What is amiss besides the status. */
function warningsOf(device: Summary): string[] {
  const kinds = ['unsaved', 'rollback_due', 'paused'] as const;
  return kinds.filter((kind) => device[kind] && device.reason !== kind);
}

function gist({ status, reason, message, differences }: Summary): Content {
  if (reason) return [tag('code', {}, reason), tag('span.extra', {}, ` ${message ?? ''}`)];
  if (status === 'unknown') return message ?? 'Not read yet';
  return differences > 0 && counted(differences, 'difference');
}
