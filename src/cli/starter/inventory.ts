const POLICY = `version: 1

templates:
  order: written # a loop over a map follows the file, as in Ansible; without this, sorted keys

# How changes spread and when they are held. The values shown are the defaults.
rollout:
  waves: [1, 10%, 100%] # how many of the changing devices are done after each wave
  confirm_timeout: 2m # a change that netkeel cannot confirm undoes itself after this

guards:
  lockout: true # hold a change that would cut netkeel off
  max_removals: 30% # hold a change that removes more than this share of a device
`;

const ALL = `# What every device inherits. A device's own file overrides it.
login:
  username: netops
  # A secret stands here by name. Its value is a file of that name in --secrets DIR.
  # For a password, write instead: password: { secret: netops_password }
  key: { secret: netops_key }
`;

const EXAMPLE = `# One file for each device, named after it. Copy this one, then delete it.
platform: eos # netconf, frr, ios, nxos, eos or junos
host: 192.0.2.11
mode: off # off never connects; observe reports and never writes; enforce corrects

# \`netkeel import NAME\` writes the rest from the live device. Or declare it yourself:
# ntp:
#   servers: [192.0.2.123]
# interfaces:
#   Ethernet1: { description: Uplink, addresses: [198.51.100.1/31] }
`;

/** By their paths inside the inventory. */
export const INVENTORY_FILES: Readonly<Record<string, string>> = {
  'netkeel.yaml': POLICY,
  'groups/all.yaml': ALL,
  'devices/example.yaml': EXAMPLE,
};
