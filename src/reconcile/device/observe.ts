import type { Session } from '../../platforms/platform.ts';
import { KeyedMutex } from '../../shared/keyed-mutex.ts';
import type { Sessions } from './sessions.ts';
import type { Observation, ObserveJob, Questions } from './work.ts';

/** What a `show` printed never leaves this function, since it may hold anything. */
export async function ask(session: Session, questions: Questions): Promise<Observation> {
  const { witness } = session;
  const { routes = [], pings = [], shows = [] } = questions;
  const health = questions.health ? await session.health() : undefined;
  const neighbors = questions.neighbors ? await witness?.neighbors() : undefined;
  const found = routes.length > 0 ? await witness?.routes(routes) : [];
  const replies = pings.length > 0 ? await witness?.ping(pings) : [];
  const matched: (boolean | null)[] = [];
  for (const { text, contains } of shows) {
    matched.push((await witness?.show(text))?.includes(contains) ?? null);
  }
  return {
    status: 'reached',
    health,
    neighbors,
    routes: routes.map((_query, index) => found?.[index] ?? null),
    pings: pings.map((_request, index) => replies?.[index] ?? null),
    shows: matched,
  };
}

/** A second login to a device that is being changed, so that no question can disturb the first. */
export class SpareLogin {
  readonly #sessions: Sessions;
  readonly #mutex = new KeyedMutex();
  #session: Session | undefined;

  constructor(sessions: Sessions) {
    this.#sessions = sessions;
  }

  ask({ questions, ...job }: ObserveJob): Promise<Observation> {
    return this.#mutex.take(job.device.name, async () => {
      if (questions.newLogin || !this.#session?.link.isOpen) await this.#close();
      this.#session ??= await this.#sessions.fresh(job);
      return ask(this.#session, questions);
    });
  }

  /** Logs out once the questions under way are answered. */
  close(device: string): void {
    void this.#mutex.take(device, () => this.#close());
  }

  async #close(): Promise<void> {
    const session = this.#session;
    this.#session = undefined;
    await session?.close();
  }
}
