import type { Device } from '../../intent/inventory.ts';
import type { DeviceState } from '../state/device-state.ts';
import type { DeviceRecord } from '../state/record.ts';

/** Forgets every count of tries in a row. */
export const NO_TRIES = {
  interruptions: undefined,
  skips: undefined,
  backoff: undefined,
  retry: undefined,
} as const;

/** For the life cycle alone: everything else changes a record through an event. */
export function withState(record: DeviceRecord, state: Partial<DeviceState>): DeviceRecord {
  return { ...record, state: { ...record.state, ...state } };
}

export function withoutClaim(record: DeviceRecord): DeviceRecord {
  return { ...withState(record, { claim: undefined }), pending: undefined, footprint: undefined };
}

/** The record to start from: the stored one, less what no longer speaks of this device. */
export function recordFor(device: Device, stored: DeviceRecord | undefined): DeviceRecord {
  const { platform, mode, host, port } = device;
  const via = device.via && `${device.via.host}:${device.via.port}`;
  const state = stored?.state;
  const host_key = state?.host === host && state?.port === port ? state.host_key : undefined;
  const access = { platform, mode, host, port, host_key, via };
  if (stored && (stored.isSetAside || stored.state.platform === platform)) {
    const via_host_key = state?.via === via ? state?.via_host_key : undefined;
    const readAt = stored.snapshot === undefined ? undefined : (state?.last_host ?? state?.host);
    const last_host = readAt === host ? undefined : readAt;
    return withState(stored, { ...access, via_host_key, last_host });
  }
  return {
    state: { status: 'unknown', ...access, gated: state?.gated },
    ownership: {},
    changes: [],
    diff: '',
  };
}
