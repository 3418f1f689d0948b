import { z } from 'zod';
import { NetkeelError } from '../../../shared/errors.ts';
import type { Terminal } from '../../../transport/terminal/terminal.ts';

export const byName = <T extends z.ZodType>(value: T): z.ZodRecord<z.ZodString, T> =>
  z.record(z.string(), value);

/** Undefined if the command is refused. */
export async function textShown(vtysh: Terminal, command: string): Promise<string | undefined> {
  const reply = await vtysh.attempt(command);
  return reply.kind === 'rejected' ? undefined : reply.output;
}

/** Undefined if the command is refused, or its JSON is not what the schema describes. */
export async function tryShow<T>(
  vtysh: Terminal,
  command: string,
  schema: z.ZodType<T>,
): Promise<T | undefined> {
  const text = await textShown(vtysh, command);
  return text === undefined ? undefined : parseJson(text, schema);
}

export async function show<T>(vtysh: Terminal, command: string, schema: z.ZodType<T>): Promise<T> {
  const shown = await tryShow(vtysh, command, schema);
  if (shown !== undefined) return shown;
  const message = `"${command}" did not give the JSON that netkeel knows. Try it by hand.`;
  throw new NetkeelError('bad_reply', message);
}

export function parseJson<T>(text: string, schema: z.ZodType<T>): T | undefined {
  try {
    // A daemon with nothing configured may print nothing at all.
    return schema.safeParse(JSON.parse(text.trim() || '{}')).data;
  } catch {
    return undefined;
  }
}
