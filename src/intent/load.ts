import { LRUCache } from 'lru-cache';
import { NetkeelError } from '../shared/errors.ts';
import { InvalidInventory } from '../shared/problem.ts';
import { atOnce, type Steps } from '../shared/steps.ts';
import { Assembler, locator } from './assemble.ts';
import type { Assembly, RulesOf } from './assemble.ts';
import { buildDevice } from './build.ts';
import type { Member } from './build.ts';
import { type CheckedNetwork, recheckNetwork } from './checks/recheck.ts';
import { originsOf } from './explain.ts';
import type { Origin } from './explain.ts';
import { PLATFORM_NAMES } from './inventory.ts';
import type { Device, Inventory, InventoryFiles, Place, Policy, YangModules } from './inventory.ts';
import { layOut } from './layout.ts';
import type { Layout } from './layout.ts';
import { readPolicy } from './policy.ts';
import { devicesMatching } from './select.ts';
import { toProblems } from './problems.ts';
import type { DeviceFinding } from './problems.ts';
import { errorAt, isError, readNativeSource, readSource, warningAt, wholeFile } from './source.ts';
import type { Finding, InventoryFile, Source, Spot } from './source.ts';
import { didYouMean } from './suggest.ts';
import { Templates } from './templates/index.ts';

export type { Origin } from './explain.ts';

/** A device as one load made it, and the files that it was made from. */
interface Build {
  readonly member: Member;
  readonly inputs: readonly InventoryFile[];
  readonly findings: readonly DeviceFinding[];
}

export interface LoadedInventory extends Inventory {
  /** Every merged value and native line of a device, with the place that it came from. */
  explain(device: string): Origin[];
  /** What the next load can reuse. */
  readonly builds: ReadonlyMap<string, Build>;
  readonly network: CheckedNetwork;
}

/**
 * Throws `InvalidInventory` with every problem at once. A device of `previous` is kept, as the same
 * object, if all its files are the same `Uint8Array` objects as they were then.
 */
export function loadInventory(
  files: InventoryFiles,
  rules: RulesOf,
  previous?: LoadedInventory,
): LoadedInventory {
  return atOnce(loadingInventory(files, rules, previous));
}

/** The same, a device at a time. */
export function* loadingInventory(
  files: InventoryFiles,
  rules: RulesOf,
  previous?: LoadedInventory,
): Steps<LoadedInventory> {
  const findings: DeviceFinding[] = [];
  const layout = layOut(files, findings);
  const { policy, groups, probeSources } = readPolicy(layout.policy, files.prefix, findings);
  const assembler = new Assembler(layout, new Set(groups.keys()), rules, findings);
  const modules = readModules(layout, findings);
  const templates = readTemplates(layout, policy, findings);
  const surroundings = { rules, templates, modules, policy };

  const builds = new Map<string, Build>();
  for (const [name, own] of layout.devices) {
    let build = previous?.builds.get(name);
    let found = build?.findings ?? [];
    if (!build || !sameFiles(build.inputs, inputsOf(build.member.device, layout))) {
      const fresh: Finding[] = [];
      const assembly = assembler.assemble(own, fresh);
      const member = assembly && buildDevice(name, assembly, surroundings, fresh);
      found = attribute(fresh, name, own);
      build = member && { member, inputs: inputsOf(member.device, layout), findings: found };
      yield;
    }
    if (build) builds.set(name, build);
    for (const finding of found) findings.push(finding);
  }

  const members = Array.from(builds.values(), ({ member }) => member);
  const network = recheckNetwork(members, previous?.network);
  for (const finding of betweenDevices(network, layout, assembler)) findings.push(finding);
  if (layout.devices.size === 0) {
    const at = wholeFile(layout.policy?.shown ?? `${files.prefix}netkeel.yaml`);
    findings.push(warningAt(at, 'the inventory has no device; add devices/NAME.yaml'));
  } else if (builds.size === layout.devices.size) {
    findings.push(...memberlessGroups(groups, members, layout));
    findings.push(...sourcelessProbes(probeSources, members, layout));
  }

  const problems = toProblems(findings, redactor(rules, policy));
  if (problems.some(isError)) throw new InvalidInventory(problems);
  return {
    policy,
    modules,
    warnings: problems,
    network,
    ...browse(builds, layout, assembler, rules),
  };
}

export function readModules(layout: Layout, findings: Finding[]): YangModules {
  return Object.fromEntries(
    layout.modules.map((file) => [
      file.path.slice('yang/'.length),
      readSource(file, findings)?.text ?? '',
    ]),
  );
}

export function readTemplates(layout: Layout, policy: Policy, findings: Finding[]): Templates {
  const includes = new Map<string, Source>();
  for (const file of layout.templates) {
    const source = readNativeSource(file, findings);
    if (source) includes.set(file.path, source);
  }
  const templates = new Templates(includes, policy.templates);
  templates.check(findings);
  return templates;
}

function inputsOf({ name, groups }: Device, layout: Layout): InventoryFile[] {
  return [
    layout.devices.get(name) ?? [],
    groups.flatMap((group) => layout.groups.get(group) ?? []),
    layout.policy ?? [],
    layout.templates,
    layout.modules,
  ].flat();
}

function sameFiles(before: readonly InventoryFile[], now: readonly InventoryFile[]): boolean {
  return (
    before.length === now.length &&
    before.every(({ shown, bytes }, at) => shown === now[at]?.shown && bytes === now[at].bytes)
  );
}

function attribute(
  findings: readonly Finding[],
  device: string,
  own: readonly InventoryFile[],
): DeviceFinding[] {
  return findings.map((finding) =>
    own.some(({ shown }) => shown === finding.at.source.file)
      ? finding
      : { ...finding, inheritedBy: device },
  );
}

function betweenDevices(
  network: CheckedNetwork,
  layout: Layout,
  assembler: Assembler,
): DeviceFinding[] {
  const devices = new Map(network.members.map(({ device }) => [device.name, device]));
  const locators = new LRUCache<string, (at: Place) => Spot>({
    max: 64,
    memoMethod(name) {
      const assembly = assembler.assemble(layout.devices.get(name) ?? [], []);
      return assembly ? locator(assembly, devices.get(name)?.native ?? []) : () => wholeFile(name);
    },
  });
  return [...network.problems].flatMap(([name, problems]) => {
    const placed = problems.map(({ severity, message, at, other }) => {
      const spot = other && locators.memo(other.device)(other.at);
      const position = spot?.source.position(spot.offset);
      const hint = position ? ` (see ${position.file}:${position.line})` : '';
      return { severity, message: message + hint, at: locators.memo(name)(at) };
    });
    return attribute(placed, name, layout.devices.get(name) ?? []);
  });
}

/** A misspelt group in the policy would protect nothing. One that has a file is merely empty. */
function memberlessGroups(
  named: ReadonlyMap<string, Spot>,
  members: readonly Member[],
  layout: Layout,
): Finding[] {
  const used = new Set(members.flatMap(({ device }) => device.groups));
  return [...named]
    .filter(([name]) => !used.has(name))
    .map(([name, at]) => {
      const report = layout.groups.has(name) ? warningAt : errorAt;
      return report(at, `no device is in the group "${name}"${didYouMean(name, used)}`);
    });
}

/** A probe that no device runs would guard nothing. */
function sourcelessProbes(
  named: ReadonlyMap<string, Spot>,
  members: readonly Member[],
  layout: Layout,
): Finding[] {
  const devices = members.map(({ device }) => device);
  return [...named]
    .filter(([pattern]) => devicesMatching(devices, pattern).length === 0)
    .map(([pattern, at]) => {
      const known = new Set(devices.flatMap(({ name, groups }) => [name, ...groups]));
      const report = layout.groups.has(pattern) ? warningAt : errorAt;
      return report(at, `no device matches "${pattern}"${didYouMean(pattern, known)}`);
    });
}

/** A group's file serves many platforms, and a broken file may name none, so all have their say. */
function redactor(rules: RulesOf, { secrets }: Policy): (line: string) => string {
  return (line) =>
    PLATFORM_NAMES.reduce((text, name) => rules(name).redactLine(text, secrets), line);
}

/** Positions are not kept: a device's files are read again when someone asks. */
function browse(
  builds: ReadonlyMap<string, Build>,
  layout: Layout,
  assembler: Assembler,
  rules: RulesOf,
): Pick<LoadedInventory, 'devices' | 'builds' | 'locate' | 'explain'> {
  const devices = new Map(Array.from(builds, ([name, { member }]) => [name, member.device]));
  const reopen = (name: string): { device: Device; assembly: Assembly } => {
    const device = devices.get(name);
    const assembly = assembler.assemble(layout.devices.get(name) ?? [], []);
    if (device && assembly) return { device, assembly };
    throw new NetkeelError('usage', `no device "${name}"${didYouMean(name, devices.keys())}`);
  };
  return {
    devices,
    builds,
    locate(name, at) {
      const { device, assembly } = reopen(name);
      const { source, offset } = locator(assembly, device.native)(at);
      return source.position(offset);
    },
    explain(name) {
      const { device, assembly } = reopen(name);
      const platform = rules(device.platform);
      return originsOf(device, assembly, (line) => platform.redactLine(line, device.secrets));
    },
  };
}
