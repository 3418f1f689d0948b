import { NetkeelError } from '../../../shared/errors.ts';
import type { NetconfClient } from '../../../transport/netconf/client.ts';
import type { Reply } from '../../../transport/netconf/reply.ts';
import { descendants, escapeXml, type XmlElement } from '../../../transport/netconf/xml.ts';

export type Client = Pick<NetconfClient, 'rpc' | 'close' | 'isOpen'>;

const ENGINE_TAG = /<\/?routing-engine(?:\s[^<>]*)?(?<!\/)>/g;
const TEXT_ELEMENT = /(<(configuration-(?:output|set|text))(?:\s[^<>]*)?(?<!\/)>)([^]*)(<\/\2>)/;
const BARE_MARKUP = /<|&(?!(?:lt|gt|amp|quot|apos|#\d+|#x[\da-fA-F]+);)/g;

/** Mends the replies that some releases are known to send malformed. */
export function repair(message: string): string {
  const text = TEXT_ELEMENT.exec(message)?.[3];
  if (text === undefined) return withoutOpenEngines(message);
  if (text.trimStart().startsWith('<![CDATA[')) return message;
  // Configuration text can come unescaped, with the `<*>` of a group or the `&&` of a policy.
  const escaped = text.replaceAll(BARE_MARKUP, escapeXml);
  return message.replace(
    TEXT_ELEMENT,
    (_, start: string, name: string) => `${start}${escaped}</${name}>`,
  );
}

/** The reply to a commit can lack the end of any `<routing-engine>`. netkeel needs none of them. */
function withoutOpenEngines(message: string): string {
  const tags = message.match(ENGINE_TAG) ?? [];
  const ends = tags.filter((tag) => tag.startsWith('</'));
  return ends.length * 2 === tags.length ? message : message.replaceAll(ENGINE_TAG, '');
}

/** The element that answers a request. Any other reply throws, since it does not mean "none". */
export function answerIn(reply: Reply, name: string): XmlElement {
  const [answer] = descendants(reply.root(), name);
  if (answer) return answer;
  throw notUnderstood(reply, name);
}

export function notUnderstood({ body }: Reply, name: string): NetkeelError {
  const said = body.trim().replaceAll(/\s+/g, ' ').slice(0, 200);
  return new NetkeelError(
    'bad_reply',
    `The device was asked for its ${name} and answered "${said}", which netkeel does not understand.`,
  );
}
