import { NetkeelError } from '../../shared/errors.ts';
import { connect as connectSsh } from '../../transport/ssh.ts';
import type { SshConnection } from '../../transport/ssh.ts';
import type { Link, SshTarget } from '../../transport/target.ts';
import type { Terminal } from '../../transport/terminal/terminal.ts';
import type { Session } from '../platform.ts';
import { requireDaemons } from './session/daemons.ts';
import { interfaceHolding, readHealth } from './session/health.ts';
import { whatHoldsLock } from './session/lock.ts';
import { examineLogin } from './session/login.ts';
import type { Router } from './session/login.ts';
import { begin, takeOver } from './session/transaction.ts';
import { withVtysh } from './session/vtysh.ts';
import { witnessOf } from './session/witness.ts';

/** Logs in to a shell or straight into vtysh, whichever the account has. FRR asks no enable password. */
export async function connect(
  target: SshTarget,
  _options?: { readonly enable?: string | undefined },
): Promise<Session> {
  const ssh = await connectSsh(target);
  try {
    const router = await examineLogin(ssh, target.host);
    const { noTimer } = router;
    return {
      link: await linkOf(ssh, router),
      read: async () => ({ text: await withVtysh(router, (vtysh) => readRunning(router, vtysh)) }),
      readiness: async () => (noTimer ? { noTimer } : { locked: await whatHoldsLock(router) }),
      health: () => withVtysh(router, readHealth),
      witness: witnessOf(router),
      begin: (id) => begin(router, id),
      takeOver: (timerName) => takeOver(router, timerName),
      save: () => withVtysh(router, (vtysh) => save(router, vtysh)),
      close: () => ssh.close(),
    };
  } catch (error) {
    await ssh.close();
    throw error;
  }
}

async function linkOf(ssh: SshConnection, router: Router): Promise<Link> {
  const { clientAddress, deviceAddress } = router;
  return {
    hostKey: ssh.hostKey,
    viaHostKey: ssh.viaHostKey,
    clientAddress,
    deviceAddress,
    deviceInterface: await withVtysh(router, (vtysh) => interfaceHolding(vtysh, deviceAddress)),
    get isOpen() {
      return ssh.isOpen;
    },
  };
}

async function readRunning(router: Router, vtysh: Terminal): Promise<string> {
  const lines = (await vtysh.read('show running-config')).trimEnd().split('\n');
  // Asked afterwards, so that a daemon which died during the read is noticed too.
  await requireDaemons(router, vtysh);

  const start = lines.indexOf('Current configuration:');
  if (start === -1 || lines.at(-1) !== 'end') {
    const message = `${router.name}: the configuration came without its beginning or its "end".`;
    throw new NetkeelError('bad_reply', `${message} Try "show running-config" by hand.`);
  }
  return `${lines.slice(start + 1).join('\n')}\n`;
}

async function save(router: Router, vtysh: Terminal): Promise<void> {
  // Saving now would drop the part of a dead daemon from the startup configuration.
  await requireDaemons(router, vtysh);
  const { output } = await vtysh.send('write memory');
  if (!/configuration saved to/i.test(output)) {
    throw new NetkeelError(
      'rejected',
      `${router.name}: "write memory" saved nothing (${output.trim().replaceAll('\n', ' ')}). ` +
        'Check that watchfrr runs and can write to /etc/frr.',
    );
  }
}
