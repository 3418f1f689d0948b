import type { YangModules } from '../../intent/inventory.ts';
import type { Catalog } from './catalog.ts';
import { namespacesIn } from './document.ts';
import { IETF_MODULES } from './ietf.ts';
import type { Schemas } from './schemas.ts';
import { mergeSchemas, NO_SCHEMA, namespacesOf, own } from './yang/schema.ts';
import { writeSchema } from './yang/stored.ts';

/** Modules whose secrets are known by their names, so that a plain device is asked for nothing. */
const FAMILIAR = new Set(
  [...IETF_MODULES, 'ietf-netconf-acm'].map((module) => `urn:ietf:params:xml:ns:yang:${module}`),
);

/**
 * Adds to a stored schema the secret leaves of each module that it describes, or that has data in a
 * configuration. Other nodes stay unknown, since a schema for them would change what is compared and
 * removed. Returns `known` itself, asking the device nothing, if no module is new or has changed.
 */
export async function examine(
  schemas: Schemas,
  catalog: Catalog,
  need: { known: string | undefined; modules: YangModules; config: string },
): Promise<string | undefined> {
  const known = schemas.stored(need.known);
  const folder = schemas.folder(need.modules);
  const inFolder = new Set(Object.values(folder.schema.namespaces));
  const due = new Set(
    [...namespacesIn(need.config), ...namespacesOf(known)].filter(
      (namespace) =>
        !FAMILIAR.has(namespace) &&
        !inFolder.has(namespace) &&
        !catalog.unreadable.has(namespace) &&
        own(known.examined, namespace) !== catalog.editionOf(namespace),
    ),
  );
  if (due.size === 0) return need.known;

  const listed = [...(await catalog.list())].filter(([, { namespace }]) => due.has(namespace));
  const found = await schemas.secrets(catalog, new Set(listed.map(([name]) => name)), folder);
  const examined = listed
    .filter(([name]) => found.modules.has(name))
    .map(([, { namespace }]): [string, string] => [namespace, catalog.editionOf(namespace)]);
  for (const [namespace] of examined) due.delete(namespace);
  for (const namespace of due) catalog.unreadable.add(namespace);
  if (examined.length === 0) return need.known;
  return writeSchema(
    mergeSchemas(known, {
      ...NO_SCHEMA,
      secrets: found.paths,
      examined: Object.fromEntries(examined),
    }),
  );
}
