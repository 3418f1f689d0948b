import type { Data } from '../../intent/edit/data.ts';
import type { YangModules } from '../../intent/inventory.ts';
import { EMPTY, type Node, nodeAt, type Tree } from '../../tree/node.ts';
import { defined, type Importer, nonEmpty, numeric, someOf } from '../importer.ts';
import { FAMILIES, INTERFACES, ROUTING, SYSTEM } from './ietf.ts';
import { type Model, type Site, splitKeys } from './model.ts';
import { GENERATED } from './ownership.ts';
import { Schemas } from './schemas.ts';
import { typeByName } from './topics.ts';

const schemas = new Schemas();

export function netconfImporter(schema: string | undefined, modules: YangModules): Importer {
  const model = schemas.model(schema, modules);
  return {
    guess,
    yang: (tree) => membersOf(model, model.root, tree),
    omits(lineage) {
      let site = model.root;
      let isEntry = false;
      for (const { key } of lineage) {
        if (!isEntry) site = model.child(site, key);
        isEntry = !isEntry && site.node?.kind.endsWith('list') === true;
        const why = whyOmitted(site);
        if (why) return { what: site.path, why };
      }
      return undefined;
    },
  };
}

function whyOmitted({ path, node }: Site): string | undefined {
  if (GENERATED.has(path)) {
    return 'A mistake in access rules locks everyone out, so declare them by hand.';
  }
  if (node?.kind === 'anydata') return 'Its YANG module does not say what it holds.';
  if (node) return undefined;
  return 'Without its YANG module, data cannot be compared. Put the modules in yang/, or import from a device that gives them out.';
}

function membersOf(model: Model, parent: Site, tree: Tree): Data {
  const members = [...tree.values()].map((node) => {
    const site = model.child(parent, node.key);
    return [site.name, whyOmitted(site) ? undefined : valueOf(model, site, node)] as const;
  });
  return defined(Object.fromEntries(members));
}

function valueOf(model: Model, site: Site, node: Node): unknown {
  const entries = [...node.children.values()];
  switch (site.node?.kind) {
    case 'container': {
      const members = membersOf(model, site, node.children);
      return node.kind === 'implied' ? someOf(members) : members;
    }
    case 'list':
      return nonEmpty(entries.map((entry) => entryOf(model, site, entry)));
    case 'leaf-list':
      return nonEmpty(entries.map(({ key }) => typed(site, key)));
    default:
      if (node.isDefault) return undefined;
      return node.value === undefined ? [null] : typed(site, node.value);
  }
}

function entryOf(model: Model, site: Site, entry: Node): Data {
  const names = site.node?.keys ?? [];
  const values = splitKeys(entry.key, names.length);
  const keys = names.map(
    (name, at) => [name, typed(model.child(site, name), values[at] ?? '')] as const,
  );
  return { ...Object.fromEntries(keys), ...membersOf(model, site, entry.children) };
}

function typed({ node }: Site, value: string): unknown {
  if (node?.types?.includes('boolean') && /^(?:true|false)$/.test(value)) return value === 'true';
  return node?.types?.includes('integer') ? numeric(value) : inParts(value);
}

/** YAML can name a secret only as a whole value, so text around one becomes a list of parts. */
function inParts(value: string): string | string[] {
  const parts = value.split(/(\(secret:[a-z0-9_]+\))/).filter((part) => part !== '');
  return parts.length > 1 ? parts : value;
}

function guess(tree: Tree): Data {
  const system = tree.get(SYSTEM);
  const servers = (service: string): readonly string[] | undefined =>
    nonEmpty(under(system, service, 'server').map(({ key }) => key));
  const ports = under(tree.get(INTERFACES), 'interface');
  const search = under(system, 'dns-resolver', 'search');
  return defined({
    hostname: leaf(system, 'hostname'),
    dns: someOf({
      domain: search.length === 1 ? search[0]?.key : undefined,
      servers: servers('dns-resolver'),
    }),
    ntp: someOf({ servers: servers('ntp') }),
    interfaces: someOf(Object.fromEntries(ports.map((port) => [port.key, interfaceOf(port)]))),
    static_routes: nonEmpty(staticRoutes(tree.get(ROUTING))),
  });
}

function interfaceOf(port: Node): Data {
  const type = leaf(port, 'type')?.replace(/^iana-if-type:/, '');
  const enabled = leaf(port, 'enabled');
  const addresses = FAMILIES.flatMap((family) => under(port, family.addresses, 'address'));
  return defined({
    description: leaf(port, 'description'),
    type: type === typeByName(port.key) ? undefined : type,
    enabled: enabled === undefined ? undefined : enabled === 'true',
    addresses: nonEmpty(addresses.map((it) => `${it.key}/${leaf(it, 'prefix-length')}`)),
    mtu: numeric(FAMILIES.map((family) => leaf(port, family.addresses, 'mtu')).find(Boolean)),
  });
}

function staticRoutes(routing: Node | undefined): Data[] {
  const routes = under(routing, 'control-plane-protocols', 'control-plane-protocol').flatMap(
    (protocol) => FAMILIES.flatMap((it) => under(protocol, 'static-routes', it.routes, 'route')),
  );
  return routes.flatMap((route) => {
    const hop = route.children.get('next-hop');
    const hops = [hop, ...under(hop, 'next-hop-list', 'next-hop')].flatMap(
      (it) =>
        leaf(it, 'next-hop-address') ??
        leaf(it, 'outgoing-interface') ??
        leaf(it, 'special-next-hop') ??
        [],
    );
    return hops.map((next_hop) => ({ prefix: route.key, next_hop }));
  });
}

function under(node: Node | undefined, ...path: string[]): Node[] {
  return [...(nodeAt(node?.children ?? EMPTY, path)?.children.values() ?? [])];
}

function leaf(node: Node | undefined, ...path: string[]): string | undefined {
  return nodeAt(node?.children ?? EMPTY, path)?.value;
}
