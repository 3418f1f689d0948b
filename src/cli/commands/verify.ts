import type { Command } from 'commander';
import type { Verification, VerifiedPath } from '../../reconcile/operator/verify.ts';
import { counted } from '../../shared/wording.ts';
import { command } from '../command.ts';
import {
  type OutputOptions,
  outputOptions,
  probeOptions,
  type ReconcilerOptions,
  reconcilerOptions,
} from '../options.ts';
import { printResult } from '../output/result.ts';
import { messageLines } from '../output/text.ts';
import { withDevicesOrWorkers } from '../reconciler.ts';
import { type RedisOptions, redisOptions } from '../redis.ts';
import type { Colors } from '../terminal.ts';

export function verify(): Command {
  return command('verify', {
    summary: 'run the paths and probes now',
    description:
      'Runs the paths and probes that would guard a change of these devices, and writes nothing. A path that is not reached is only shown, since a filter may mean it. Exits 2 if a probe fails, and 1 if a device or a probe cannot be asked.',
    options: [outputOptions(), probeOptions(), redisOptions(), reconcilerOptions()],
    examples: {
      'netkeel verify --repo ../network.git --secrets ~/secrets': 'See what reaches what',
      'netkeel verify borders --prometheus http://prometheus:9090': 'One group, with its probes',
    },
  })
    .argument('[DEVICE...]', 'names, groups or globs; by default all')
    .action(run);
}

function run(
  patterns: string[],
  options: ReconcilerOptions & RedisOptions & OutputOptions,
): Promise<void> {
  return withDevicesOrWorkers(options, async (reconciler) => {
    const names = reconciler.select(patterns);
    await reconciler.check(names);
    const found = await reconciler.verify(names);
    const unread = reconciler
      .reports(names)
      .filter(({ status }) => status === 'unreachable' || status === 'unknown')
      .map(({ name, message = '' }) => ({ name, message }));

    const has = (result: string): boolean => found.probes.some((probe) => probe.result === result);
    const isIncomplete = unread.length > 0 || has('unknown');
    await printResult(options, {
      json: { ...found, not_read: unread },
      text: (colors) =>
        [messageLines(unread, colors) || [], textOf(found, colors)].flat().join('\n'),
      exitCode: has('failed') ? 2 : Number(isIncomplete),
    });
  });
}

function textOf({ paths, probes }: Verification, colors: Colors): string {
  const count = (all: readonly { result: string }[], wanted: string): number =>
    all.filter(({ result }) => result === wanted).length;
  const labels = {
    passed: colors.green('passed'),
    failed: colors.red('failed'),
    unknown: 'unknown',
  };
  return [
    ...paths
      .filter(({ result }) => result === 'not_reached')
      .map((path) => `${colors.yellow('not reached')}: ${nameOf(path)}: ${path.cause}`),
    ...probes.map(
      ({ probe, result, cause }) => `${labels[result]}: ${probe}${cause ? `: ${cause}` : ''}`,
    ),
    `${count(paths, 'reached')} of ${counted(paths.length, 'path')} reached, ${count(paths, 'unknown')} unknown. ${count(probes, 'passed')} of ${counted(probes.length, 'probe')} passed.`,
  ].join('\n');
}

function nameOf({ from, to, device, vrf }: VerifiedPath): string {
  return `${from} to ${to}${device ? ` on ${device}` : ''}${vrf ? ` in VRF ${vrf}` : ''}`;
}
