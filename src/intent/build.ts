import { hasTooManyLines, TOO_MANY_LINES } from '../shared/limits.ts';
import { locator } from './assemble.ts';
import type { Assembly, RulesOf } from './assemble.ts';
import { type NativeAddresses, nativeAddresses } from './checks/assignments.ts';
import { checkDevice } from './checks/device.ts';
import { conform } from './conform.ts';
import type { Device, DeviceProblem, Policy, YangModules } from './inventory.ts';
import { childOf } from './node.ts';
import { device as deviceSchema } from './schema/device.ts';
import type { Validation } from './schema/device.ts';
import type { Finding } from './source.ts';
import { aliasedTemplates } from './templates/aliases.ts';
import type { Templates } from './templates/index.ts';
import type { Scope } from './templates/rendering.ts';

/** A device, and what it tells the checks is deliberate. */
export interface Member {
  readonly device: Device;
  readonly validation: Validation;
  readonly addresses?: NativeAddresses | undefined;
}

export interface Surroundings {
  readonly rules: RulesOf;
  readonly templates: Templates;
  readonly modules: YangModules;
  readonly policy: Policy;
}

/** Checks a device's merged values, renders its templates, and lets its platform judge it. */
export function buildDevice(
  name: string,
  assembly: Assembly,
  { rules, templates, modules, policy }: Surroundings,
  findings: Finding[],
): Member | undefined {
  const values = conform(deviceSchema, assembly.root, findings);
  if (values === undefined) return undefined;
  const { platform, host, port, groups, login, via, legacy_ssh, host_key, zone, ...rest } = values;
  const { mode, on_drift, on_delete, exclusive, require_timer, paths, ...declared } = rest;
  const { vars: _vars, validation, ...topics } = declared;
  const { secrets } = policy;
  const memberOf = [...new Set(['all', ...groups])];

  const vars = childOf(assembly.root, 'vars');
  const scope: Scope = {
    facts: { name, platform, host, groups: memberOf, ...topics },
    variables: vars?.kind === 'map' ? vars.entries : new Map(),
  };
  findings.push(...aliasedTemplates(assembly.root));
  // A piece that fails is left blank, so that the others are still checked.
  const rendered = assembly.pieces.map((piece) => templates.render(piece, scope, findings));
  const device: Device = {
    name,
    platform,
    host,
    port: port ?? rules(platform).defaultPort,
    login,
    via,
    legacy_ssh,
    host_key,
    groups: memberOf,
    zone,
    mode,
    on_drift,
    ...(on_delete === 'keep' && { on_delete }),
    exclusive: exclusive.some((topic) => topic.toLowerCase() === 'all') ? 'all' : exclusive,
    require_timer,
    ...(paths && { paths }),
    topics,
    native: rendered.map((text) => text ?? ''),
    ...(secrets && { secrets }),
  };

  let addresses: Member['addresses'];
  const refusals =
    excessIn(device.native) ??
    rules(platform).validate(device, modules, (seen) => {
      addresses = nativeAddresses(topics, seen);
    });
  const member = { device, validation, addresses };
  const problems = [...checkDevice(member, policy.host_keys), ...refusals];
  const locate = locator(assembly, device.native);
  const warned = new Set<string>();
  for (const { at: place, severity, message } of problems) {
    const { source, offset } = locate(place);
    // A platform may warn of the same literal secret as the checks here do.
    const key = `${source.file}:${offset}`;
    if (severity === 'warning' && 'path' in place && warned.has(key)) continue;
    warned.add(key);
    findings.push({ severity, message, at: { source, offset } });
  }
  return member;
}

/** Names the longest piece, if together they are more than a platform should be given to read. */
function excessIn(native: readonly string[]): DeviceProblem[] | undefined {
  if (!hasTooManyLines(native.join('\n'))) return undefined;
  const lengths = native.map(({ length }) => length);
  const piece = lengths.indexOf(Math.max(...lengths));
  return [{ severity: 'error', message: TOO_MANY_LINES, at: { piece, line: 1 } }];
}
