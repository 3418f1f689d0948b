/** Where a device departs from RFC 6241, or leaves to its own RPCs what the RFC does not cover. */
export interface Quirks {
  /** The RPC that saves the configuration, in place of `copy-config` to startup. */
  readonly save?: string;
  /** What to configure so that the device offers a confirmed commit. */
  readonly timerRemedy?: string;
  /** Whether running can be locked beside the candidate. */
  readonly locksRunning: boolean;
  /** Whether the candidate that a session reads is the one that others edit. */
  readonly sharesCandidate: boolean;
  /** How often to ask for a lock that no session holds: the device may hold it for moments. */
  readonly lockAttempts: number;
  /** Whether ietf-ip takes only `netmask` for an IPv4 address. */
  readonly needsNetmask: boolean;
  readonly notifies: boolean;
  /** Whether a request that arrives together with the hello may go unanswered. */
  readonly needsWaking: boolean;
  /** Whether the candidate may be validated before the commit, which validates it in any case. */
  readonly validates: boolean;
  /** Whether `insert` attributes take effect. Unless they do, the order is read back and mended. */
  readonly inserts: 'yes' | 'no' | 'perhaps';
  /** The tag of an error with which the device may answer a confirmation that took effect. */
  readonly confirmsDespite?: string;
}

/** For an unknown server. Each value does no harm where it is not needed, and costs only time. */
const CAREFUL: Quirks = {
  locksRunning: true,
  sharesCandidate: true,
  lockAttempts: 5,
  needsNetmask: false,
  notifies: true,
  needsWaking: true,
  // After a validate, netconfd answers a commit with ok and commits nothing.
  validates: false,
  inserts: 'perhaps',
};

/** What the vendors' own clients rely on. */
const VENDOR = { lockAttempts: 1, needsWaking: false, validates: true, inserts: 'yes' } as const;

/** By the start of a capability that only that system announces. */
const SYSTEMS: readonly (Partial<Quirks> & { readonly capabilities: readonly string[] })[] = [
  {
    // IOS-XE locks running while it takes in what was typed at the CLI.
    capabilities: ['http://cisco.com/ns/yang/Cisco-IOS-XE-', 'http://cisco.com/yang/cisco-ia'],
    ...VENDOR,
    save: '<save-config xmlns="http://cisco.com/yang/cisco-ia"/>',
    timerRemedy: 'configure "netconf-yang feature candidate-datastore"',
    lockAttempts: 5,
    needsNetmask: true,
  },
  {
    // IOS-XR gives each session a candidate of its own, and every commit is saved.
    capabilities: ['http://cisco.com/ns/yang/Cisco-IOS-XR-'],
    ...VENDOR,
    locksRunning: false,
    sharesCandidate: false,
  },
  {
    // NX-OS fills the candidate only once it is locked or edited.
    capabilities: ['http://cisco.com/ns/yang/cisco-nx-os-device'],
    ...VENDOR,
    save: '<copy_running_config_src xmlns="http://cisco.com/ns/yang/cisco-nx-os-device"><startup-config/></copy_running_config_src>',
    sharesCandidate: false,
  },
  {
    // On SR OS one lock covers both datastores.
    capabilities: ['urn:nokia.com:sros:', 'urn:alcatel-lucent.com:sros:'],
    ...VENDOR,
    timerRemedy: 'switch the device to model-driven configuration mode',
    locksRunning: false,
  },
  {
    // SR Linux has no notifications, and writes running only through a commit.
    capabilities: ['urn:nokia.com:srlinux:', 'urn:srl_nokia'],
    ...VENDOR,
    locksRunning: false,
    notifies: false,
  },
  {
    // netconfd never locks a datastore by itself, and only appends to a list.
    capabilities: ['http://yuma123.org/ns/'],
    lockAttempts: 1,
    inserts: 'no',
    // It says so once a leaf-list has been reordered.
    confirmsDespite: 'data-exists',
  },
];

export function quirksOf(announced: readonly string[]): Quirks {
  const system = SYSTEMS.find(({ capabilities }) =>
    capabilities.some((start) => announced.some((capability) => capability.startsWith(start))),
  );
  return { ...CAREFUL, ...system };
}
