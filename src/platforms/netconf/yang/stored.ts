import { z } from 'zod';
import { NetkeelError } from '../../../shared/errors.ts';
import { type Schema, type SchemaNode, sorted, VALUE_TYPES } from './schema.ts';

const FORMAT = 1;

const storedNode: z.ZodType<SchemaNode> = z.object({
  kind: z.enum(['container', 'list', 'leaf', 'leaf-list', 'anydata']),
  keys: z.array(z.string()).optional(),
  ordered: z.literal(true).optional(),
  presence: z.literal(true).optional(),
  required: z.literal(true).optional(),
  types: z.array(z.enum(VALUE_TYPES)).optional(),
  default: z.string().optional(),
  cases: z.record(z.string(), z.string()).optional(),
  children: z.lazy(() => z.record(z.string(), storedNode)).optional(),
});

const storedSchema = z.object({
  format: z.literal(FORMAT),
  namespaces: z.record(z.string(), z.string()),
  complete: z.record(z.string(), z.string()),
  nodes: z.record(z.string(), storedNode),
  // The first release stored neither.
  secrets: z.array(z.string()).default([]),
  examined: z.record(z.string(), z.string()).default({}),
});

/** Equal schemas give equal text, since it is kept in Git. */
export function writeSchema({ namespaces, complete, nodes, secrets, examined }: Schema): string {
  const stored = {
    format: FORMAT,
    namespaces: sorted(namespaces),
    complete: sorted(complete),
    nodes: sorted(nodes),
    secrets: secrets.toSorted(),
    examined: sorted(examined),
  };
  return `${JSON.stringify(stored)}\n`;
}

export function readSchema(text: string): Schema {
  try {
    return storedSchema.parse(JSON.parse(text));
  } catch (cause) {
    throw new NetkeelError(
      'state_unusable',
      `the stored YANG schema is damaged or not of format ${FORMAT}; upgrade netkeel, or delete the schema from the state branch to have it read from the device again`,
      { cause },
    );
  }
}
