import { z } from 'zod';
import { type Device, PLATFORM_NAMES, type Topics } from '../../intent/inventory.ts';
import { topics } from '../../intent/schema/topics.ts';
import { SERVICE_KINDS } from '../../platforms/health.ts';
import type { ServicePattern } from '../../reconcile/device/health.ts';
import type { Layout } from '../../reconcile/device/layout.ts';
import type * as Work from '../../reconcile/device/work.ts';
import { FAILURE_REASONS, UNKNOWN_REASONS, UNREACHABLE_REASONS } from '../../reconcile/report.ts';

/** Jobs and results as they must arrive from Redis. */

/** A field that is added to a type and not to its shape stops the build. */
type Fields<Type> = { [Key in keyof Required<Type>]: z.ZodType<Type[Key]> };

const text = z.string();
const texts = z.array(text);
const exclusive = z.union([z.literal('all'), texts]);
const secretName = text.regex(/^\(secret:[\w:-]+\)$/).optional();

const login = z.strictObject({
  username: text,
  password: secretName,
  key: secretName,
  passphrase: secretName,
  enable: secretName,
});

/** The inventory's schema reads what users write, not what it makes of that. */
const knownTopics = z.partialRecord(topics.keyof(), z.json());

const device = z.strictObject({
  name: text,
  platform: z.enum(PLATFORM_NAMES),
  host: text.optional(),
  port: z.int(),
  login: login.optional(),
  via: z.strictObject({ host: text, port: z.int(), login, host_key: text.optional() }).optional(),
  legacy_ssh: z.boolean(),
  host_key: text.optional(),
  groups: texts,
  zone: text.optional(),
  mode: z.enum(['observe', 'enforce', 'off']),
  on_drift: z.enum(['correct', 'report', 'propose']),
  on_delete: z.literal('keep').optional(),
  exclusive,
  require_timer: z.boolean(),
  paths: z.strictObject({ ignore: texts }).optional(),
  topics: z.custom<Topics>((given) => knownTopics.safeParse(given).success),
  native: texts,
  secrets: z.strictObject({ hide: texts, show: texts }).optional(),
} satisfies Fields<Device>);

const keeps = z.literal(true).optional();
const intent = z.strictObject({ text, exclusive, keeps } satisfies Fields<Work.Intent>);

const statement = z.strictObject({ path: texts, value: text.optional() });
const former = z.strictObject({
  removed: z.array(statement.extend({ time: text.optional() })).optional(),
  kept: z.array(statement).optional(),
} satisfies Fields<Work.Former>);

const ownership = z.strictObject({
  ...former.shape,
  matched: intent.optional(),
  owned: text.optional(),
  startup: text.optional(),
} satisfies Fields<Work.Ownership>);

export const job = z.strictObject({
  device,
  modules: z.record(text, text),
  ownership,
  interrupted: intent.optional(),
  schema: text.optional(),
  hostKey: text.optional(),
  viaHostKey: text.optional(),
  rollback: z
    .strictObject({
      snapshot: text,
      footprints: texts.optional(),
      thenIntent: z.boolean().optional(),
    })
    .optional(),
} satisfies Fields<Work.Job>);

const service = z.strictObject({
  kind: z.enum(SERVICE_KINDS),
  name: text.optional(),
  interface: text.optional(),
  vrf: text.optional(),
} satisfies Fields<ServicePattern>);

const flag = z.boolean().optional();
const vrf = text.optional();

const questions = z.strictObject({
  newLogin: flag,
  health: flag,
  neighbors: flag,
  routes: z.array(z.strictObject({ prefix: text, vrf })).optional(),
  pings: z.array(z.strictObject({ to: text, from: text.optional(), vrf })).optional(),
  shows: z.array(z.strictObject({ text, contains: text })).optional(),
} satisfies Fields<Work.Questions>);

export const observeJob = z.strictObject({
  ...job.shape,
  questions,
  isUrgent: flag,
} satisfies Fields<Work.ObserveJob>);

export const saveJob = z.strictObject({
  ...job.shape,
  snapshot: text,
} satisfies Fields<Work.SaveJob>);

/** Its deadline travels as a permit, since no two machines' clocks agree. */
export type UndatedChange = Omit<Work.ChangeJob, 'deadline'>;

export const changeJob = z.strictObject({
  ...job.shape,
  id: text.regex(/^[a-z0-9-]{1,20}$/),
  approved: z.strictObject({ snapshot: text, commands: texts }),
  timerSeconds: z.number().positive().optional(),
  timeouts: z.object({
    confirm_timeout: z.number(),
    settle: z.number(),
    health_timeout: z.number(),
  }),
  isJoint: flag,
  isJudged: flag,
  ignoresHealth: flag,
  farEnds: z
    .strictObject({
      excused: z.array(service),
      required: z.array(service),
      oneSided: z.array(service).optional(),
    })
    .optional(),
} satisfies Fields<UndatedChange>);

export const fault = z.strictObject({
  reason: z.enum(FAILURE_REASONS),
  message: text,
  isCleared: flag,
} satisfies Fields<Work.Fault>);

const difference = z.strictObject({
  action: z.enum(['add', 'remove', 'change', 'move']),
  path: texts,
  from: text.optional(),
  to: text.optional(),
  cause: z.enum(['git', 'device']),
});

const addresses = z.strictObject({
  clientAddress: text,
  deviceAddress: text,
  deviceInterface: z.strictObject({ name: text, address: text }).optional(),
} satisfies Fields<Work.Addresses>);

const neighbor = z.strictObject({
  interface: text,
  hostname: text.optional(),
  routerId: text.optional(),
});

const end = service.extend({
  enabled: z.boolean(),
  change: z.enum(['new', 'terms', 'shut']).optional(),
  replaces: text.optional(),
});

const layout = z.strictObject({
  ports: z.array(z.strictObject({ name: text, enabled: z.boolean(), addresses: texts, vrf })),
  ends: z.array(end),
  hostname: text.optional(),
  routerIds: texts.optional(),
  notForwarded: z.array(z.literal([4, 6])).optional(),
} satisfies Fields<Layout>);

const reached = z.strictObject({
  status: z.literal('reached'),
  snapshot: text,
  intent,
  ownership,
  former: former.optional(),
  interruptedLanded: z.boolean(),
  changes: z.array(difference),
  diff: text,
  commands: texts,
  footprint: text,
  effects: texts,
  removedStatements: z.int(),
  ownedStatements: z.int(),
  isHarmless: flag,
  layout: layout.optional(),
  planned: layout.optional(),
  neighbors: z.array(neighbor).optional(),
  lockout: text.optional(),
  notes: texts,
  schema: text.optional(),
  hostKey: text.optional(),
  viaHostKey: text.optional(),
  addresses: addresses.optional(),
  changedBy: text.optional(),
  noTimer: text.optional(),
  locked: text.optional(),
} satisfies Fields<Work.DeviceRead>);

const notRead = [
  z.strictObject({
    status: z.literal('unreachable'),
    reason: z.enum(UNREACHABLE_REASONS),
    message: text,
  }),
  z.strictObject({
    status: z.literal('unknown'),
    reason: z.enum(UNKNOWN_REASONS).optional(),
    message: text,
  }),
] as const;

export const check: z.ZodType<Work.CheckResult> = z.discriminatedUnion('status', [
  reached,
  ...notRead,
]);

export const outcome: z.ZodType<Work.Outcome> = z.discriminatedUnion('result', [
  z.strictObject({ result: z.literal('applied'), check, saved: z.boolean(), up: z.array(service) }),
  z.strictObject({ result: z.literal('failed'), check, ...fault.shape }),
  z.strictObject({ result: z.literal('skipped'), check }),
]);

/** A change that is now open, or the outcome of one that could not begin. */
export const prepared = z.union([z.literal('open'), outcome]);

const serviceState = service.extend({
  name: text,
  state: z.enum(['up', 'coming', 'down']),
  prefixes: z.number().optional(),
});

const nextHop = z.strictObject({
  kind: z.enum(['gateway', 'connected', 'discard', 'tunnel']),
  address: text.optional(),
  interface: text.optional(),
});

const answers = z.array(z.boolean().nullable());

export const observation = z.discriminatedUnion('status', [
  z.strictObject({
    status: z.literal('reached'),
    health: z.array(serviceState).optional(),
    neighbors: z.array(neighbor).optional(),
    routes: z.array(z.array(z.strictObject({ prefix: text, hops: z.array(nextHop) })).nullable()),
    pings: answers,
    shows: answers,
  } satisfies Fields<Work.Observation>),
  ...notRead,
]);

export const saveProblem = text.optional();
