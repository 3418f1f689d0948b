import type { Reconciler } from '../reconcile/reconciler.ts';
import type { DeviceReport, Reason, ReconcilerEvents, Status } from '../reconcile/report.ts';
import { NetkeelError } from '../shared/errors.ts';
import { counted } from '../shared/wording.ts';
import type { Sandbox } from './sandbox.ts';

/** How the tour is shown. */
export interface Narrator {
  chapter(title: string): Promise<void>;
  say(text: string): void;
  /** A command as someone would type it, and what it printed. */
  command(line: string, output?: string): void;
  devices(reports: readonly DeviceReport[]): void;
}

/** Shows netkeel's work on the sandbox. Every step is real, and one that ends otherwise throws. */
export class Tour {
  readonly #sandbox: Sandbox;
  readonly #reconciler: Reconciler;
  readonly #narrator: Narrator;

  constructor(sandbox: Sandbox, reconciler: Reconciler, narrator: Narrator) {
    this.#sandbox = sandbox;
    this.#reconciler = reconciler;
    this.#narrator = narrator;
  }

  async run(): Promise<void> {
    await this.#firstSync();
    await this.#mergedChange();
    await this.#handEdit();
    await this.#lockOut();
    await this.#badChange();
    await this.#brokenPath();
    await this.#logbook();
  }

  async #firstSync(): Promise<void> {
    await this.#narrator.chapter('A first sync');
    await this.#reconciler.load();
    const devices = this.#reconciler.reports().map(({ name, platform }) => `${name} (${platform})`);
    this.#narrator.say(
      `Simulated devices wait on loopback, fresh from the factory: ${devices.join(', ')}. A Git repository says what they should hold.`,
    );
    await this.#sync();
    this.#expect('leaf1', 'in_sync');
  }

  async #mergedChange(): Promise<void> {
    await this.#narrator.chapter('A merged change');
    this.#narrator.say(
      "One line for a group becomes each vendor's own commands, a wave at a time.",
    );
    const storage = '  - { id: 200, name: Storage }';
    this.#commit(
      'Add the backup VLAN (NET-42)',
      'groups/leaves.yaml',
      storage,
      `${storage}\n  - { id: 300, name: Backup }`,
    );
    await this.#plan();
    await this.#sync();
    this.#expect('leaf2', 'in_sync');
  }

  async #handEdit(): Promise<void> {
    await this.#narrator.chapter('A hand edit');
    this.#narrator.say('The account "oncall" changes core1 and forgets to tell Git.');
    const lines = ['interface GigabitEthernet2', 'description TEMP, do not touch'];
    this.#sandbox.devices.get('core1')?.edit(lines, 'oncall');
    this.#narrator.command('ssh oncall@core1', lines.join('\n'));
    await this.#plan();
    this.#expect('core1', 'out_of_sync');
    await this.#sync();
    this.#expect('core1', 'in_sync');
  }

  async #lockOut(): Promise<void> {
    await this.#narrator.chapter('A lock-out, held');
    this.#narrator.say('This tidies away the very line that lets netkeel in. It is never sent.');
    this.#commit(
      'Tidy the management ACL',
      'devices/core1/management.cfg',
      ' 10 permit 127.0.0.0 0.255.255.255\n',
      '',
    );
    await this.#sync();
    this.#expect('core1', 'held', 'lockout');
    await this.#revert();
  }

  async #badChange(): Promise<void> {
    await this.#narrator.chapter('A bad change undoes itself');
    this.#narrator.say(
      "No check can know the ISP's AS number. The change goes in under the device's own timer, the BGP session drops, and netkeel never confirms it.",
    );
    this.#commit('Renumber the ISP', 'devices/edge1.yaml', 'remote_as: 64511', 'remote_as: 64510');
    await this.#sync();
    this.#expect('edge1', 'failed', 'health');
    await this.#revert();
    this.#expect('edge1', 'in_sync');
  }

  async #brokenPath(): Promise<void> {
    await this.#narrator.chapter('The network judges a change');
    this.#narrator.say(
      'This typo keeps every session up, and leaf2 looks well. But its neighbours lose the way to it. Nobody wrote a test for that: netkeel asks them.',
    );
    this.#commit(
      "Tidy leaf2's networks",
      'devices/leaf2.yaml',
      'networks: [203.0.113.12/32]',
      'networks: [203.0.113.21/32]',
    );
    await this.#sync();
    this.#expect('leaf2', 'failed', 'health');
    await this.#revert();
    this.#expect('leaf2', 'in_sync');
  }

  async #logbook(): Promise<void> {
    await this.#narrator.chapter('The record, in Git');
    this.#narrator.say(
      'netkeel writes a branch of its own. Each tag holds the configurations from before a rollout, for `netkeel rollback`.',
    );
    this.#git('log', '--oneline', 'netkeel/state');
    this.#git('tag');
  }

  #commit(message: string, file: string, old: string, replacement: string): void {
    this.#sandbox.replace(file, old, replacement);
    const hunks = this.#sandbox.git('diff', '--unified=1').replace(/^[^]*?\n@@.*\n/, '');
    this.#sandbox.git('commit', '--all', '--message', message);
    this.#narrator.command(`git commit -m "${message}" ${file}`, hunks);
  }

  async #revert(): Promise<void> {
    this.#sandbox.git('revert', '--no-edit', 'HEAD');
    this.#narrator.command('git revert HEAD');
    await this.#sync();
  }

  #git(...args: string[]): void {
    this.#narrator.command(`git ${args.join(' ')}`, this.#sandbox.git(...args));
  }

  async #plan(): Promise<void> {
    this.#narrator.command('netkeel plan');
    await this.#reconciler.load();
    await this.#reconciler.check(this.#reconciler.select());
    this.#narrator.devices(this.#reconciler.reports());
  }

  async #sync(): Promise<void> {
    const { events } = this.#reconciler;
    const writes: string[] = [];
    const note = ({ device, result, changes }: ReconcilerEvents['changed'][0]): void => {
      if (result !== 'applied') return;
      writes.push(`${device}: ${counted(changes.length, 'change')} made, proved and saved`);
    };
    events.on('changed', note);
    await this.#reconciler.load();
    await this.#reconciler.pass().finally(() => events.off('changed', note));
    this.#narrator.command('netkeel sync', writes.join('\n'));
    this.#narrator.devices(this.#reconciler.reports());
  }

  #expect(name: string, status: Status, reason?: Reason): void {
    const [report] = this.#reconciler.reports([name]);
    if (report?.status === status && report.reason === reason) return;
    throw new NetkeelError(
      'internal',
      `The tour expected ${name} to be ${status}, and it is ${report?.status ?? 'missing'}. If you have edited inventory/, undo that.`,
    );
  }
}
