import { CronPattern } from 'croner';
import { z } from 'zod';
import { parseDuration } from '../../shared/duration.ts';
import { messageOf } from '../../shared/errors.ts';
import { patternOf } from '../../shared/pattern.ts';
import { groupNames } from './device.ts';
import { amount, probe } from './probes.ts';
import { asText, choice, flag, integer, listOf, parsed } from './scalars.ts';

const duration = parsed(
  'a duration with its unit, such as 30s, 2m or 1h30m, up to 24d',
  parseDuration,
);

const positiveDuration = duration.refine((length) => length > 0, 'expected more than 0s');

const wave = amount.refine(
  (size) => ('count' in size ? size.count : size.percent) > 0,
  'a wave needs at least one device',
);

/** For libraries that tell a bad value only by throwing. */
function acceptedBy(use: (typed: string) => unknown): (typed: string) => string | undefined {
  return (typed) => {
    try {
      use(typed);
      return typed;
    } catch {
      return undefined;
    }
  };
}

const cron = parsed(
  'a cron expression, such as "0 2 * * sat"',
  acceptedBy((typed) => new CronPattern(typed)),
);

const timezone = parsed(
  'a time zone, such as UTC or Europe/Amsterdam',
  acceptedBy((timeZone) => new Intl.DateTimeFormat('en', { timeZone })),
);

const rollout = z.strictObject({
  waves: listOf(wave)
    .refine((waves) => waves.length > 0, 'needs at least one wave')
    .prefault([1, '10%', '100%'])
    .describe('How many of the changing devices are done after each wave.'),
  soak: duration.prefault('0s').describe('Wait after a wave, then check its health again.'),
  one_at_a_time: groupNames.prefault([]).describe('Groups whose members never change together.'),
  approval: groupNames.prefault([]).describe('Groups whose changes wait for netkeel approve.'),
  confirm_timeout: positiveDuration
    .prefault('2m')
    .describe("The device's timer, rounded up to what the platform can do."),
  settle: duration
    .prefault('3s')
    .describe('The least wait before health is judged, where there are routing sessions.'),
  health_timeout: duration
    .prefault('30s')
    .describe('How long what was up may take to come back; cut to fit the timer.'),
  paths: choice(['enforce', 'report', 'off'])
    .prefault('enforce')
    .describe('Undo a change that breaks a path, only report that, or ask no witness.'),
  max_step: integer(1, 1_000_000)
    .prefault(8)
    .describe('The most devices that change as one step, unless their wave allows more.'),
  on_failure: choice(['stop', 'rollback'])
    .prefault('stop')
    .describe('rollback undoes the earlier waves too.'),
});

const guards = z.strictObject({
  lockout: flag.prefault(true).describe('Hold a plan that would cut netkeel off.'),
  max_removals: amount
    .prefault('30%')
    .describe('Hold a plan that removes more than this count, or more than 10 and this share.'),
  max_corrections: integer(1, 1_000_000)
    .prefault(3)
    .describe('Corrections of one statement within an hour before the device is held.'),
});

const window = z.strictObject({
  start: cron.describe('When the window opens, as a cron expression.'),
  duration: positiveDuration.describe('How long it stays open.'),
  timezone: timezone.prefault('UTC').describe('The time zone of start.'),
  groups: groupNames.prefault([]).describe('The groups that it is for; every device if none.'),
});

const pattern = z.preprocess(
  asText,
  z
    .string({ error: 'expected a regular expression, in single quotes' })
    .min(1, 'an empty pattern would match every line')
    .max(1000, 'expected at most 1000 characters')
    .superRefine((source, context) => {
      try {
        patternOf(source);
      } catch (error) {
        const cause = messageOf(error).replace(/^error parsing regexp: /, '');
        const message = `not a regular expression (${cause}); use RE2's syntax, which has no look-around and no back-references`;
        context.addIssue({ code: 'custom', message });
      }
    }),
);

const secrets = z.strictObject({
  hide: listOf(pattern)
    .prefault([])
    .describe('Regular expressions for lines that hold a secret which netkeel does not find.'),
  show: listOf(pattern)
    .prefault([])
    .describe('Regular expressions for harmless lines that netkeel hides on a guess.'),
});

const templates = z.strictObject({
  order: choice(['sorted', 'written'])
    .prefault('sorted')
    .describe("The order in which a template walks a map's keys; written is Ansible's."),
});

export const policy = z.strictObject({
  version: parsed('1; a later format needs a later netkeel', (typed) =>
    typed === '1' ? 1 : undefined,
  ).describe('The format of the inventory: 1.'),
  rollout: rollout.prefault({}).describe('How a change spreads.'),
  guards: guards.prefault({}).describe('When a plan is held.'),
  probes: z.array(probe).prefault([]).describe('What must go on working, beyond the paths.'),
  windows: z.array(window).prefault([]).describe('When devices may change; always if none.'),
  host_keys: choice(['first_use', 'strict'])
    .prefault('first_use')
    .describe('Pin host keys at first contact, or require host_key on each device.'),
  secrets: secrets.optional().describe('What is hidden in backups and plans, beyond the rules.'),
  templates: templates.optional().describe('How templates are rendered.'),
});
