import { z } from 'zod';

/** How a device says that it lacks a command. EOS uses the same words for a lack of privilege. */
const NO_SUCH_COMMAND =
  /^[%\s]*(?:(?:invalid (?:input|command)|ambiguous command|unavailable command)\b(?!.*privileged)|(?:command )?not supported\b)/i;

/** How a device says that it does not run a protocol or a feature. */
const NOT_RUNNING =
  /\b(?:bgp|ospf\w*|is-?is|bfd|lldp|evpn|process|routing|feature)\b.{0,40}\b(?:inactive|is disabled|not (?:active|enabled|running|configured))\b/i;

/** A log message that was printed to the terminal. */
export const LOG_MESSAGE = /%[A-Z][\w-]*-[0-7]-[A-Z_\d]+:/;

export function lacksCommand(message: string): boolean {
  return NO_SUCH_COMMAND.test(message);
}

/** Whether a message says that there is nothing to show. No other message may be taken for that. */
export function meansAbsent(message: string): boolean {
  return lacksCommand(message) || NOT_RUNNING.test(message);
}

export function meansDenied(message: string): boolean {
  return /authorization (?:failed|denied)|permission denied|privileged mode required/i.test(
    message,
  );
}

/** What IOS puts before every output under `exec prompt timestamp`. */
const TIMESTAMP = /^(?:Load for five|Time source is|No time source)/;

/** The lines of an output that answer the command. */
export function linesOf(output: string): string[] {
  return output
    .split('\n')
    .filter((line) => line.trim() !== '' && !LOG_MESSAGE.test(line) && !TIMESTAMP.test(line));
}

export const JSON_START = /^\s*\{/m;

/** EOS puts its messages inside the JSON. */
const Messages = z.looseObject({
  errors: z.array(z.string()).default([]),
  warnings: z.array(z.string()).default([]),
});

/** Undefined unless the output ends in a JSON object. Warnings are complaints only if they come alone. */
export function jsonIn(output: string): { data: object; complaints: string[] } | undefined {
  try {
    const json: unknown = JSON.parse(output.slice(output.search(JSON_START)));
    const { errors, warnings, ...data } = Messages.parse(json);
    return { data, complaints: Object.keys(data).length > 0 ? errors : [...errors, ...warnings] };
  } catch {
    // The caller quotes the reply itself, which tells more than the parser's complaint.
    return undefined;
  }
}

/** What a device said in place of what it was asked for. */
export function complaintsIn(output: string): string[] {
  const reply = jsonIn(output);
  const isOnlyMessages = reply && (reply.complaints.length > 0 || isEmpty(reply.data));
  return isOnlyMessages ? reply.complaints : linesOf(output);
}

function isEmpty(data: object): boolean {
  return Object.keys(data).length === 0;
}
