import { expect } from 'vitest';
import { frr } from '../../../src/platforms/frr/index.ts';
import type { Edit } from '../../../src/platforms/platform.ts';
import { VTYSH } from '../../../src/platforms/frr/session/vtysh.ts';
import { connect } from '../../../src/transport/ssh.ts';
import { Terminal } from '../../../src/transport/terminal/terminal.ts';
import { pathOf } from '../../../src/tree/change.ts';
import { difference } from '../../../src/tree/diff.ts';
import type { Tree } from '../../../src/tree/node.ts';
import type { Frr } from '../../support/lab/index.ts';

export const language = frr.language();

/** Changes a router through netkeel's own session, and judges it by what a second login sees. */
export async function manage(router: Frr) {
  const session = await frr.connect(router.target, {});
  // Starting vtysh takes far longer than asking it.
  const observer = await connect(router.target);
  const vtysh = await Terminal.open(await observer.shell('vtysh'), VTYSH);
  await vtysh.attempt('no terminal paginate');
  const read = async () => language.parse(await vtysh.read('show running-config'));
  let live = await read();
  let transaction = await session.begin('test');

  async function expectToHold(wanted: Tree, after: readonly string[]) {
    live = await read();
    const left = difference(live, wanted)
      .filter(({ from, to }) => to !== undefined || !from?.generated)
      .map((it) => `${pathOf(it).join(' > ')}: ${it.action} ${it.from?.value} to ${it.to?.value}`);
    expect(left, `${left.join('; ')} is left after ${after.join(';')}`).toEqual([]);
  }

  async function send(edit: Edit, timerSeconds?: number) {
    try {
      await transaction.apply(edit, { timerSeconds, reveal: (text) => text });
    } catch (error) {
      live = await read();
      throw error;
    }
  }

  /** Sends the first commands of the way to a configuration, and has the timer take them back. */
  async function breakOff(text: string, share: number) {
    const before = live;
    const { commands, undo } = language.commandsFor(live, language.parse(text, live));
    const part = commands.slice(0, Math.ceil(commands.length * share));
    await send({ commands: part, undo }, 600);
    await transaction.abort();
    await transaction.release();
    transaction = await session.begin('test');
    await expectToHold(before, [...part, 'THE UNDO', ...undo]);
  }

  /** Brings the router to a complete configuration, and gives the way back. */
  async function moveTo(text: string) {
    const before = live;
    const wanted = language.parse(text, live);
    const { commands, undo } = language.commandsFor(live, wanted);
    await send({ commands, undo });
    await expectToHold(wanted, commands);

    async function takeBack() {
      await send({ commands: undo, undo: commands });
      await expectToHold(before, undo);
    }
    return { commands, takeBack };
  }

  const close = () => Promise.all([session.close(), observer.close()]);
  return { session, close, moveTo, breakOff };
}
