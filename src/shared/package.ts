import { readFileSync } from 'node:fs';

/** netkeel's own folder. This file is two levels down, as a source and in the bundle alike. */
export const PACKAGE = new URL('../../', import.meta.url);

/** This release of netkeel. */
export function version(): string {
  const manifest = readFileSync(new URL('package.json', PACKAGE), 'utf8');
  return /"version": "(.+?)"/.exec(manifest)?.[1] ?? 'unknown';
}

declare const NETKEEL_RULES: string | undefined;

/** A digest of the code that renders and compares configurations, which the build fills in. */
export const RULES = typeof NETKEEL_RULES === 'string' ? NETKEEL_RULES : 'unbuilt';
