import fc from 'fast-check';
import { expect, it } from 'vitest';
import { NetkeelError } from '../../../src/shared/errors.ts';
import { chunkedFraming, delimitedFraming } from '../../../src/transport/netconf/framing.ts';
import { judgeReply, openEnvelope } from '../../../src/transport/netconf/reply.ts';

const seeded = { seed: 6242, numRuns: 300 };
const sizes = fc.array(fc.integer({ min: 1, max: 12 }), { minLength: 1 });
const text = fc
  .array(fc.constantFrom('a', 'ü', '東', '😀', '\n##\n', '\n#3\n', ']]>]]', '\r', ' '))
  .map((parts) => `<a>${parts.join('')}.</a>`);

function cut(bytes: Buffer, lengths: number[]) {
  const pieces: Buffer[] = [];
  for (let at = 0; at < bytes.length; at += pieces.at(-1)!.length) {
    pieces.push(bytes.subarray(at, at + lengths[pieces.length % lengths.length]));
  }
  return pieces;
}

function decodeAll(framing, pieces: Buffer[]) {
  const messages: string[] = [];
  for (const piece of pieces) {
    for (let next = framing.decode(piece); next; next = framing.decode(next.rest)) {
      messages.push(next.message);
    }
  }
  return messages;
}

it('F1, F2: gives delimited messages whole, wherever reads end', () => {
  fc.assert(
    fc.property(fc.array(text), sizes, (messages, reads) => {
      const stream = Buffer.from(messages.map((message) => `${message}]]>]]>`).join(''));
      expect(decodeAll(delimitedFraming(1e6), cut(stream, reads))).toEqual(messages);
    }),
    seeded,
  );
});

it('F1, F2: gives chunked messages whole, wherever chunks and reads end', () => {
  fc.assert(
    fc.property(fc.array(text), sizes, sizes, (messages, chunks, reads) => {
      const parts = messages.flatMap((message) => [
        ...cut(Buffer.from(message), chunks).flatMap((chunk) => [`\n#${chunk.length}\n`, chunk]),
        '\n##\n',
      ]);
      const stream = Buffer.concat(parts.map((part) => Buffer.from(part)));
      expect(decodeAll(chunkedFraming(1e6), cut(stream, reads))).toEqual(messages);
    }),
    seeded,
  );
});

it('F1: counts bytes', () => {
  expect(chunkedFraming(99).encode('ü東')).toBe('\n#5\nü東\n##\n');
});

it.each(['\n#0\n', '\n#-1\n', '\n#1x\n', '\n#99999999999\n', '\n#1\nab\n##\n', '<rpc-reply/>'])(
  'refuses the chunks %j',
  (stream) => expect(() => chunkedFraming(99).decode(Buffer.from(stream))).toThrow('chunk header'),
);

it.each([chunkedFraming, delimitedFraming])('limits the size of a message', (framing) => {
  expect(() => framing(10).decode(Buffer.from(`\n#50\n${'a'.repeat(30)}`))).toThrow(
    'over 10 bytes',
  );
});

it.each([chunkedFraming, delimitedFraming])(
  'any damage gives a reply, a wait or a typed error',
  (framing) => {
    const reply = (body: string) =>
      `<?xml version="1.0"?><rpc-reply xmlns="urn:n" xmlns:p="urn:p" message-id="1">${body}</rpc-reply>`;
    const sound = fc.constantFrom(
      reply('<data><a p:b="c">ü &amp; <![CDATA[<]]></a><!-- d --></data>'),
      reply('<rpc-error><error-tag>bad-element</error-tag></rpc-error>'),
    );
    const tokens = `< > </ /> " ' & &#0; &#x110000; q: <!DOCTYPE <!-- <? ]]>]]> \n#9\n \n##\n`;
    const noise = fc.oneof(
      fc.constantFrom(...tokens.split(' ')).map((token) => Buffer.from(token)),
      fc.uint8Array({ maxLength: 6 }),
    );
    const damage = fc.tuple(fc.nat(), fc.nat(6), noise);
    const damaged = (bytes: Buffer, [place, lost, more]) => {
      const at = place % (bytes.length + 1);
      return Buffer.concat([bytes.subarray(0, at), more, bytes.subarray(at + lost)]);
    };
    const cases = fc.tuple(sound, damage, fc.array(damage, { maxLength: 1 }), sizes);

    const outcomes = fc
      .sample(cases, { ...seeded, numRuns: 3000 })
      .map(([xml, inside, onTheWire, reads]) => {
        try {
          // `encode` takes only text, so the bytes go in where a filler stood.
          const content = damaged(Buffer.from(xml), inside);
          const bytes = Buffer.from(framing(1e6).encode('@'.repeat(content.length)));
          content.copy(bytes, bytes.indexOf('@'));
          const [message] = decodeAll(framing(1e6), cut(onTheWire.reduce(damaged, bytes), reads));
          if (message === undefined) return 'wait';
          return judgeReply('device', openEnvelope(message)).root() && 'reply';
        } catch (error) {
          if (!(error instanceof NetkeelError)) throw error;
          return error.code;
        }
      });
    expect(new Set(outcomes)).toEqual(new Set(['reply', 'wait', 'rejected', 'bad_reply']));
  },
);
