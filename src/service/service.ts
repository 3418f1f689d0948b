import { setTimeout as sleep } from 'node:timers/promises';
import type { Reconciler } from '../reconcile/reconciler.ts';
import { SYSTEM_CLOCK } from '../shared/clock.ts';
import type { Log } from '../shared/log.ts';
import { formatAddress, parseAddress } from './address.ts';
import { logEvents } from './event-log.ts';
import { listenForSyslog } from './hints/syslog.ts';
import { behindToken, type Credential } from './http/access.ts';
import { probeRoutes } from './http/probes.ts';
import { listen } from './http/server.ts';
import { webhookRoute } from './http/webhook.ts';
import { Loop } from './loop/loop.ts';
import { parseSchedule } from './loop/schedule.ts';
import { createMetrics, type Metrics, type Workforce } from './metrics.ts';
import type { NotifyFormat } from './notify/formats.ts';
import { watchForNotices } from './notify/notices.ts';
import { Outbox } from './notify/outbox.ts';
import { notifyUrl } from './notify/post.ts';
import { pageRoutes } from './page/routes.ts';

/** How long a stop waits for Git, once no device is being changed. */
const PATIENCE_AT_STOP = 5000;

/** Addresses and schedules are as the user typed them. */
export interface ServiceSettings {
  readonly listen: string;
  readonly poll: string;
  readonly check: string;
  readonly log: Log;
  readonly syslog?: string | undefined;
  readonly httpToken?: Credential | undefined;
  readonly webhookSecret?: Credential | undefined;
  readonly notifyUrl?: Credential | undefined;
  readonly notifyFormat?: NotifyFormat | undefined;
  readonly workforce?: Workforce | undefined;
}

export interface Service {
  /** Such as `http://127.0.0.1:9464`. */
  readonly url: string;
  /** The UDP port that takes syslog, if one does. */
  readonly syslogPort: number | undefined;
  /** Settles after the first poll. If it rejects, no later poll could do better: call `stop`. */
  readonly started: Promise<void>;
  /** Lets the writes in flight finish, and closes the reconciler too. */
  stop(): Promise<void>;
}

/** Runs a reconciler for ever. It answers HTTP at once, however long Git takes. */
export async function startService(
  reconciler: Reconciler,
  settings: ServiceSettings,
): Promise<Service> {
  const { log } = settings;
  const address = parseAddress('--listen', settings.listen);
  const syslogAddress = settings.syslog && parseAddress('--syslog', settings.syslog);
  const poll = parseSchedule('--poll', settings.poll);
  const check = parseSchedule('--check', settings.check);

  const metrics = createMetrics(reconciler, settings.workforce);
  const outbox = openOutbox(reconciler, settings, metrics);
  const loop = new Loop(reconciler, { poll, check, log, clock: SYSTEM_CLOCK });
  const pages = pageRoutes(reconciler);
  const routes = [
    ...probeRoutes(reconciler, loop, metrics),
    webhookRoute(settings.webhookSecret, () => loop.poll()),
    ...behindToken(pages, { token: settings.httpToken, host: address.host }),
  ];
  const server = await listen(address, routes, log);
  const url = `http://${formatAddress(server.address)}`;
  const syslog = syslogAddress
    ? await listenForSyslog(reconciler, {
        address: syslogAddress,
        log,
        onHint: (hint) => loop.hint(hint),
        onMessage: (result) => metrics.heard(result),
      }).catch(async (error: unknown) => {
        await server.close();
        throw error;
      })
    : undefined;
  logEvents(reconciler, log);
  log.info({ event: 'listening', url }, `Listening on ${url}`);

  const stop = async (): Promise<void> => {
    loop.stop();
    syslog?.close();
    try {
      await close(reconciler, log);
    } finally {
      await outbox?.close();
      // Probes are answered to the end, so that nobody kills a change in flight.
      await server.close();
    }
  };
  let stopped: Promise<void> | undefined;
  return { url, syslogPort: syslog?.port, started: loop.start(), stop: () => (stopped ??= stop()) };
}

function openOutbox(
  reconciler: Reconciler,
  { notifyUrl: url, notifyFormat: format = 'slack', log }: ServiceSettings,
  metrics: Metrics,
): Outbox | undefined {
  if (!url) return undefined;
  notifyUrl(url());
  const outbox = new Outbox({ url, format, log, onDone: (...done) => metrics.notified(...done) });
  watchForNotices(reconciler, (notice) => outbox.add(notice));
  return outbox;
}

/** Waits for a change as long as it takes, but not for a Git server that hangs. */
async function close(reconciler: Reconciler, log: Log): Promise<void> {
  const closed = reconciler.close().then(() => true);
  let wasChanging = true;
  while (wasChanging) {
    wasChanging = reconciler.isRollingOut;
    if (await Promise.race([closed, sleep(PATIENCE_AT_STOP, false, { ref: false })])) return;
  }
  log.warn({}, 'Git does not answer. What it lacks is found again at the next start.');
}
