import { listed } from '../../shared/wording.ts';
import type { Context } from '../fleet/context.ts';
import { kindOf } from '../lifecycle/facts.ts';
import type { Maps } from '../network/far-ends.ts';
import { describeProbe } from '../network/probes.ts';
import { layoutsAfter, stepsOf } from '../network/steps.ts';
import { type Cover, coverOf, type Member } from './cover.ts';
import { plannedWaves } from './waves.ts';

/** What will be asked of the network around one device's change, besides its own health. */
export interface Protection {
  readonly device: string;
  /** The plan cannot touch forwarding, so it needs no paths. */
  readonly harmless: boolean;
  readonly paths: number;
  readonly witnesses: readonly string[];
  readonly logins: readonly string[];
  readonly probes: readonly string[];
  readonly not_covered: readonly string[];
}

export interface Preview {
  /** The names of the devices that take a change from Git: by wave, and in each wave by step. */
  readonly waves: readonly (readonly (readonly string[])[])[];
  readonly protection: readonly Protection[];
}

/** How the plans of these devices would go out, by the last check of each. It asks no device. */
export function preview(context: Context, names: readonly string[]): Preview {
  const { fleet } = context;
  const { policy } = fleet.inventory;
  const members = names.flatMap((name): Member | [] => {
    const [device, read] = [fleet.device(name), fleet.read(name)];
    return device && read ? { device, read } : [];
  });
  let maps: Pick<Maps, 'live' | 'meant'> | undefined;
  const mapped = (): Pick<Maps, 'live' | 'meant'> => {
    const live = maps?.live ?? fleet.wiring.map();
    return (maps ??= { live, meant: live.after(layoutsAfter(members)) });
  };
  const [changes = [], corrections = []] = ['change', 'correction'].map((kind) =>
    stepsOf(
      members.filter(({ read }) => kindOf(read) === kind),
      () => mapped().live,
      policy,
    ),
  );
  return {
    waves: plannedWaves(policy.rollout.waves, changes).map((wave) =>
      wave.map((step) => step.members.map(({ device }) => device.name)),
    ),
    protection: [...corrections, ...changes].flatMap((step) => {
      const cover = coverOf(context, step.members, mapped);
      return step.members.map((member) => protectionOf(context, member, cover));
    }),
  };
}

function protectionOf(context: Context, member: Member, cover: Cover): Protection {
  const { scope, probes } = cover;
  return {
    device: member.device.name,
    harmless: member.read.isHarmless === true,
    paths: scope.paths.length,
    witnesses: scope.witnesses,
    logins: scope.logins,
    probes: probes.map(describeProbe),
    not_covered: [...gapsIn(context, member, cover), ...unaskable(context, cover)],
  };
}

function gapsIn({ fleet }: Context, { device, read }: Member, { scope }: Cover): string[] {
  if (read.isHarmless) return [];
  const { paths: mode } = fleet.inventory.policy.rollout;
  if (mode === 'off') return ['paths, since rollout.paths is off'];
  const isPinged = scope.paths.some(({ source }) => source);
  const gaps = {
    'paths are only reported, since rollout.paths is report': mode === 'report',
    [`its own routes and pings, since ${device.platform} devices are no witnesses`]:
      !fleet.wiring.roles.isWitness(device.name),
    'paths to other devices, since no address of theirs is known': !scope.paths.some(
      (it) => it.target,
    ),
    'pings, since no witness has an address of its own to send from':
      scope.paths.some((it) => it.target) && !isPinged,
    'layer 2 and filters, beyond what those paths cross': true,
  };
  return Object.entries(gaps).flatMap(([gap, applies]) => (applies ? gap : []));
}

function unaskable({ fleet, prometheus }: Context, { probes }: Cover): string[] {
  const { isWitness } = fleet.wiring.roles;
  const mute = probes.flatMap(({ from }) => (from === undefined || isWitness(from) ? [] : from));
  const needsServer = !prometheus && probes.some(({ from }) => from === undefined);
  return [
    mute.length > 0 ? `probes from ${listed([...new Set(mute)])}, which cannot be asked` : [],
    needsServer ? 'Prometheus probes, unless the rollout is given --prometheus' : [],
  ].flat();
}
