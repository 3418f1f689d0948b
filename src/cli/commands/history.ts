import { type Command, Option } from 'commander';
import type { HistoryPage } from '../../reconcile/state/history.ts';
import { command } from '../command.ts';
import {
  count,
  type GitOptions,
  gitOptions,
  type OutputOptions,
  outputOptions,
} from '../options.ts';
import { minuteOf } from '../output/devices.ts';
import { printResult } from '../output/result.ts';
import { stateSettings } from '../settings.ts';
import { type Colors, printable } from '../terminal.ts';

type Options = GitOptions & OutputOptions & { readonly limit: number };

export function history(): Command {
  return command('history', {
    summary: 'show what happened, newest first',
    description:
      "Shows the state branch's logbook, newest first: drift, changes, holds and failures, with the tags that `rollback` takes.",
    options: [
      new Option('--limit <N>', 'the most commits to show').argParser(count).default(50),
      outputOptions(),
      gitOptions(),
    ],
    examples: { 'netkeel history leaf1 --repo ../network.git': 'What happened to one device' },
  })
    .argument('[DEVICE]', 'a name, a group or a glob; by default all')
    .action(run);
}

async function run(pattern: string | undefined, options: Options): Promise<void> {
  const { withStore } = await import('../../reconcile/open.ts');
  const { nothingRecorded, pagesAbout } = await import('../recorded.ts');
  await withStore(stateSettings(options), async (store) => {
    const pages: HistoryPage[] = [];
    for await (const page of pagesAbout(store, pattern, options)) {
      if (pages.push(page) > options.limit) break;
    }
    const more = pages.splice(options.limit).length > 0;

    await printResult(options, {
      json: { history: pages.map(({ rollout, ...page }) => ({ ...page, ...rollout })), more },
      text: (colors) =>
        nothingRecorded(store) ??
        [
          ...pages.map((page) => pageText(page, colors)),
          ...(more ? ['There is more: raise --limit.'] : []),
        ].join('\n\n'),
      exitCode: 0,
    });
  });
}

function pageText(
  { commit, time, subject = '', rollout, entries }: HistoryPage,
  colors: Colors,
): string {
  return [
    `${colors.yellow(commit.slice(0, 7))} ${colors.dim(minuteOf(time))} ${colors.bold(printable(subject))}`,
    ...(rollout ? [`  tag ${colors.cyan(printable(rollout.tag))} (${rollout.kind})`] : []),
    ...entries.map(({ device, event, text }) => printable(`  ${device}: ${event}: ${text}`)),
  ].join('\n');
}
