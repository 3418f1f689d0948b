import { platformNamed } from '../../../src/platforms/registry.ts';
import { apply } from '../../../src/tree/apply.ts';
import { diff } from '../../../src/tree/diff.ts';
import { editBetween } from '../../support/text.ts';
import type { Vendor } from './device.ts';

/** `p > a; b >> c | q` is the sections `p` and `q`, with `a` and `b` in `p`, and `c` in `b`. */
export function expand(short: string): string {
  return short
    .replaceAll(' | ', '\n')
    .replaceAll(' >> ', '\n  ')
    .replaceAll(/ > |; /g, '\n ');
}

function inOneLine(commands: readonly string[]): string {
  return commands
    .map((line) => line.trim())
    .filter((line) => !line.startsWith('exit'))
    .join('; ');
}

/** The commands between two complete configurations, and their undo. */
export function edit(vendor: Vendor, running: string, wanted: string) {
  const { commands, undo } = editBetween(
    platformNamed(vendor).language(),
    expand(running),
    expand(wanted),
  );
  return { commands: inOneLine(commands), undo: inOneLine(undo) };
}

/** The commands for a device that netkeel shares with others. */
export function plan(
  vendor: Vendor,
  { running, wanted, owned = '' }: { running: string; wanted: string; owned?: string },
) {
  const language = platformNamed(vendor).language();
  const live = language.parse(expand(running));
  const [tree, before] = [wanted, owned].map((text) => language.parse(expand(text), live));
  return inOneLine(
    language.commandsFor(live, apply(live, diff({ live, wanted: { tree }, owned: before })))
      .commands,
  );
}
