/** How a device says that it lacks a command. EOS uses the same words for a lack of privilege. */
const NO_SUCH_COMMAND =
  /^[%\s]*(?:(?:invalid (?:input|command)|ambiguous command|unavailable command)\b(?!.*privileged)|(?:command )?not supported\b)/i;

/** How a device says that it does not run a protocol or a feature. */
const NOT_RUNNING =
  /\b(?:bgp|ospf\w*|evpn|process|routing|feature)\b.{0,40}\b(?:inactive|is disabled|not (?:active|enabled|running|configured))\b/i;

/** A log message that was printed to the terminal. */
export const LOG_MESSAGE = /%[A-Z][\w-]*-[0-7]-[A-Z_\d]+:/;

export function lacksCommand(message: string): boolean {
  return NO_SUCH_COMMAND.test(message);
}

/** Whether a message says that there is nothing to show. No other message may be taken for that. */
export function meansAbsent(message: string): boolean {
  return lacksCommand(message) || NOT_RUNNING.test(message);
}

/** What IOS puts before every output under `exec prompt timestamp`. */
const TIMESTAMP = /^(?:Load for five|Time source is|No time source)/;

/** The lines of an output that answer the command. */
export function linesOf(output: string): string[] {
  return output
    .split('\n')
    .filter((line) => line.trim() !== '' && !LOG_MESSAGE.test(line) && !TIMESTAMP.test(line));
}
