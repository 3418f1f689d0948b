import type { Command } from 'commander';
import type { ReconcilerEvents } from '../../reconcile/report.ts';
import { counted, listed } from '../../shared/wording.ts';
import { command } from '../command.ts';
import {
  type OutputOptions,
  outputOptions,
  probeOptions,
  type ReconcilerOptions,
  reconcilerOptions,
} from '../options.ts';
import { exitCodeOf } from '../output/devices.ts';
import { printResult } from '../output/result.ts';
import { deviceBlocks, summaryLine } from '../output/text.ts';
import { demandRepository, stoppably, withDevicesOrWorkers } from '../reconciler.ts';
import { type RedisOptions, redisOptions } from '../redis.ts';

type Write = ReconcilerEvents['changed'][0];

export function sync(): Command {
  return command('sync', {
    summary: 'check, correct and record, once',
    description:
      'Makes one full pass: checks each device, corrects those in mode enforce, and records it all on the state branch. Only committed intent goes to a device, so it needs --repo and refuses --dir.',
    options: [outputOptions(), probeOptions(), redisOptions(), reconcilerOptions()],
    examples: {
      'netkeel sync --repo ../network.git --secrets ~/secrets': 'Bring every device in line',
      'netkeel sync leaves --format json': 'One group, with NETKEEL_REPO and NETKEEL_SECRETS set',
    },
  })
    .argument('[DEVICE...]', 'names, groups or globs; by default all')
    .action(run);
}

function run(
  patterns: string[],
  options: ReconcilerOptions & RedisOptions & OutputOptions,
): Promise<void> {
  demandRepository(options);
  return withDevicesOrWorkers(options, async (reconciler) => {
    const names = reconciler.select(patterns);
    const writes: Write[] = [];
    reconciler.events.on('changed', (write) => writes.push(write));
    const { stoppedBy } = await stoppably(reconciler, options, () => reconciler.pass(names));

    const devices = reconciler.reports(names);
    await printResult(options, {
      json: {
        revision: reconciler.revision.commit,
        writes: writes.map(({ device, kind, tag, result, changes }) => ({
          device,
          kind,
          tag,
          result,
          changes,
        })),
      },
      devices,
      text: (colors) =>
        [
          ...deviceBlocks(devices, colors),
          ...appliedLines(writes),
          summaryLine(devices, colors),
        ].join('\n\n'),
      exitCode: stoppedBy ? 1 : exitCodeOf(devices),
      error: reconciler.pushError,
    });
  });
}

function appliedLines(writes: readonly Write[]): string[] {
  const applied = writes.filter(({ result }) => result === 'applied');
  return [...new Set(applied.map(({ tag }) => tag))].map((tag) => {
    const under = applied.filter((write) => write.tag === tag);
    const count = under.reduce((sum, { changes }) => sum + changes.length, 0);
    const names = listed(
      under.map(({ device }) => device),
      10,
    );
    const verb = under[0]?.kind === 'rollback' ? 'Undid' : 'Applied';
    return `${verb} ${counted(count, 'change')} on ${names}. The configuration before that is under the tag ${tag}.`;
  });
}
