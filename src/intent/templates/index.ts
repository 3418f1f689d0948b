import type { Policy } from '../inventory.ts';
import type { NativePiece } from '../layer.ts';
import { keySpot } from '../node.ts';
import type { Node } from '../node.ts';
import { errorAt, warningAt } from '../source.ts';
import type { Finding, Source } from '../source.ts';
import { Rendering } from './rendering.ts';
import type { Reading, Scope } from './rendering.ts';
import { Sandbox } from './sandbox.ts';

const ALWAYS = (): boolean => true;
const NEVER = (): boolean => false;

/** Each is tried in a rendering of its own. */
const MOST_SUSPECTS = 8;

/** Renders native text, and warns where Ansible would read the same files to another result. */
export class Templates {
  readonly #sandbox: Sandbox;
  readonly #isWritten: boolean;

  constructor(includes: ReadonlyMap<string, Source>, settings: Policy['templates']) {
    this.#sandbox = new Sandbox(includes);
    this.#isWritten = settings?.order === 'written';
  }

  /** Syntax errors in the files of `templates/`. */
  check(findings: Finding[]): void {
    for (const { at, message } of this.#sandbox.syntaxErrors()) findings.push(errorAt(at, message));
  }

  render(piece: NativePiece, scope: Scope, findings: Finding[]): string | undefined {
    if (!piece.isTemplate || !/\{[{%#]/.test(piece.text)) return piece.text;
    const read = (isWritten: Reading['isWritten'], isRetyped: Reading['isRetyped']): Rendering =>
      new Rendering(this.#sandbox, piece, scope, { isWritten, isRetyped });

    const ours = read(this.#isWritten ? ALWAYS : NEVER, NEVER);
    for (const finding of ours.findings) findings.push(finding);
    if (ours.text === undefined) return undefined;

    let written = ours.text;
    if (!this.#isWritten && ours.unsortedAt.size > 0) {
      written = read(ALWAYS, NEVER).text ?? written;
      const sites = culprits(ours.unsortedAt, ours.text, (chosen) => read(chosen, NEVER).text);
      for (const site of sites) findings.push(warningAt(site.at(), SORTED));
    }
    const nodes = culprits(ours.retypable, written, (chosen) => read(ALWAYS, chosen).text);
    for (const node of nodes) findings.push(retypedWarning(node));
    return ours.text;
  }
}

/** Those of the suspects that change the text, when they are read as Ansible reads them. */
function culprits<T>(
  suspects: ReadonlySet<T>,
  text: string,
  renderWith: (isChosen: (suspect: T) => boolean) => string | undefined,
): T[] {
  const differs = (isChosen: (suspect: T) => boolean): boolean =>
    (renderWith(isChosen) ?? text) !== text;
  if (suspects.size === 0 || !differs(ALWAYS)) return [];
  const first = [...suspects].slice(0, MOST_SUSPECTS);
  if (first.length === 1) return first;
  const found = first.filter((suspect) => differs((other) => other === suspect));
  return found.length > 0 ? found : [...suspects].slice(-1);
}

const SORTED =
  'template: this walks a map by its sorted keys, and Ansible in the order written; ' +
  'set "templates: {order: written}" in netkeel.yaml, or keep this order with | dictsort';

function retypedWarning(node: Node): Finding {
  const remedy = 'and a template then gives other lines';
  return node.kind === 'scalar'
    ? warningAt(
        node,
        `this is text, but a truth value to Ansible, ${remedy}; quote it, or write true or false`,
      )
    : warningAt(
        keySpot(node),
        `these keys are text, but numbers to Ansible, ${remedy}; quote them, and compare with | string`,
      );
}
