import { type CommitMessage, parseMessage } from './logbook.ts';
import type { StateStore } from './store.ts';

export interface HistoryPage extends CommitMessage {
  /** The commit on the state branch. */
  readonly commit: string;
  readonly time: Date;
}

/** The state branch's commits, newest first, as they were stored. */
export async function* history(store: StateStore): AsyncGenerator<HistoryPage> {
  if (!store.repository || store.tip === undefined) return;
  for await (const { id, time, message } of store.repository.log(store.tip)) {
    yield { ...parseMessage(message), commit: id, time };
  }
}
