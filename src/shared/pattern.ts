import { createRequire } from 'node:module';
import { LRUCache } from 'lru-cache';
import type * as Re2 from 're2js';

/** A user's regular expression. It takes time in proportion to the text, whatever it says. */
export interface Pattern {
  readonly source: string;
  /** Where the first match starts, or -1. */
  search(text: string): number;
}

const load: (name: 're2js') => typeof Re2 = createRequire(import.meta.url);

const compiled = new LRUCache<string, Pattern>({ max: 1000, memoMethod: compile });

/** Takes RE2's syntax, which has no look-around and no back-references. Throws if it is broken. */
export function patternOf(source: string): Pattern {
  return compiled.memo(source);
}

function compile(source: string): Pattern {
  // Loaded here, since most inventories have no pattern.
  const { RE2JS } = load('re2js');
  const expression = RE2JS.compile(source);
  return {
    source,
    search(text) {
      if (!expression.test(text)) return -1;
      const matcher = expression.matcher(text);
      return matcher.find() ? matcher.start() : -1;
    },
  };
}
