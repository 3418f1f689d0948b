/**
 * MiniJinja is not quite Ansible's Jinja, and has no hook for what it prints, compares or loops
 * over. So a template is rewritten to show such values to netkeel on their way, at numbered sites.
 */
import { Expressions } from './expressions.ts';
import type { Mentions } from './expressions.ts';
import { keywordOf, tagsIn } from './tags.ts';
import type { Tag } from './tags.ts';
import type { Purpose } from './watch.ts';

export interface Rewritten extends Mentions {
  readonly text: string;
  /** Whether it brings in a file of `templates/`. */
  readonly includes: boolean;
}

/** Gives a new site its number. */
export type AddSite = (line: number, purpose: Purpose) => number;

const INCLUDING = new Set(['include', 'import', 'from', 'extends']);

/** With `isVariable`, a text that is one `{{ … }}` and no more shows its value, not only its text. */
export function rewrite(text: string, addSite: AddSite, isVariable = false): Rewritten {
  const tags = [...tagsIn(text)];
  const keywords = new Set(tags.map(keywordOf));
  const scopeLoops = keywords.has('set') ? loopScoper() : undefined;
  const mentions: Mentions = { names: new Set(), assigned: new Set(), keyOrders: [] };
  const parts: string[] = [];
  let offset = 0;
  let line = 1;
  for (const tag of tags) {
    const before = text.slice(offset, tag.start);
    line += breaksIn(before);
    const expressions = new Expressions(tag.tokens, mentions, (purpose) => addSite(line, purpose));
    const isWhole = isVariable && tag.start === 0 && tag.end === text.length;
    const inside =
      keywordOf(tag) === undefined ? expressions.output(isWhole) : expressions.statement();
    // The engine's messages must still name the right line.
    const breaks = breaksIn(text.slice(tag.start, tag.end));
    const padding = '\n'.repeat(Math.max(0, breaks - breaksIn(inside)));
    parts.push(
      before,
      `${tag.opening} ${scopeLoops?.(tag, inside) ?? inside}${padding} ${tag.closing}`,
    );
    line += breaks;
    offset = tag.end;
  }
  parts.push(text.slice(offset));
  const includes = [...INCLUDING].some((keyword) => keywords.has(keyword));
  return { text: parts.join(''), includes, ...mentions };
}

function breaksIn(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

/** What a loop's body sets ends with that round in Jinja. MiniJinja needs a `with` for that. */
function loopScoper(): (tag: Tag, inside: string) => string {
  const open: ('if' | 'body' | 'else')[] = [];
  return (tag, inside) => {
    const keyword = keywordOf(tag);
    if (keyword === 'for') {
      open.push('body');
      return `${inside} %}{% with`;
    }
    if (keyword === 'if') open.push('if');
    if (keyword !== 'else' && keyword !== 'endif' && keyword !== 'endfor') return inside;
    const ended = open.pop();
    if (keyword === 'else') open.push('else');
    return ended === 'body' ? `endwith %}{% ${inside}` : inside;
  };
}
