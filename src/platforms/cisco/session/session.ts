import { digest } from '../../../shared/digest.ts';
import { connect as connectSsh, type SshConnection } from '../../../transport/ssh.ts';
import type { SshTarget } from '../../../transport/target.ts';
import type { Platform, Session } from '../../platform.ts';
import { Survey } from '../../survey.ts';
import { type Cli, SLOW } from './cli.ts';
import { ask } from './health.ts';
import { openCli } from './login.ts';
import { linesOf } from './replies.ts';
import { begin } from './transaction.ts';
import type { Vendor } from './vendor.ts';
import { witness } from './witness.ts';

/** NX-OS says "Copy complete" before it writes to its disk, which can still fail. */
const SAVE_FAILED = /\b(?:aborted|failed|error)\b/i;

export function connector(vendor: Vendor): Platform['connect'] {
  return async (target, { enable }) => {
    const { ssh, cli } = await logIn(vendor, target, enable);
    const { hostKey, viaHostKey, clientAddress, deviceAddress } = ssh;
    const via = target.via && { ...target.via, hostKey: viaHostKey };

    // IOS allows one channel on a connection, so a second terminal takes a second login.
    const aside = async (task: (cli: Cli) => Promise<void>): Promise<void> => {
      const second = await logIn(vendor, { ...target, hostKey, via }, enable);
      await task(second.cli).finally(() => second.ssh.close());
    };

    const survey = new Survey(vendor.health);
    const read = reader(vendor, cli);

    return {
      link: {
        hostKey,
        viaHostKey,
        clientAddress,
        deviceAddress,
        get isOpen() {
          return ssh.isOpen && cli.terminal.isOpen;
        },
      },
      async read() {
        const reading = await read();
        survey.noteConfiguration(reading.text);
        return reading;
      },
      readiness: () => vendor.readiness(cli),
      health: () => survey.look((check) => ask(vendor, cli, check)),
      witness: witness(vendor, cli),
      begin: async (id) => survey.watching(await begin(vendor, { cli, aside }, id)),
      tidy: async () => vendor.tidy?.(cli),
      save: () => save(vendor, cli),
      close: () => ssh.close(),
    };
  };
}

async function logIn(
  vendor: Vendor,
  target: SshTarget,
  enable: string | undefined,
): Promise<{ ssh: SshConnection; cli: Cli }> {
  const ssh = await connectSsh(target);
  try {
    const { credentials, admitEnable } = target;
    const account = { username: credentials.username, enable, admitEnable };
    return { ssh, cli: await openCli(vendor, await ssh.shell(), account) };
  } catch (error) {
    await ssh.close();
    throw error;
  }
}

/** The log is asked who made a change only when there has been one. */
function reader(vendor: Vendor, cli: Cli): Session['read'] {
  let last: { fingerprint: string; changedBy: string | undefined } | undefined;
  return async () => {
    const reading = await vendor.read(cli);
    if (!vendor.changeLog) return reading;
    const fingerprint = digest(reading.text);
    if (last?.fingerprint !== fingerprint) {
      const log = await cli.terminal.attempt(vendor.changeLog.command);
      const entries = log.kind === 'accepted' ? log.output.matchAll(vendor.changeLog.user) : [];
      last = { fingerprint, changedBy: [...entries].at(-1)?.[1] };
    }
    return { ...reading, changedBy: last.changedBy };
  };
}

async function save(vendor: Vendor, cli: Cli): Promise<void> {
  // Saving under someone's timer would store what they have not confirmed.
  const { locked } = await vendor.readiness(cli);
  if (locked) throw cli.error('locked', locked);
  await vendor.tidy?.(cli);

  const { command, success } = vendor.save;
  const { output } = await cli.terminal.send(command, { ...SLOW, answers: vendor.confirmations });
  if (success.test(output) && !linesOf(output).some((line) => SAVE_FAILED.test(line))) return;
  throw cli.error('rejected', `"${command}" saved nothing (${output.trim()}). Try it by hand.`);
}
