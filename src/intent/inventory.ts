import type { Position, Problem } from '../shared/problem.ts';
import type { Topics } from './schema/topics.ts';

export type { AclEntry, PortRange, PrefixListEntry, RouteMapEntry } from './schema/filters.ts';
export type { Interface, InterfaceOspf, Trunk, Vlan } from './schema/interfaces.ts';
export type { Bgp, Neighbor, Ospf, StaticRoute, Vrf } from './schema/routing.ts';
export type { Dns, Monitoring, Ntp, Snmp, Syslog } from './schema/system.ts';
export type { TopicName, Topics, YangValue } from './schema/topics.ts';

export const PLATFORM_NAMES = ['netconf', 'frr', 'ios', 'nxos', 'eos', 'junos'] as const;
export type PlatformName = (typeof PLATFORM_NAMES)[number];

/** Each credential is a placeholder: `(secret:NAME)`. */
export interface Login {
  readonly username: string;
  readonly password?: string | undefined;
  readonly key?: string | undefined;
  readonly passphrase?: string | undefined;
  readonly enable?: string | undefined;
}

export interface JumpHost {
  readonly host: string;
  readonly port: number;
  readonly login: Login;
  readonly host_key?: string | undefined;
}

/** One device with its layers merged and its templates rendered. Plain JSON, secrets by name. */
export interface Device {
  readonly name: string;
  readonly platform: PlatformName;
  /** `host` and `login` may be missing only while the device is not enforced. */
  readonly host?: string | undefined;
  readonly port: number;
  readonly login?: Login | undefined;
  readonly via?: JumpHost | undefined;
  readonly legacy_ssh: boolean;
  readonly host_key?: string | undefined;
  /** `all`, then those that it lists. */
  readonly groups: readonly string[];
  readonly zone?: string | undefined;
  readonly mode: 'observe' | 'enforce' | 'off';
  readonly on_drift: 'correct' | 'report' | 'propose';
  /** Absent for `remove`, so that a device without the key has the fingerprint that it always had. */
  readonly on_delete?: 'keep' | undefined;
  readonly exclusive: readonly string[] | 'all';
  readonly require_timer: boolean;
  readonly paths?: { readonly ignore: readonly string[] } | undefined;
  readonly topics: Topics;
  /** Native text, a piece for each `cli` key and `.cfg` file, in the order of the layers. */
  readonly native: readonly string[];
  /** The policy's patterns, if it has any. They travel with the device to wherever it is read. */
  readonly secrets?: SecretPatterns | undefined;
}

/** Lines that the net behind a platform's rules should also hide, and lines that it may leave. */
export interface SecretPatterns {
  readonly hide: readonly string[];
  readonly show: readonly string[];
}

/** A count, or a share of some total. */
export type Amount = { readonly count: number } | { readonly percent: number };

/** Something of the user's own that a change must not break. `from` is a name, a group or a glob. */
export type Probe =
  | { readonly from: string; readonly ping: string; readonly vrf?: string | undefined }
  | { readonly from: string; readonly route: string; readonly vrf?: string | undefined }
  | { readonly from: string; readonly prefixes: Amount }
  | { readonly from: string; readonly show: string; readonly contains: string }
  | { readonly prometheus: string };

export interface MaintenanceWindow {
  readonly start: string;
  readonly duration: number;
  readonly timezone: string;
  /** Empty for every device. */
  readonly groups: readonly string[];
}

/** `netkeel.yaml` with its defaults filled in. Durations are milliseconds. */
export interface Policy {
  readonly rollout: {
    readonly waves: readonly Amount[];
    readonly soak: number;
    readonly one_at_a_time: readonly string[];
    readonly approval: readonly string[];
    readonly confirm_timeout: number;
    readonly settle: number;
    readonly health_timeout: number;
    readonly paths: 'enforce' | 'report' | 'off';
    readonly max_step: number;
    readonly on_failure: 'stop' | 'rollback';
  };
  readonly guards: {
    readonly lockout: boolean;
    readonly max_removals: Amount;
    readonly max_corrections: number;
  };
  readonly probes: readonly Probe[];
  readonly windows: readonly MaintenanceWindow[];
  readonly host_keys: 'first_use' | 'strict';
  readonly secrets?: SecretPatterns | undefined;
  readonly templates?: { readonly order: 'sorted' | 'written' } | undefined;
}

/** The text of the modules in the inventory's `yang/` folder, by file name. */
export type YangModules = Readonly<Record<string, string>>;

/** A key of a device as the user writes it (`['interfaces', 'eth0', 'mtu']`), or a native line. */
export type Place =
  | { readonly path: readonly (string | number)[] }
  | { readonly piece: number; readonly line: number };

/** A problem that a platform finds in a device; the inventory knows its file and line. */
export type DeviceProblem = Pick<Problem, 'severity' | 'message'> & { readonly at: Place };

/** An address on an interface that is up, once the topics and native text are read together. */
export interface PortAddress {
  readonly port: string;
  readonly vrf: string;
  readonly cidr: string;
  /** Where native text names it, if it does. */
  readonly at?: Place | undefined;
  /** The configuration itself says that other devices hold it too. */
  readonly isShared?: boolean | undefined;
}

/** Takes all of a device's addresses. It is called only if native text may bear on them. */
export type SeeAddresses = (addresses: readonly PortAddress[]) => void;

/** What loading an inventory needs to know of a platform. */
export interface PlatformRules {
  readonly defaultPort: number;
  /** The device's own spelling: `et1` is `Ethernet1`. */
  interfaceName(name: string): string;
  /** What the platform cannot express or must never send, and literal secrets (warnings). */
  validate(device: Device, modules: YangModules, see?: SeeAddresses): DeviceProblem[];
  /** A line of a user's file with whatever this platform knows as a secret redacted. */
  redactLine(line: string, patterns?: SecretPatterns): string;
}

export interface Inventory {
  readonly policy: Policy;
  /** Sorted by name. */
  readonly devices: ReadonlyMap<string, Device>;
  readonly modules: YangModules;
  readonly warnings: readonly Problem[];
  locate(device: string, at: Place): Position;
}

/** The files of an inventory, by their `/`-separated path inside it. */
export interface InventoryFiles {
  /** The inventory's folder as messages should show it: empty, or `inventory/`. */
  readonly prefix: string;
  readonly files: ReadonlyMap<string, Uint8Array>;
}
