import type { Device, DeviceProblem } from '../../intent/inventory.ts';
import { SecretNet } from './net.ts';
import type { Notation } from './statement.ts';

export const LITERAL_SECRET =
  'This line holds a secret in the clear. Write {{ secret("NAME") }} in a template instead.';

const LIKELY_SECRET =
  'This line seems to hold a secret in the clear. Write {{ secret("NAME") }} in a template instead, or, if it holds none, list it under secrets.show in netkeel.yaml.';

/** What the net guesses in a piece of native text that the rules have been over. */
export function likelySecrets(
  notation: Notation,
  { secrets }: Device,
  piece: number,
  text: string,
): DeviceProblem[] {
  const net = new SecretNet(notation, { hide: [], show: secrets?.show ?? [] });
  return net
    .linesWithLiterals(text)
    .map((line) => ({ severity: 'warning', message: LIKELY_SECRET, at: { piece, line } }));
}
