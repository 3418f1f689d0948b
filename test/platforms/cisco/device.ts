import { expect } from 'vitest';
import { Chassis } from '../../../src/demo/devices/chassis.ts';
import { Router } from '../../../src/demo/devices/cli/router.ts';
import { EOS } from '../../../src/demo/devices/eos/dialect.ts';
import { IOS } from '../../../src/demo/devices/ios/dialect.ts';
import { NXOS } from '../../../src/demo/devices/nxos/dialect.ts';
import { platformNamed } from '../../../src/platforms/registry.ts';
import { pathOf } from '../../../src/tree/change.ts';
import { diff } from '../../../src/tree/diff.ts';
import type { Tree } from '../../../src/tree/node.ts';
import { printedLines } from './printed.ts';

const SOFTWARE = { ios: IOS, eos: EOS, nxos: NXOS };

export type Vendor = keyof typeof SOFTWARE;

/** A simulated device, which shares no rule with the language under test. */
export function simulated(platform: Vendor, config?: string) {
  const options = { platform, name: 'r1', username: 'netops', password: 'example-pass' };
  const router = new Router(
    new Chassis({ ...options, ...(config && { config }) }),
    SOFTWARE[platform],
  );
  const language = platformNamed(platform).language();
  // Devices store secrets in forms of their own; whether those match is tested elsewhere.
  const parse = (text: string, live?: Tree) =>
    language.parse(
      language.conceal(text, () => 'example-key'),
      live,
    );
  const differences = (text: string) => {
    const live = parse(router.running());
    return diff({ live, wanted: { tree: parse(text, live), exclusive: () => true } }).map(
      (change) => `${change.action} ${pathOf(change).join(' > ')}`,
    );
  };
  const send = (commands: readonly string[]) =>
    expect(() => router.edit(commands.join('\n'), 'netops'), commands.join('\n')).not.toThrow();

  /** Brings the device to exactly this configuration, and returns the way back. */
  function become(text: string) {
    const original = router.running();
    const live = parse(original);
    const { commands, undo } = language.commandsFor(live, parse(text, live));
    send(commands);
    expect(differences(text), commands.join('\n')).toEqual([]);
    return () => {
      send(undo);
      expect(differences(original), undo.join('\n')).toEqual([]);
      // The rules cannot be the only judge, since they do not see what they ignore.
      expect(printedLines(router.running()), undo.join('\n')).toEqual(printedLines(original));
    };
  }
  return { running: () => router.running(), become };
}
