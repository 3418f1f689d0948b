import type { EventEmitter } from 'node:events';
import { type DeviceReport, hasWarning, type ReconcilerEvents } from '../report.ts';
import { newDrift } from '../state/logbook.ts';
import type { DeviceRecord } from '../state/record.ts';

/** Turns what is new in a record into the events that feed the log, the metrics and the notices. */
export class Announcer {
  readonly #events: EventEmitter<ReconcilerEvents>;
  /** What this process has said of each device, which after a restart is not what is stored. */
  readonly #told = new Map<string, Pick<DeviceReport, 'status' | 'reason' | 'warnings'>>();

  constructor(events: EventEmitter<ReconcilerEvents>) {
    this.#events = events;
  }

  tell(before: DeviceRecord | undefined, after: DeviceRecord, report: DeviceReport): void {
    const { name: device, status, reason, warnings } = report;
    const stored = after.isSetAside ? undefined : before?.state;
    const told = this.#told.get(device) ?? { status: 'unknown', ...stored, warnings: [] };
    if (newDrift(before, after).length > 0) this.#events.emit('drift', report);
    // A rollback that is about to begin is no news yet.
    if (reason === 'rollback_due' && !after.state.rollback?.problem) return;

    this.#told.set(device, { status, reason, warnings });
    if (status !== told.status || reason !== told.reason) this.#events.emit('status', report);
    for (const { kind } of told.warnings.filter((it) => !hasWarning(report, it.kind))) {
      this.#events.emit('warning', { device, kind, message: undefined });
    }
    const said = told.warnings.map(({ message }) => message);
    for (const warning of warnings.filter(({ message }) => !said.includes(message))) {
      this.#events.emit('warning', { device, ...warning });
    }
  }

  forget(device: string): void {
    this.#told.delete(device);
  }
}
