import type { Span } from './statement.ts';

const NAME = String.raw`(?:passw(?:or)?d|pass-?phrase|pwd|secret|token|psk|community|signature|credentials?|(?:api|auth|access|private|license)key|(?<![a-z])(?:pass|key|sig|c?pin))`;
const QUOTE = String.raw`(?:\\?["']|&quot;)`;
const VALUE = String.raw`(?:(?!${QUOTE})[^\s<])`;

/** The first group that takes part in a match is the secret. */
const SHAPES = [
  // user:password@host, in a URL and without one.
  String.raw`://[^\s:/@"']{0,128}:(?!\d+/)([^\s"]{1,256})@`,
  String.raw`(?<![^\s"'=,>])(?!sips?:|mailto:)(?:(?:scp|s?ftp|https?):/?)?(?!(?:scp|s?ftp|https?):)[\w.%\\-]{1,64}:(?!//)([^\s"'@]{1,256})@[\w[]`,
  // A hash or a stored form.
  String.raw`(?<![\w$])(\$(?:[1-9]\d?|sha1|2[aby]|y|apr1)\$[\w./+=-][\w$./+=-]{3,})`,
  // A parameter of a URL, an option or a variable of a command, and a member of a JSON object.
  String.raw`[?&;][\w.-]{0,40}${NAME}=((?:(?!&)${VALUE})+)`,
  String.raw`${NAME}(?:=|\\?": ?)${QUOTE}((?:(?!${QUOTE})[^<]){1,512})${QUOTE}`,
  String.raw`(?<![?&;][\w.-]{0,40})${NAME}=(?!/|(?:key|token|token-secure),)(${VALUE}+)`,
  String.raw`(?:\bkey|=token),(?!/)(${VALUE}+)`,
  String.raw`(?:(?<![\w-])--?[\w-]{0,40}${NAME}|(?:\bsshpass|(?<![\w-])-u \S{1,64}) -p) +${QUOTE}?(?![-/])(${VALUE}+)`,
  String.raw`(?:\bsnmp[a-z]+ (?:\S+ ){0,12}?-[cAX] ?|\bmysql[a-z]* (?:\S+ ){0,12}?-p)${QUOTE}?(${VALUE}+)`,
  String.raw` (?:-u|--user|--proxy-user)[ =]${QUOTE}?[^\s:]{1,64}:(${VALUE}+)`,
  String.raw`(?:\bBearer|Authorization: ?\w+|-(?:key|token):) +(${VALUE}{4,})`,
  // The address of a chat's webhook is its password.
  String.raw`(?:hooks\.slack\.com/services|webhook\.office\.com|/api/webhooks)/(${VALUE}+)`,
  // A private key whose line breaks are escaped.
  String.raw`(-----BEGIN [A-Z ]{0,20}PRIVATE KEY-----(?=.{20})[^"<]*?(?:-----END [A-Z ]+-----|(?=["<]|$)))`,
].map((source) => new RegExp(source, 'dgi'));

/** Passes every line that holds one of the shapes, and few others. */
export const MAY_HOLD_SHAPE =
  /[@$=]|,\S|(?:^|[ "'])-[a-z-]|": ?\\?"|bearer |authorization:|: |hook|PRIVATE KEY/i;

/** Where a line of free text holds something that has the shape of a secret. The spans may overlap. */
export function secretShapesIn(line: string): Span[] {
  if (!MAY_HOLD_SHAPE.test(line)) return [];
  return SHAPES.flatMap((shape) =>
    Array.from(line.matchAll(shape)).flatMap(({ indices }) => {
      const [start, end] = indices?.[1] ?? [];
      return start === undefined || end === undefined ? [] : { start, end };
    }),
  );
}

const PRIVATE_KEY = /-----BEGIN [A-Z ]{0,20}PRIVATE KEY-----[ \t]*[\r\n]([^-]*(?:-[^-]+){0,9})/dg;

/** The lines of each private key that stands in a text on lines of its own. */
export function privateKeysIn(text: string): Span[] {
  return Array.from(text.matchAll(PRIVATE_KEY)).flatMap(({ 1: body = '', indices }) => {
    const offset = indices?.[1]?.[0] ?? 0;
    return Array.from(body.matchAll(/(?<=^[ \t]*)[\w+/=]+(?=[ \t]*$)/gm), ({ 0: line, index }) => ({
      start: offset + index,
      end: offset + index + line.length,
    }));
  });
}
