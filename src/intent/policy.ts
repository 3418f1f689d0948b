import { conform } from './conform.ts';
import type { Policy } from './inventory.ts';
import { overlay } from './merge.ts';
import { spotOf } from './node.ts';
import { policy as schema } from './schema/policy.ts';
import { errorAt, readSource, wholeFile } from './source.ts';
import type { Finding, InventoryFile, Spot } from './source.ts';
import type { Path } from './value.ts';
import { parseYaml } from './yaml.ts';

export interface PolicyFile {
  readonly policy: Policy;
  /** The groups that it names, and where. */
  readonly groups: ReadonlyMap<string, Spot>;
  /** The `from` of each probe, and where. */
  readonly probeSources: ReadonlyMap<string, Spot>;
}

function defaultPolicy(): Policy {
  const { version: _version, ...policy } = schema.parse({ version: 1 });
  return policy;
}

/** Where the file is at fault the defaults stand in, so that the devices are still checked. */
export function readPolicy(
  file: InventoryFile | undefined,
  prefix: string,
  findings: Finding[],
): PolicyFile {
  if (file === undefined) {
    const message = 'the file is missing; name the inventory with --path, or run netkeel init';
    findings.push(errorAt(wholeFile(`${prefix}netkeel.yaml`), message));
  }
  const source = file && readSource(file, findings);
  const document = source && parseYaml(source, findings);
  const root = document && overlay(undefined, document, []);
  const values = root && conform(schema, root, findings);
  if (!root || !values) {
    return { policy: defaultPolicy(), groups: new Map(), probeSources: new Map() };
  }

  const { version: _version, ...policy } = values;
  const placed = (names: readonly string[], path: Path): [string, Spot][] =>
    names.map((name, index) => [name, spotOf(root, [...path, index])]);
  const groups = new Map([
    ...placed(policy.rollout.one_at_a_time, ['rollout', 'one_at_a_time']),
    ...placed(policy.rollout.approval, ['rollout', 'approval']),
    ...policy.windows.flatMap((window, at) => placed(window.groups, ['windows', at, 'groups'])),
  ]);
  const probeSources = new Map(
    policy.probes.flatMap((probe, at): [string, Spot][] =>
      'from' in probe ? [[probe.from, spotOf(root, ['probes', at, 'from'])]] : [],
    ),
  );
  return { policy, groups, probeSources };
}
