import type { Reconciler } from '../reconcile/reconciler.ts';
import type { DeviceReport } from '../reconcile/report.ts';
import type { Protection } from '../reconcile/rollout/preview.ts';

/** What `plan` has to show, in any form. */
export interface NetworkPlan {
  readonly revision: string | undefined;
  readonly offline: boolean;
  readonly devices: readonly DeviceReport[];
  /** The devices that would take a change from Git, wave by wave. */
  readonly waves: readonly (readonly string[])[];
  /** The devices among those that would change together. */
  readonly steps: readonly (readonly string[])[];
  readonly protection: readonly Protection[];
  /** The devices that would only have drift corrected, which comes first. */
  readonly corrected: readonly string[];
  /** Offline, these are the reports of the last check. */
  readonly unreachable: readonly DeviceReport[];
}

export async function makePlan(
  reconciler: Reconciler,
  patterns: readonly string[],
  offline: boolean,
): Promise<NetworkPlan> {
  const names = reconciler.select(patterns);
  const recorded = reconciler.reports(names);
  await reconciler.check(names);
  const devices = reconciler.reports(names).map((report, at) =>
    // Comparing with a snapshot neither reads the device nor renews the snapshot.
    offline
      ? { ...report, checkedAt: undefined, snapshotTime: recorded[at]?.snapshotTime }
      : report,
  );

  const due = devices.filter(({ mode, status }) => mode === 'enforce' && status === 'out_of_sync');
  const hasChange = ({ changes }: DeviceReport): boolean =>
    changes.some(({ cause }) => cause === 'git');
  const { waves, protection } = reconciler.preview(due.map(({ name }) => name));
  return {
    revision: reconciler.revision.commit,
    offline,
    devices,
    waves: waves.map((wave) => wave.flat()),
    steps: waves.flat().filter((step) => step.length > 1),
    protection,
    corrected: due.filter((report) => !hasChange(report)).map(({ name }) => name),
    unreachable: (offline ? recorded : devices).filter(({ status }) => status === 'unreachable'),
  };
}
