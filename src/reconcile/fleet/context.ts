import type { EventEmitter } from 'node:events';
import type { LimitFunction } from 'p-limit';
import type { Repository } from '../../git/repository.ts';
import type { Clock } from '../../shared/clock.ts';
import type { DeviceWork } from '../device/work.ts';
import type { Prometheus } from '../../transport/prometheus.ts';
import type { ReconcilerEvents } from '../report.ts';
import type { Source } from '../source/source.ts';
import type { StateStore } from '../state/store.ts';
import type { Fleet } from './fleet.ts';

/** What the steps of reconciling share. */
export interface Context {
  readonly fleet: Fleet;
  readonly store: StateStore;
  readonly source: Source;
  /** The repository of the source; none for a working folder. */
  readonly origin?: Repository | undefined;
  readonly work: DeviceWork;
  readonly events: EventEmitter<ReconcilerEvents>;
  readonly clock: Clock;
  /** How many devices are worked on side by side. */
  readonly concurrency: number;
  /** Keeps the writes of all rollouts together within `concurrency`. */
  readonly writeSlots: LimitFunction;
  /** Half of the lower cap on connections. */
  readonly mostWrites?: number | undefined;
  /** Runs one batch of judged steps at a time, so that no baseline sees an unconfirmed change. */
  readonly judging: LimitFunction;
  readonly prometheus?: Prometheus | undefined;
  /** Once aborted, no new write starts. */
  readonly stopping: AbortSignal;
  /** Runs a Git operation, and announces how it went. */
  git<Result>(operation: 'fetch' | 'push', run: () => Promise<Result>): Promise<Result>;
  /** Catches up with the source and the state branch. False if Git fails. */
  poll(): Promise<boolean>;
  /** Pushes the commits that are queued. False if Git fails; nothing is lost. */
  flush(): Promise<boolean>;
}
