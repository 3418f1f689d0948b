import { NetkeelError } from '../shared/errors.ts';
import { decodeText } from '../shared/text.ts';
import { counted, listed } from '../shared/wording.ts';
import { descendants, parseXml } from '../transport/netconf/xml.ts';

/** What RANCID, Oxidized and netkeel's own snapshots write in place of a secret. */
const MASK =
  /<(?:removed|configuration removed|secret (?:hidden|removed)|hidden)>|\(redacted\)|\/\* SECRET-DATA \*\//i;
const COMMENT = /^\s*[!#]/;
const SHOW = /^(\S+?) ?[#>] ?(?:show|sh|more) +(?:run|start|conf|system:run).*\n/m;

/** The configuration in a backup, or in the log of a terminal session. */
export function readSaved(bytes: Uint8Array): { text: string; notes: string[] } {
  const whole = unwrapped(decodeText(bytes));
  if (whole.includes('\0')) {
    throw new NetkeelError('usage', 'This is not a text file. Save the configuration as text.');
  }

  const command = SHOW.exec(whole);
  const start = command ? command.index + command[0].length : 0;
  const lines = whole.slice(start).split('\n');
  const prompt = lines.findIndex((line) => /^(\S+?) ?[#>]/.exec(line)?.[1] === command?.[1]);
  const skipped = whole.slice(0, start).split('\n').length - 1;

  // Lines are blanked, not dropped, so that a message names the line of the file.
  const masked: string[] = [];
  let blockEnd: string | undefined;
  const kept = lines.slice(0, command && prompt >= 0 ? prompt : undefined).map((line, index) => {
    if (blockEnd !== undefined) {
      if (line.trimEnd() === blockEnd) blockEnd = undefined;
      return '';
    }
    if (!MASK.test(line)) return line;
    if (!COMMENT.test(line) && /\{\s*(?:#.*)?$/.test(line)) blockEnd = `${/^\s*/.exec(line)?.[0]}}`;
    masked.push(`${skipped + index + 1}`);
    return COMMENT.test(line) ? line : '';
  });
  const note = `${counted(masked.length, 'line')} had the secret masked in the backup, and cannot be imported: ${listed(masked, 10)}. netkeel leaves these alone on the device.`;
  return { text: '\n'.repeat(skipped) + kept.join('\n'), notes: masked.length > 0 ? [note] : [] };
}

/** Junos gives text inside an XML element when it is asked over NETCONF. */
function unwrapped(text: string): string {
  if (!/^\s*<[^]*<configuration-(?:output|text|set)[ >]/.test(text)) return text;
  const reply = parseXml(
    `<saved>${text.replace(/^\s*<\?xml [^>]*>/, '')}</saved>`,
    'invalid_config',
  );
  const [inner] = ['output', 'text', 'set'].flatMap((it) =>
    descendants(reply, `configuration-${it}`),
  );
  return inner?.text ?? text;
}
