import pLimit from 'p-limit';
import type { Device } from '../../intent/inventory.ts';
import type { Context } from '../fleet/context.ts';
import { obstaclesTo } from '../lifecycle/decide.ts';
import { declaring, kindOf } from '../lifecycle/facts.ts';
import type { Candidate } from '../rollout/claims.ts';
import { intentFingerprint } from '../state/record.ts';

/** Finds drift from the intent that a device last took, while a newer one waits for approval. */
export class ApprovedIntents {
  readonly #context: Context;
  readonly #known = new Map<string, { commit: string; device: Device | undefined }>();
  readonly #versions = new WeakMap<Candidate, string>();

  constructor(context: Context) {
    this.#context = context;
  }

  async corrections(names: readonly string[]): Promise<Candidate[]> {
    const { fleet, concurrency } = this.#context;
    const devices = names.flatMap((name) => fleet.device(name) ?? []);
    const approved: (Device | undefined)[] = [];
    for (const device of devices) approved.push(await this.#approved(device));
    const found = await pLimit(concurrency).map(devices, (device, index) =>
      this.#correction(device, approved[index]),
    );
    return found.flatMap((candidate) => candidate ?? []);
  }

  /** Those that nothing has outdated or holds since they were read. */
  stillDue(candidates: readonly Candidate[]): Candidate[] {
    const { fleet } = this.#context;
    return candidates.filter((candidate) => {
      const { device, read } = candidate;
      const isCurrent = this.#versions.get(candidate) === fleet.version(device.name);
      const obstacles = obstaclesTo(read, fleet.record(device), fleet.facts(device));
      return isCurrent && !fleet.isLocked(device.name) && obstacles.length === 0;
    });
  }

  async #correction(device: Device, approved: Device | undefined): Promise<Candidate | undefined> {
    const { fleet, work } = this.#context;
    const waiting = fleet.read(device.name);
    if (!approved || !waiting) return undefined;
    const version = fleet.version(device.name);
    const job = { ...fleet.jobFor(device), device: declaring(device, approved) };
    const read = await work.check(job);
    if (read.status !== 'reached' || read.changes.length === 0 || kindOf(read) === 'change') {
      return undefined;
    }
    const intent = intentFingerprint(waiting.intent);
    const candidate = { kind: 'correction', device, job, read, intent } as const;
    this.#versions.set(candidate, version);
    return candidate;
  }

  async #approved(device: Device): Promise<Device | undefined> {
    const { fleet, source } = this.#context;
    const { name } = device;
    const commit = fleet.record(device).state.revision;
    if (commit !== undefined && this.#known.get(name)?.commit !== commit) {
      const revision = await source.at(commit);
      this.#known.set(name, { commit, device: revision?.inventory.devices.get(name) });
    }
    return commit === undefined ? undefined : this.#known.get(name)?.device;
  }
}
