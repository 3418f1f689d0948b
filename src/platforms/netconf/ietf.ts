import {
  NO_SCHEMA,
  type Schema,
  type SchemaNode,
  type SchemaNodes,
  type ValueType,
} from './yang/schema.ts';

export const SYSTEM = 'ietf-system:system';
export const INTERFACES = 'ietf-interfaces:interfaces';
export const ROUTING = 'ietf-routing:routing';

/** The name of each address family's container, in an interface and among the static routes. */
export const FAMILIES = [
  { bits: 32, addresses: 'ietf-ip:ipv4', routes: 'ietf-ipv4-unicast-routing:ipv4' },
  { bits: 128, addresses: 'ietf-ip:ipv6', routes: 'ietf-ipv6-unicast-routing:ipv6' },
] as const;

const text: SchemaNode = { kind: 'leaf' };
const leaf = (type: ValueType, value?: string): SchemaNode => ({
  kind: 'leaf',
  types: [type],
  default: value,
});
const required = (node: SchemaNode): SchemaNode => ({ ...node, required: true });
const container = (children: SchemaNodes): SchemaNode => ({ kind: 'container', children });
const presence = (children: SchemaNodes): SchemaNode => ({
  ...container(children),
  presence: true,
});
const list = (keys: string, children: SchemaNodes): SchemaNode => ({
  kind: 'list',
  keys: keys.split(' '),
  children,
});
const ordered = (node: SchemaNode): SchemaNode => ({ ...node, ordered: true });

/** A choice, as the members of each of its cases. */
function choice(name: string, ...cases: SchemaNodes[]): SchemaNodes {
  const members = cases.flatMap((nodes, index) =>
    Object.entries(nodes).map(([member, node]): [string, SchemaNode] => [
      member,
      { ...node, cases: { [name]: `${index}` } },
    ]),
  );
  return Object.fromEntries(members);
}

const ip = leaf('ip');
const retries = container({ timeout: leaf('integer', '5'), attempts: leaf('integer', '2') });

const system = container({
  contact: text,
  hostname: text,
  location: text,
  clock: container(
    choice('timezone', { 'timezone-name': text }, { 'timezone-utc-offset': leaf('integer') }),
  ),
  ntp: presence({
    enabled: leaf('boolean', 'true'),
    server: list('name', {
      name: text,
      udp: container({ address: ip, port: leaf('integer', '123') }),
      'association-type': { ...text, default: 'server' },
      iburst: leaf('boolean', 'false'),
      prefer: leaf('boolean', 'false'),
    }),
  }),
  'dns-resolver': container({
    search: ordered({ kind: 'leaf-list' }),
    server: ordered(
      list('name', {
        name: text,
        'udp-and-tcp': container({ address: ip, port: leaf('integer', '53') }),
      }),
    ),
    options: retries,
  }),
  radius: container({
    server: ordered(
      list('name', {
        name: text,
        udp: container({
          address: ip,
          'authentication-port': leaf('integer', '1812'),
          'shared-secret': text,
        }),
        'authentication-type': leaf('identity', 'ietf-system:radius-pap'),
      }),
    ),
    options: retries,
  }),
  authentication: container({
    'user-authentication-order': ordered({ kind: 'leaf-list', types: ['identity'] }),
    user: list('name', {
      name: text,
      password: leaf('crypt-hash'),
      'authorized-key': list('name', {
        name: text,
        algorithm: required(text),
        'key-data': required(leaf('binary')),
      }),
    }),
  }),
});

const eitherFamily = {
  enabled: leaf('boolean', 'true'),
  forwarding: leaf('boolean', 'false'),
  mtu: leaf('integer'),
};
const neighbors = (address: SchemaNode): SchemaNode =>
  list('ip', { ip: address, 'link-layer-address': required(leaf('hex')) });

const interfaces = container({
  interface: list('name', {
    name: text,
    description: text,
    type: required(leaf('identity')),
    enabled: leaf('boolean', 'true'),
    'link-up-down-trap-enable': text,
    'ietf-ip:ipv4': presence({
      ...eitherFamily,
      address: list('ip', { ip: text, 'prefix-length': leaf('integer'), netmask: text }),
      neighbor: neighbors(text),
    }),
    'ietf-ip:ipv6': presence({
      ...eitherFamily,
      address: list('ip', { ip, 'prefix-length': required(leaf('integer')) }),
      neighbor: neighbors(ip),
      'dup-addr-detect-transmits': leaf('integer', '1'),
      autoconf: container({
        'create-global-addresses': leaf('boolean', 'true'),
        'create-temporary-addresses': leaf('boolean', 'false'),
        'temporary-valid-lifetime': leaf('integer', '604800'),
        'temporary-preferred-lifetime': leaf('integer', '86400'),
      }),
    }),
  }),
});

function routes(address: SchemaNode): SchemaNode {
  const hop = { 'outgoing-interface': text, 'next-hop-address': address };
  return container({
    route: list('destination-prefix', {
      'destination-prefix': address,
      description: text,
      'next-hop': container(
        choice(
          'options',
          hop,
          { 'special-next-hop': text },
          { 'next-hop-list': container({ 'next-hop': list('index', { index: text, ...hop }) }) },
        ),
      ),
    }),
  });
}

const routing = container({
  'router-id': text,
  'control-plane-protocols': container({
    'control-plane-protocol': list('type name', {
      type: leaf('identity'),
      name: text,
      description: text,
      'static-routes': container({
        'ietf-ipv4-unicast-routing:ipv4': routes(text),
        'ietf-ipv6-unicast-routing:ipv6': routes(ip),
      }),
    }),
  }),
  ribs: container({
    rib: list('name', { name: text, 'address-family': leaf('identity'), description: text }),
  }),
});

export const IETF_MODULES: ReadonlySet<string> = new Set([
  'ietf-system',
  'ietf-interfaces',
  'ietf-ip',
  'ietf-routing',
  'ietf-ipv4-unicast-routing',
  'ietf-ipv6-unicast-routing',
]);

/**
 * The models behind the topics, so that those need nothing from the device. Their configuration is
 * the same in the first revisions (RFC 7223, 7277, 8022) and the NMDA ones (RFC 8343, 8344, 8349).
 */
export const IETF_SCHEMA: Schema = {
  ...NO_SCHEMA,
  nodes: { [SYSTEM]: system, [INTERFACES]: interfaces, [ROUTING]: routing },
};
