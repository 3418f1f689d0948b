import type { Device, YangModules, YangValue } from '../../intent/inventory.ts';
import { NetkeelError } from '../../shared/errors.ts';
import type { Catalog } from './catalog.ts';
import { namespacesIn } from './document.ts';
import { IETF_MODULES } from './ietf.ts';
import { isObject } from './render.ts';
import type { Schemas } from './schemas.ts';
import { mergeSchemas, namespacesOf, own, splitName } from './yang/schema.ts';
import { writeSchema } from './yang/stored.ts';

export interface Need {
  readonly device: Device;
  readonly modules: YangModules;
  readonly known: string | undefined;
  /** A configuration whose every module is wanted. */
  readonly config: string | undefined;
}

/** The modules that name nodes in `yang:`, and the words that may name the module of an identity. */
interface Mentions {
  readonly inNames: Set<string>;
  readonly inValues: Set<string>;
}

export async function learn(
  schemas: Schemas,
  catalog: Catalog,
  need: Need,
): Promise<string | undefined> {
  const known = schemas.stored(need.known);
  const folder = schemas.folder(need.modules);
  const mentions = { inNames: new Set<string>(), inValues: new Set<string>() };
  collect(need.device.topics.yang ?? {}, mentions);
  const { exclusive } = need.device;
  if (exclusive !== 'all') {
    for (const scope of exclusive) mention(scope.split('/', 1).join(), mentions.inNames);
  }

  const isCurrent = (module: string): boolean => {
    const revision = own(known.complete, module);
    const announced = catalog.announced.get(module)?.revision || revision;
    return folder.sources.has(module) || (revision !== undefined && revision === announced);
  };
  const knownNamespaces = new Set(namespacesOf(known));
  const namespaces = new Set(
    namespacesIn(need.config ?? '').filter((it) => !knownNamespaces.has(it)),
  );
  const required = [...mentions.inNames].filter((module) => !isCurrent(module));
  const identities = [...mentions.inValues].filter(
    (word) => !folder.sources.has(word) && own(known.namespaces, word) === undefined,
  );
  const outdated = Object.keys(known.complete).filter((module) => !isCurrent(module));
  if (required.length + identities.length + outdated.length + namespaces.size === 0) {
    return need.known;
  }

  const listed = await catalog.list();
  const inUse = [...listed]
    .filter(([, { namespace }]) => namespaces.has(namespace))
    .map(([name]) => name);
  const fresh = [...required, ...outdated, ...inUse].filter((module) => !isCurrent(module));
  const wanted = new Set(fresh.length > 0 ? [...Object.keys(known.complete), ...fresh] : []);
  const fetched = await schemas.fetch(catalog, wanted, folder);

  const missing = required.find(
    (it) => own(fetched.complete, it) === undefined && !IETF_MODULES.has(it),
  );
  if (missing !== undefined) {
    const cause = listed.has(missing)
      ? 'does not give out the YANG module'
      : 'does not list the YANG module';
    throw new NetkeelError(
      'invalid_config',
      `${need.device.name} ${cause} ${missing}; check the name, or put the module in the inventory's yang/ folder`,
    );
  }
  const identityNamespaces = identities.flatMap((name): [string, string][] => {
    const listing = listed.get(name);
    return listing ? [[name, listing.namespace]] : [];
  });
  const named = {
    ...fetched,
    namespaces: { ...Object.fromEntries(identityNamespaces), ...fetched.namespaces },
    examined: Object.fromEntries(namespacesOf(fetched).map((it) => [it, catalog.editionOf(it)])),
  };
  return Object.keys(named.namespaces).length === 0
    ? need.known
    : writeSchema(mergeSchemas(known, named));
}

function collect(value: YangValue, mentions: Mentions): void {
  if (typeof value === 'string') {
    for (const step of value.split('/')) {
      if (/^[A-Za-z][\w.-]*:[A-Za-z_][^:\s]*$/.test(step) && !/^[\da-f]{1,4}:/i.test(step)) {
        mention(step, mentions.inValues);
      }
    }
  } else if (Array.isArray(value)) {
    for (const item of value) collect(item, mentions);
  } else if (isObject(value)) {
    for (const [name, member] of Object.entries(value)) {
      mention(name, mentions.inNames);
      collect(member, mentions);
    }
  }
}

function mention(name: string, modules: Set<string>): void {
  const [module] = splitName(name);
  if (module !== undefined) modules.add(module);
}
