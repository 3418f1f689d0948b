import { type Command, Option } from 'commander';
import { NOTIFY_FORMATS, type NotifyFormat } from '../../service/notify/formats.ts';
import { command } from '../command.ts';
import { credential } from '../environment.ts';
import { keepHeapSmall } from '../heap.ts';
import { createLog } from '../log.ts';
import { probeOptions, type ReconcilerOptions, reconcilerOptions } from '../options.ts';
import { connect, demandRepository, workersOf } from '../reconciler.ts';
import { type RedisOptions, redisOptions } from '../redis.ts';
import { stopRequested } from '../signals.ts';

interface ServeOptions extends ReconcilerOptions, RedisOptions {
  readonly listen: string;
  readonly poll: string;
  readonly check: string;
  readonly syslog?: string;
  readonly notifyFormat: NotifyFormat;
}

export function serve(): Command {
  return command('serve', {
    summary: 'check, correct and record, for ever',
    description:
      'Keeps the devices equal to the repository until it is stopped, and serves metrics, health checks, a webhook and a status page. Its own secrets are NETKEEL_WEBHOOK_SECRET, NETKEEL_HTTP_TOKEN, NETKEEL_NOTIFY_URL and NETKEEL_REDIS, each also as a file named by the same variable with _FILE. With --redis, workers reach the devices and hold their secrets.',
    options: [serviceOptions(), probeOptions(), redisOptions(), reconcilerOptions('json')],
    examples: {
      'netkeel serve --repo https://git.example.net/network.git --secrets /run/secrets':
        'Poll every 30 seconds, and check every minute',
      "netkeel serve --listen :9464 --syslog :5514 --check '*/15 * * * *'":
        'Let devices tell of changes, with a check each quarter hour as the safety net',
    },
  }).action(run);
}

function serviceOptions(): Option[] {
  return [
    new Option('--listen <ADDRESS>', 'where to answer HTTP').default('127.0.0.1:9464'),
    new Option('--poll <SCHEDULE>', 'when to poll Git: a duration or cron').default('30s'),
    new Option('--check <SCHEDULE>', 'when to check devices: a duration or cron').default('1m'),
    new Option('--syslog <ADDRESS>', 'a UDP port where devices tell of changes, such as :5514'),
    new Option('--notify-format <FORMAT>', 'what is sent to NETKEEL_NOTIFY_URL')
      .choices(NOTIFY_FORMATS)
      .default('slack'),
  ].map((option) => option.helpGroup('Service:'));
}

async function run(options: ServeOptions): Promise<void> {
  demandRepository(options);
  keepHeapSmall();
  const signalled = stopRequested();
  const log = createLog(options);
  const credentials = {
    httpToken: credential('NETKEEL_HTTP_TOKEN'),
    webhookSecret: credential('NETKEEL_WEBHOOK_SECRET'),
    notifyUrl: credential('NETKEEL_NOTIFY_URL'),
  };
  const { startService } = await import('../../service/service.ts');
  const work = await workersOf(options);
  const reconciler = await connect(options, work);
  const service = await startService(reconciler, {
    ...options,
    ...credentials,
    log,
    workforce: work,
  }).catch(async (error: unknown) => {
    await reconciler.close();
    throw error;
  });

  try {
    const signal = await Promise.race([signalled, service.started.then(() => signalled)]);
    log.info({ event: 'stopping', signal }, 'Stopping, once any change in flight has ended');
  } finally {
    await service.stop();
  }
  log.info({ event: 'stopped' }, 'Stopped');
}
