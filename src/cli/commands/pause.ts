import { type Command, InvalidArgumentError, Option } from 'commander';
import { parseDuration } from '../../shared/duration.ts';
import { listed } from '../../shared/wording.ts';
import { command } from '../command.ts';
import { type OrderOptions, orderOptions } from '../options.ts';
import { printResult } from '../output/result.ts';
import { withRevisionInForce } from '../reconciler.ts';
import { printable } from '../terminal.ts';

type Options = OrderOptions & { readonly for?: number; readonly why?: string };

const DEVICES = ['[DEVICE...]', 'names, groups or globs; by default all'] as const;
const MOST_NAMES = 10;

export function pause(): Command {
  return command('pause', {
    summary: 'stop writes to some devices, or to all',
    description:
      'Stops changes, corrections and saves, for every instance. It needs no merge and no device, and it works while the tip is invalid. Checks, records, metrics, `rollback` and the step in flight go on. Without devices, it covers those that are added later too. It never shortens a pause that is in force.',
    options: [
      new Option('--for <TIME>', 'end the pause by itself after this, such as 2h').argParser(time),
      new Option('--why <TEXT>', 'the reason, which every report shows'),
      orderOptions(),
    ],
    examples: {
      'netkeel pause leaf1 --for 2h --why "INC-42: fixed by hand"': 'Protect an emergency edit',
      'netkeel pause': 'Stop all writes until `unpause`',
    },
  })
    .argument(...DEVICES)
    .action((patterns: string[], options: Options) =>
      withRevisionInForce(options, patterns, async (reconciler, names) => {
        const made = await reconciler.pause(names, { duration: options.for, why: options.why });
        const whom = names ? printable(listed(names, MOST_NAMES)) : 'every device';
        await printResult(options, {
          json: { paused: names ?? 'all', ...made },
          text: () =>
            `Paused ${whom} until ${made.until ?? '`netkeel unpause`'}. A write that has begun is finished.`,
          exitCode: 0,
        });
      }),
    );
}

export function unpause(): Command {
  return command('unpause', {
    summary: 'end a pause',
    description:
      'Ends the pause of these devices, or every pause. It ends no other hold, and touches no device: the next pass applies the plans.',
    options: [orderOptions()],
    examples: { 'netkeel unpause leaf1': 'Let netkeel write to one device again' },
  })
    .argument(...DEVICES)
    .action((patterns: string[], options: OrderOptions) =>
      withRevisionInForce(options, patterns, async (reconciler, names) => {
        const unpaused = await reconciler.unpause(names);
        await printResult(options, {
          json: { unpaused },
          text: () =>
            unpaused.length > 0
              ? `Unpaused ${printable(listed(unpaused, MOST_NAMES))}. The next pass applies any plan.`
              : 'Nothing was paused.',
          exitCode: 0,
        });
      }),
    );
}

function time(typed: string): number {
  const length = parseDuration(typed);
  if (length) return length;
  throw new InvalidArgumentError('Give a duration with its unit, such as 30m or 2h, up to 24d.');
}
