import { z } from 'zod';
import { PLATFORM_NAMES } from '../inventory.ts';
import { vlanRanges } from './interfaces.ts';
import { addressOrPrefix } from './probes.ts';
import { choice, credential, flag, host, matching, name, port, setOf, text } from './scalars.ts';
import { topics } from './topics.ts';

const login = z
  .strictObject({
    username: text.describe('The account that netkeel logs in as.'),
    password: credential.optional().describe('Its password.'),
    key: credential.optional().describe('Its private SSH key.'),
    passphrase: credential.optional().describe("The key's passphrase."),
    enable: credential.optional().describe('The password for privileged mode.'),
  })
  .refine(
    ({ key, password }) => key !== undefined || password !== undefined,
    'needs key or password, as {secret: NAME}',
  );

const hostKey = matching(
  'a fingerprint as ssh-keygen -l prints it: SHA256: and 43 characters',
  /^SHA256:[A-Za-z\d+/]{43}$/,
);

const via = z.strictObject({
  host: host.describe("The jump host's address or name."),
  port: port.prefault(22).describe('Its SSH port.'),
  login: login.describe('How to log in to the jump host.'),
  host_key: hostKey.optional().describe("The jump host's fingerprint."),
});

export const CHECKS = [
  'duplicate_address',
  'overlapping_subnets',
  'foreign_subnet',
  'duplicate_router_id',
  'duplicate_host',
  'remote_as',
  'mtu',
  'references',
] as const;

const paths = z.strictObject({
  ignore: setOf(addressOrPrefix)
    .prefault([])
    .describe('Prefixes that a change may cut off. A default route stands only for itself.'),
});

const validation = z.strictObject({
  anycast: setOf(addressOrPrefix)
    .optional()
    .describe('Addresses, or prefixes of them, that several interfaces may share.'),
  on_device: z
    .strictObject({
      vlans: vlanRanges.optional().describe('VLAN numbers and ranges.'),
      vrfs: setOf(name).optional().describe('VRF names.'),
      acls: setOf(name).optional().describe('ACL names.'),
      prefix_lists: setOf(name).optional().describe('Prefix list names.'),
      route_maps: setOf(name).optional().describe('Route map names.'),
    })
    .optional()
    .describe('Objects that exist only on the device, and may be referred to.'),
  skip: setOf(choice(CHECKS)).optional().describe('Checks that leave this device out.'),
});

export const platform = choice(PLATFORM_NAMES);
export const groupNames = setOf(name);

/** A device with its layers merged. */
export const device = z.strictObject({
  platform: platform.describe('What the device runs.'),
  host: host.optional().describe('The management address or name.'),
  port: port.optional().describe('The SSH port: 830 for netconf and junos, else 22.'),
  groups: groupNames.prefault([]).describe('Groups to inherit from; a later one wins.'),
  login: login.optional().describe('How to log in.'),
  via: via.optional().describe('An SSH jump host.'),
  legacy_ssh: flag.prefault(false).describe('Allow SHA-1 key exchange and CBC ciphers.'),
  host_key: hostKey.optional().describe('Overrides the key pinned at first contact.'),
  zone: matching('a name of letters, digits, "-" and "_"', /^\w[\w-]{0,63}$/)
    .optional()
    .describe('Which workers reach the device.'),
  mode: choice(['observe', 'enforce', 'off'])
    .prefault('observe')
    .describe('observe reports and never writes; enforce corrects; off never connects.'),
  on_drift: choice(['correct', 'report', 'propose'])
    .prefault('correct')
    .describe('Undo a hand edit, hold the device, or hold it and push a branch that accepts it.'),
  on_delete: choice(['remove', 'keep'])
    .prefault('remove')
    .describe('Remove from the device what leaves Git, or keep it there and no longer own it.'),
  exclusive: setOf(text)
    .prefault([])
    .describe('Topics or native prefixes in which anything undeclared is drift; or all.'),
  require_timer: flag.prefault(true).describe('Write only where the device can undo by itself.'),
  paths: paths.optional().describe('Exceptions to the paths that judge a change.'),
  vars: z.record(z.string(), z.unknown()).prefault({}).describe('Variables for templates.'),
  validation: validation.prefault({}).describe('What looks like a mistake but is deliberate.'),
  ...topics.shape,
  cli: z.string().optional().describe('Native text for what the topics lack; a Jinja template.'),
});

export type Validation = z.output<typeof validation>;
export type CheckName = (typeof CHECKS)[number];
