import type { Command } from 'commander';
import type { DeviceReport } from '../../reconcile/report.ts';
import { command } from '../command.ts';
import { type GitOptions, gitOptions, type OutputOptions, outputOptions } from '../options.ts';
import { exitCodeOf, minuteOf, statusOf } from '../output/devices.ts';
import { printResult } from '../output/result.ts';
import { deviceBlocks, paintByStatus, summaryLine, table } from '../output/text.ts';
import { stateSettings } from '../settings.ts';
import { type Colors, printable } from '../terminal.ts';

export function status(): Command {
  return command('status', {
    summary: 'show what the state branch says of each device',
    description:
      'Shows each device as the last pass recorded it. Its facts come from the state branch, so it needs no device, no secrets and no valid inventory.',
    options: [outputOptions(), gitOptions()],
    examples: { 'netkeel status --repo ../network.git': 'Every device, and why it is not in sync' },
  })
    .argument('[DEVICE...]', 'names, groups or globs; by default all')
    .action(run);
}

async function run(patterns: string[], options: GitOptions & OutputOptions): Promise<void> {
  const { withStore } = await import('../../reconcile/open.ts');
  const { storedReport } = await import('../../reconcile/fleet/reports.ts');
  const { pauseOf } = await import('../../reconcile/state/controls.ts');
  const { hasText } = await import('../../reconcile/offline/stored-text.ts');
  const { nothingRecorded, secretPatterns, selectRecorded } = await import('../recorded.ts');
  await withStore(stateSettings(options), async (store) => {
    const records = (await selectRecorded(store, patterns, options)).flatMap((name) => {
      const record = store.get(name);
      return record ? { name, record } : [];
    });
    const isQuiet = !records.some(({ record }) => hasText(record));
    const secrets = isQuiet ? undefined : await secretPatterns(store, options);
    const devices = records.map(({ name, record }) =>
      storedReport(name, record, pauseOf(store.controls, name, new Date()), secrets),
    );
    await printResult(options, {
      json: { revision: store.manifest?.revision ?? null },
      devices,
      text: (colors) =>
        nothingRecorded(store) ?? statusText(devices, store.manifest?.revision, colors),
      exitCode: exitCodeOf(devices),
    });
  });
}

function statusText(
  devices: readonly DeviceReport[],
  revision: string | undefined,
  colors: Colors,
): string {
  const rows = devices.map((device) => [
    device.name,
    device.platform,
    device.mode,
    device.appliedRevision?.slice(0, 7) ?? '-',
    device.snapshotTime ? minuteOf(device.snapshotTime) : '-',
    statusOf(device),
  ]);
  const [head = '', ...lines] = table([
    ['DEVICE', 'PLATFORM', 'MODE', 'APPLIED', 'LAST CHANGED', 'STATUS'],
    ...rows,
  ]);
  const painted = devices.map((device, at) => paintByStatus(device, lines[at] ?? '', colors));
  return [
    [colors.dim(head), ...painted].join('\n'),
    ...deviceBlocks(devices, colors),
    `${summaryLine(devices, colors)} Recorded at revision ${printable(revision?.slice(0, 7) ?? 'unknown')}.`,
  ].join('\n\n');
}
