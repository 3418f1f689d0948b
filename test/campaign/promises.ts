import { createHash } from 'node:crypto';
import { copyFileSync, existsSync, mkdirSync, mkdtempSync } from 'node:fs';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { forEachDevice } from './bench.ts';
import { linesOf, secretOf, type Version, VERSIONS } from './devices.ts';
import type { Run } from './run.ts';
import { type Name, NAMES } from './scenario.ts';

/** The checks ask only the devices and Git. Each gives a line for whatever it finds broken. */

export type Look = Record<Name, { lines: string[]; version: Version | undefined }>;

export function look(run: Run, config: 'running' | 'startup' = 'running'): Promise<Look> {
  return forEachDevice(async (name) => {
    const lines = linesOf(await run.bench.devices[name][config]());
    const version = versionOf(run, name, lines) ?? (await driftedButForSecret(run, name, lines));
    return { lines, version };
  });
}

/** A secret that was set by hand is not in Git. A rollback cannot bring it back, and must say so. */
async function driftedButForSecret(run: Run, name: Name, lines: string[]) {
  const putBack = lines.map((line) => line.replace(secretOf('new'), secretOf('drifted')));
  if (versionOf(run, name, putBack) !== 'drifted') return undefined;
  const { message } = await run.remote.status(name);
  return message?.includes('Not put back') ? 'drifted' : undefined;
}

/** The version that these lines wholly are, apart from foreign ones and one edited by hand. */
function versionOf({ bench, handEdit }: Run, name: Name, lines: string[]): Version | undefined {
  const isEdited = (line: string) =>
    handEdit?.name === name &&
    handEdit.statement !== 'foreign' &&
    bench.devices[name].lineOf[handEdit.statement].test(line);
  const counts = (line: string) => !isForeign(line) && !isEdited(line);
  const text = (all: string[]) => all.filter(counts).join('\n');
  return VERSIONS.find((version) => text(bench.references[version][name]) === text(lines));
}

function isForeign(line: string): boolean {
  return /foreign|198\.51\.100/.test(line);
}

export function wholeness(run: Run, seen: Look, config = 'running'): string[] {
  const { from, to } = run.versions;
  return NAMES.flatMap((name) => {
    const { lines, version } = seen[name];
    if (version && [from, to, run.declared].includes(version)) return [];
    const before = run.bench.references[from][name];
    const gained = lines.filter((line) => !before.includes(line)).map((line) => `+${line}`);
    const lost = before.filter((line) => !lines.includes(line)).map((line) => `-${line}`);
    const difference = [...gained, ...lost].join(', ');
    return `whole: ${name}'s ${config} configuration is neither old nor new: ${difference}`;
  });
}

export function foreignLines({ bench, handEdit }: Run, seen: Look): string[] {
  return NAMES.flatMap((name) => {
    const foreign = seen[name].lines.filter(isForeign);
    const isEdited = handEdit?.name === name && handEdit.statement === 'foreign';
    const keepsEdit = foreign.some((line) => line.includes('by-hand')) === isEdited;
    const unedited = foreign.map((line) => line.replace('-by-hand', '')).toSorted();
    const isIntact = unedited.join() === bench.references.old[name].filter(isForeign).join();
    return keepsEdit && isIntact ? [] : `foreign: ${name} is left with ${foreign.join(', ')}`;
  });
}

/** No write comes before the first tag, and each attempt has a tag of its own that holds the device. */
export async function tagsFirst(run: Run): Promise<string[]> {
  const { from } = run.versions;
  const tags = await Promise.all(
    run.tags.map(async (tag) => {
      const text = await run.remote.git('cat-file', 'tag', tag.name).catch(() => '');
      return { ...tag, devices: /^Devices: (.*)/m.exec(text)?.[1].split(' ') ?? [] };
    }),
  );
  const broken = await forEachDevice(async (name) => {
    const device = run.bench.devices[name];
    const own = tags.filter(({ devices }) => devices.includes(name));
    // The audit before the first tag, before the second, and so on, and at the end.
    const audits = [...own.map((tag) => tag.audits[name]), run.audits()[name]];
    if (audits[0].match(device.anyWrite)) return [`tag: ${name} was written before any tag`];
    const attempts = audits.map((audit) => audit.match(run.attemptMark(name))?.length ?? 0);
    if (attempts.some((count, tagsSoFar) => count > tagsSoFar)) {
      return [`tag: ${name} was written more often than it was tagged`];
    }
    if (own.length === 0) return [];

    const snapshot = await run.remote.git(
      'grep',
      '-h',
      '',
      own[0].name,
      '--',
      `devices/${name}/running.*`,
    );
    const missing = run.bench.references[from][name].filter(
      (line) =>
        !/Canary|xmlns|^(?:frr|exit)/.test(line) &&
        !snapshot.includes(line) &&
        run.handEdit?.name !== name,
    );
    return missing.map((line) => `tag: ${own[0].name} lacks ${name}'s "${line}"`);
  });
  return Object.values(broken).flat();
}

/**
 * A change that can touch forwarding is written again only if the device took a new connection while
 * it was in place, which a lock-out never lets it. `forgiven` attempts left no record to go by.
 */
export function noBlindRetry(run: Run, forgiven: number): string[] {
  const { isHarmless, operation } = run.scenario;
  if (isHarmless) return [];
  return NAMES.flatMap((name) => {
    const cutsOff = operation === 'lockout' && name === 'router';
    const retried = run.attempts(name).slice(0, -1);
    const blind = retried.filter(({ hasLetIn }) => cutsOff || !hasLetIn);
    return blind.length > forgiven
      ? `retry: ${name} was written again after an attempt that may have cut netkeel off`
      : [];
  });
}

/** Notes whether the victim holds the whole change with no timer running. */
export async function noteConfirmation(run: Run): Promise<void> {
  const { victim, bench, versions } = run;
  const { length } = run.attempts(victim);
  const device = bench.devices[victim];
  if (length === 0 || (await device.isUnderTimer())) return;
  const version = versionOf(run, victim, linesOf(await device.running()));
  if (version === versions.to) run.confirmedAfter = length;
}

/** What was confirmed stays, and is not undone and made again either. */
export function keptOnceConfirmed(run: Run, seen: Look): string[] {
  const { victim, versions, confirmedAfter } = run;
  if (confirmedAfter === undefined) return [];
  const isKept =
    seen[victim].version === versions.to && run.attempts(victim).length === confirmedAfter;
  return isKept ? [] : [`kept: ${victim}'s change was undone after it was confirmed`];
}

export async function secrecy(run: Run): Promise<string[]> {
  const places: Record<string, string> = {
    ...(await stores(run)),
    'the output': run.processes.map(({ output }) => output.stdout + output.stderr).join(),
    'the router': await run.bench.devices.router.traces(),
  };
  for (const [place, read] of Object.entries(run.stores)) places[place] = await read();
  const forms = run.bench.secrets.flatMap(formsOf);
  const leaks = Object.entries(places).flatMap(([place, text]) =>
    forms.filter((form) => text.includes(form)).map((form) => `secret: ${form} is in ${place}`),
  );
  const timer = /\/tmp\/netkeel-nk-\S+/.exec(places['the router'])?.[0];
  return timer ? [...leaks, `whole: the timer's ${timer} is left on the router`] : leaks;
}

/** A secret as it is, encoded, and by the start of its common digests. Of a key, one line. */
function formsOf(secret: string): string[] {
  const text = secret.split('\n')[4] ?? secret;
  const digests = ['md5', 'sha1', 'sha256'].flatMap((hash) =>
    (['hex', 'base64'] as const).map((form) => createHash(hash).update(secret).digest(form)),
  );
  const encoded = Buffer.from(text).toString('base64');
  return [text, encoded.slice(0, -4), ...digests.map((digest) => digest.slice(0, 10))];
}

/** Every object of the remote, reachable or not, and the data folder with its packs opened by Git. */
async function stores({ remote, data, bench }: Run): Promise<Record<string, string>> {
  const entries = existsSync(data)
    ? readdirSync(data, { recursive: true, withFileTypes: true })
    : [];
  const objects = mkdtempSync(join(bench.origin.root, 'objects-'));
  mkdirSync(join(objects, 'pack'));
  const files = entries
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => {
      if (/\.(?:pack|idx)$/.test(name)) {
        copyFileSync(join(parentPath, name), join(objects, 'pack', name));
      }
      return readFileSync(join(parentPath, name), 'latin1');
    });
  const everything = ['cat-file', '--batch-all-objects', '--batch'];
  const packed = await remote.gitWith({ GIT_OBJECT_DIRECTORY: objects }, ...everything);
  rmSync(objects, { recursive: true });
  return {
    'the remote': await remote.git(...everything),
    'the data folder': files.join() + packed,
  };
}

export async function soundRemote({ remote }: Run): Promise<string[]> {
  const complaints = await remote.git('fsck', '--strict', '--no-dangling').then(
    () => [],
    (error) => [`git: ${error.message}${error.stdout}`],
  );
  const source = (await remote.git('rev-parse', 'main')).trim();
  return source === remote.source ? complaints : [...complaints, 'git: the source branch moved'];
}
