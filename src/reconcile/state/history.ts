import { type CommitMessage, parseMessage } from './logbook.ts';
import type { StateStore } from './store.ts';

export interface HistoryPage extends CommitMessage {
  /** The commit on the state branch. */
  readonly commit: string;
  readonly time: Date;
}

/** The state branch's commits, newest first; with a device, those that speak of it. */
export async function* history(store: StateStore, device?: string): AsyncGenerator<HistoryPage> {
  if (!store.repository || store.tip === undefined) return;
  for await (const { id, time, message } of store.repository.log(store.tip)) {
    const page = parseMessage(message);
    const entries = page.entries.filter((entry) => device === undefined || entry.device === device);
    if (device === undefined || entries.length > 0) yield { ...page, entries, commit: id, time };
  }
}
