import type { Device, Policy } from '../../intent/inventory.ts';
import { digest } from '../../shared/digest.ts';
import type { DeviceRead } from '../device/work.ts';
import type { RolloutKind } from '../report.ts';
import type { Pause } from '../state/controls.ts';
import type { DeviceRecord } from '../state/record.ts';

/** All that the life cycle knows besides a device's own record. */
export interface Facts {
  readonly device: Device;
  readonly policy: Policy;
  /** Changes with the device's intent and with the policy. */
  readonly declaration: string;
  /** The source commit in force. */
  readonly revision: string | undefined;
  readonly now: Date;
  /** When the claim in the record ends, in milliseconds since the epoch; 0 without one. */
  readonly claimEnd: number;
  readonly pause: Pause | undefined;
  /** Why no rollback point can be pushed. */
  readonly gitTrouble: string | undefined;
  readonly step: StepFacts | undefined;
  /** The kind of rollout that another device stops, by its failure or by being in doubt. */
  readonly stopOf: (device: string) => RolloutKind | undefined;
  /** A `one_at_a_time` partner that cannot be counted on. */
  readonly absentPartner: () => { name: string; group: string; claimed: boolean } | undefined;
  /** The tag of another instance's rollout that a change to this device must wait for. */
  readonly rolloutAhead: () => string | undefined;
}

/** The joint step that a device's plan is part of. */
export interface StepFacts {
  readonly members: readonly string[];
  /** The members that are held, failed or not read. */
  readonly held: readonly string[];
  readonly tooWide: string | undefined;
}

/** What the last check read, unless it failed or the intent has moved since. */
export function currentRead(
  { check }: DeviceRecord,
  { declaration }: Pick<Facts, 'declaration'>,
): DeviceRead | undefined {
  const result = check?.declaration === declaration ? check.result : undefined;
  return result?.status === 'reached' ? result : undefined;
}

export function kindOf({ changes }: Pick<DeviceRead, 'changes'>): 'change' | 'correction' {
  return changes.some(({ cause }) => cause === 'git') ? 'change' : 'correction';
}

export function isGated({ groups }: Device, { rollout }: Policy): boolean {
  return rollout.approval.some((group) => groups.includes(group));
}

/** Of what is declared for a device and where it goes, without how netkeel logs in or acts. */
export function configFingerprint(device: Device): string {
  const { platform, host, port, topics, native, exclusive, on_delete } = device;
  const declared = [platform, host, port, topics, native, exclusive];
  return digest(JSON.stringify(on_delete ? [...declared, on_delete] : declared));
}

/** A device as it is reached today, with the configuration that another commit declares for it. */
export function declaring(device: Device, other: Device): Device {
  const { topics, native, exclusive, on_delete } = other;
  return { ...device, topics, native, exclusive, on_delete };
}
