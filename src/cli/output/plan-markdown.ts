import { type DeviceReport, remarksOf } from '../../reconcile/report.ts';
import type { Protection } from '../../reconcile/rollout/preview.ts';
import { counted, listed } from '../../shared/wording.ts';
import type { NetworkPlan } from '../plan.ts';
import { causesOf, fold, forAnyDevice, minuteOf, statusCounts, statusOf } from './devices.ts';
import { code, details, fenced, prose } from './markdown.ts';
import { protectionText } from './protection.ts';

/** GitHub takes 65,536 characters in a comment. This leaves a pipeline room for its own marker. */
const MOST_BYTES = 65_000;
const GROWTH = 1.4;
const SHORTENED = '_Shortened to fit a comment. `netkeel plan` shows all of it._';

/** The most that is shown of any list of names, of any other list, and of any code block. */
interface Room {
  readonly names: number;
  readonly items: number;
  readonly lines: number;
}

/** One thing to say of one device. Devices with the same label and message share a line. */
interface Remark {
  readonly name: string;
  readonly label: string;
  readonly message: string;
}

/** The plan as a pull request's comment: whole if it fits, else with every list cut alike. */
export function planMarkdown(plan: NetworkPlan): string {
  const whole = page(plan, { names: Infinity, items: Infinity, lines: Infinity });
  if (fits(whole)) return whole;

  const shortened = (items: number): string =>
    `${page(plan, { names: items * 2, items, lines: items * 4 })}\n\n${SHORTENED}`;
  let items = 1;
  while (fits(shortened(Math.ceil(items * GROWTH)))) items = Math.ceil(items * GROWTH);
  return shortened(items);
}

function fits(text: string): boolean {
  return Buffer.byteLength(text) <= MOST_BYTES;
}

function page(plan: NetworkPlan, room: Room): string {
  const { devices, offline } = plan;
  return [
    '## netkeel plan',
    summary(plan),
    ...section('Guards', guards(devices, room)),
    ...section(
      offline ? 'Unreachable at the last check' : 'Unreachable',
      remarks(plan.unreachable.map(troubleOf), room),
    ),
    ...section(
      'Not compared',
      remarks(devices.filter(({ status }) => status === 'unknown').map(troubleOf), room),
    ),
    ...section('Waves', waves(plan, room)),
    ...section('Changes', changes(devices, room)),
    ...section('What guards the change', remarks(plan.protection.map(protectionOf), room)),
    ...section('Notes', remarks(devices.flatMap(notesOf), room)),
    ...(offline ? snapshots(devices, room) : []),
  ].join('\n\n');
}

function summary({
  devices,
  revision,
  offline,
  waves: planned,
  corrected,
  unreachable,
}: NetworkPlan): string {
  const changing = planned.flat().length + corrected.length;
  const observed = devices.filter(
    ({ mode, status }) => mode === 'observe' && status === 'out_of_sync',
  );
  return [
    `**${changing} of ${counted(devices.length, 'device')} would change**: ${statusCounts(devices) || 'none'}.`,
    observed.length > 0
      ? `${counted(observed.length, 'device')} out of sync in observe mode would be left alone.`
      : [],
    offline ? "Compared with the state branch's snapshots, not with the devices." : [],
    offline && unreachable.length > 0
      ? `**${unreachable.length} unreachable** at the last check.`
      : [],
    revision === undefined ? [] : `Revision ${code(revision.slice(0, 7))}.`,
  ]
    .flat()
    .join(' ');
}

/** Each guard has a list of its own, so that a crowded one cannot push another off the page. */
function guards(devices: readonly DeviceReport[], room: Room): string {
  const all = devices.flatMap((report): Remark[] => {
    const { name, mode, status, holds } = report;
    const verb = mode === 'enforce' ? 'held' : 'held if enforced';
    const own = holds.map(({ reason, message }) => ({
      name,
      label: `${verb}: ${reason}`,
      message,
    }));
    const isTold = holds.some(({ reason }) => reason === report.reason);
    return status === 'failed' || (status === 'held' && !isTold)
      ? [troubleOf(report), ...own]
      : own;
  });
  return remarks(all, room);
}

function remarks(all: readonly Remark[], room: Room): string {
  return fold(all, ({ label }) => label)
    .map((alike) => {
      const groups = fold(alike, ({ name, message }) => forAnyDevice(message, name));
      const lines = groups.slice(0, room.items).map((group) => {
        const [{ name, message }] = group;
        return `- ${names(group, room)}: ${prose(group.length > 1 ? forAnyDevice(message, name) : message)}`;
      });
      const rest = groups.slice(room.items).flat();
      if (rest.length > 0) lines.push(`- Also ${names(rest, room)}.`);
      const [{ label }] = alike;
      const count = counted(new Set(alike.map(({ name }) => name)).size, 'device');
      return `${label && `**${label}** (${count})\n\n`}${lines.join('\n')}`;
    })
    .join('\n\n');
}

function waves({ waves: planned, steps, corrected }: NetworkPlan, room: Room): string {
  const line = (label: string, wave: readonly string[]): string =>
    `- ${label} (${wave.length}): ${listed(wave.map(code), room.names)}`;
  return [
    corrected.length > 0 ? line('Drift corrected first', corrected) : [],
    planned.map((wave, at) => line(`Wave ${at + 1}`, wave)),
    steps.slice(0, room.items).map((step) => line('In one step', step)),
  ]
    .flat()
    .join('\n');
}

/** The change that reaches the most devices comes first. */
function changes(devices: readonly DeviceReport[], room: Room): string {
  const groups = fold(
    devices.filter((report) => report.changes.length > 0),
    (report) => [report.platform, report.mode, report.diff, report.commands, causesOf(report)],
  ).toSorted((one, other) => other.length - one.length);

  const blocks = groups.slice(0, room.items).flatMap((group) => {
    const [first] = group;
    const { platform, mode, diff, commands } = first;
    const kind = mode === 'observe' ? `${platform}, observe` : platform;
    const sent = fenced(commands, commands[0]?.startsWith('<') ? 'xml' : 'text', room.lines);
    return [
      `**${counted(group.length, 'device')}** (${kind}), ${prose(causesOf(first))}: ${names(group, room)}`,
      fenced(diff.trimEnd().split('\n'), 'diff', room.lines),
      ...(commands.length > 0 ? [details('Commands', sent)] : []),
    ];
  });
  const rest = groups.slice(room.items).flat();
  if (rest.length > 0) {
    blocks.push(
      `**${counted(rest.length, 'more device')}** with other changes: ${names(rest, room)}`,
    );
  }
  return blocks.join('\n\n');
}

/** The oldest first, since those are the ones to doubt. */
function snapshots(devices: readonly DeviceReport[], room: Room): string[] {
  const timed = devices
    .flatMap(({ name, snapshotTime }) =>
      snapshotTime ? { name, time: minuteOf(snapshotTime) } : [],
    )
    .toSorted((one, other) => one.time.localeCompare(other.time));
  const groups = fold(timed, ({ time }) => time);
  const lines = groups
    .slice(0, room.items)
    .map((group) => `- ${group[0].time}: ${names(group, room)}`);
  const rest = groups.slice(room.items).flat();
  if (rest.length > 0) {
    lines.push(`- Up to ${rest.at(-1)?.time}: ${counted(rest.length, 'more device')}`);
  }
  return lines.length > 0 ? [details('When each snapshot last changed', lines.join('\n'))] : [];
}

function troubleOf(report: DeviceReport): Remark {
  return { name: report.name, label: statusOf(report), message: report.message ?? '' };
}

function protectionOf(protection: Protection): Remark {
  return { name: protection.device, label: '', message: protectionText(protection) };
}

function notesOf(report: DeviceReport): Remark[] {
  return remarksOf(report).map((message) => ({ name: report.name, label: '', message }));
}

function names(group: readonly { readonly name: string }[], room: Room): string {
  return listed(
    group.map(({ name }) => code(name)),
    room.names,
  );
}

function section(title: string, body: string): string[] {
  return body === '' ? [] : [`### ${title}`, body];
}
