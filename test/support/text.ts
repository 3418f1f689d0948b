import type { Device } from '../../src/intent/inventory.ts';
import { topics } from '../../src/intent/schema/topics.ts';
import type { Language } from '../../src/platforms/platform.ts';

/** A device with these topics, as a user would write them, and native pieces. */
export function deviceWith(
  platform: Device['platform'],
  written: object,
  ...native: string[]
): Device {
  return {
    name: 'r1',
    platform,
    port: 22,
    legacy_ssh: false,
    groups: [],
    mode: 'enforce',
    on_drift: 'correct',
    exclusive: [],
    require_timer: true,
    topics: topics.parse(written),
    native,
  };
}

/** The edit between two complete configurations, without indentation. */
export function editBetween(language: Language, running: string, wanted: string) {
  const live = language.parse(running);
  const { commands, undo } = language.commandsFor(live, language.parse(wanted, live));
  return { commands: commands.map((line) => line.trim()), undo: undo.map((line) => line.trim()) };
}
