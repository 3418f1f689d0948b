import type { Intent, Ownership } from './work.ts';

/** Once an intent is written. What it removed stays netkeel's until the device has been saved. */
export function onceWritten({ owned, startup = owned }: Ownership, intent: Intent): Ownership {
  return {
    matched: intent,
    owned: intent.text,
    startup: startup === intent.text ? undefined : startup,
  };
}

export function onceSaved({ matched, owned }: Ownership): Ownership {
  return { matched, owned };
}
