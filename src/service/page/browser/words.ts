import type { Entry, Status } from '../shapes.ts';
import { type Content, tag } from './dom.ts';

/** The most pressing first. */
export const STATUSES: readonly Status[] = [
  'failed',
  'held',
  'unreachable',
  'out_of_sync',
  'unknown',
  'in_sync',
  'off',
];

export const LABELS: Readonly<Record<Entry['event'], string>> = {
  failed: 'Failed',
  held: 'Held',
  unreachable: 'Unreachable',
  out_of_sync: 'Out of sync',
  unknown: 'Unknown',
  in_sync: 'In sync',
  off: 'Off',
  drift: 'Drift',
  applied: 'Changed',
  planned: 'Planned',
  forgotten: 'Forgotten',
  snapshot: 'Backed up',
  paused: 'Paused',
  unpaused: 'Unpaused',
  approved: 'Approved',
  unsaved: 'Not saved',
  saved: 'Saved',
  kept: 'Kept',
};

const UNITS = [
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
  ['second', 1],
] as const;
const JUST_NOW = 10;

const NUMBERS = new Intl.NumberFormat('en');
const RELATIVE = new Intl.RelativeTimeFormat('en');
const DATES = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'long' });

export function figure(count: number): string {
  return NUMBERS.format(count);
}

export function counted(count: number, noun: string): string {
  return `${figure(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export function exactly(time: string | Date): string {
  return DATES.format(new Date(time));
}

export function ago(time: string): Element {
  const seconds = (Date.now() - Date.parse(time)) / 1000;
  const [unit, length] = UNITS.find(([, least]) => seconds >= least) ?? ['second', 1];
  const words =
    seconds < JUST_NOW ? 'just now' : RELATIVE.format(-Math.floor(seconds / length), unit);
  return tag('time', { datetime: time, title: exactly(time) }, words);
}

export function commitId(id: string): Element {
  return tag('code', { title: id }, id.slice(0, 7));
}

export function badge(status: Status): Element {
  return tag('span.badge', { 'data-tone': status }, LABELS[status]);
}

/** A message, with the commands that it names set as code. */
export function prose(message: string): Content {
  return message
    .split(/`(netkeel [\w .-]+)`/)
    .map((part, index) => (index % 2 === 1 ? tag('code', {}, part) : part));
}
