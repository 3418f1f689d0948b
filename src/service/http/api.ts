import type { IncomingMessage } from 'node:http';
import { LRUCache } from 'lru-cache';
import type { Reconciler } from '../../reconcile/reconciler.ts';
import { deviceJson } from '../../reconcile/fleet/report-json.ts';
import { type RolloutProgress, warningFlags } from '../../reconcile/report.ts';
import { digest } from '../../shared/digest.ts';
import { messageOf } from '../../shared/errors.ts';
import { oneLine } from '../../shared/wording.ts';
import type { Device, Entry, History, Overview, Summary } from '../page/shapes.ts';
import type { Reply, Route } from './reply.ts';

/** A request must not walk, and so download, years of the state branch. */
const MOST_COMMITS = 1000;
const MOST_ENTRIES = 200;
const REMEMBERED_HISTORIES = 50;

const JSON_TYPE = 'application/json; charset=utf-8';

/** These only read, and none of them reaches a device. */
export function apiRoutes(reconciler: Reconciler): Route[] {
  const overview = watchOverview(reconciler);
  const historyOf = rememberHistories(reconciler);
  const deviceNamed = (name: string): Device | undefined =>
    reconciler.reports([name]).map(deviceJson)[0];

  const unlessEarly =
    (handle: Route['handle']): Route['handle'] =>
    (request, name) =>
      reconciler.source ? handle(request, name) : failure(503, 'There is no valid revision yet.');

  return [
    { method: 'GET', path: /^\/api\/v1\/status$/, handle: (request) => json(request, overview()) },
    {
      method: 'GET',
      path: /^\/api\/v1\/devices$/,
      handle: unlessEarly((request) =>
        json(request, {
          revision: reconciler.revision.commit,
          devices: reconciler.reports().map(deviceJson),
        }),
      ),
    },
    {
      method: 'GET',
      path: /^\/api\/v1\/devices\/([^/]+)$/,
      handle: unlessEarly((request, name) => {
        const device = deviceNamed(name);
        return device ? json(request, device) : noDevice(name);
      }),
    },
    {
      method: 'GET',
      path: /^\/api\/v1\/devices\/([^/]+)\/history$/,
      handle: unlessEarly((request, name) => {
        if (!deviceNamed(name)) return noDevice(name);
        return historyOf(name).then(
          (history) => json(request, history),
          (error: unknown) => failure(503, `The history cannot be read. ${messageOf(error)}`),
        );
      }),
    },
  ];
}

function watchOverview(reconciler: Reconciler): () => Overview {
  const running = new Map<string, RolloutProgress>();
  const gitErrors: { fetch?: string; push?: string } = {};
  reconciler.events.on('rollout', (progress) => running.set(progress.tag, progress));
  reconciler.events.on('rollout_ended', ({ tag }) => running.delete(tag));
  reconciler.events.on('git', ({ operation, error }) => (gitErrors[operation] = error));

  return () => {
    const { commit: revision, refused } = reconciler.revision;
    const { commit, branch } = reconciler.source ?? {};
    const rollouts = [...running.values()];
    return {
      revision,
      commit: commit && {
        branch,
        subject: oneLine(commit.message.split('\n')[0] ?? ''),
        author: commit.author,
        time: commit.time.toISOString(),
      },
      refused: refused && { revision: refused.commit, problems: refused.problems },
      git_errors: gitErrors,
      rollout: rollouts.find(({ kind }) => kind !== 'correction') ?? rollouts[0],
      devices: summaries(reconciler),
    };
  };
}

/** Without the times of checks, so that a quiet network keeps its ETag. */
function summaries(reconciler: Reconciler): Summary[] {
  return reconciler.reports().map((report) => {
    const { name, platform, mode, status, reason, message, changes } = report;
    const { host, zone, groups = [] } = reconciler.inventory.devices.get(name) ?? {};
    const differences = changes.length;
    const standing = { name, platform, mode, status, reason, message, ...warningFlags(report) };
    return { ...standing, host, zone, groups, differences };
  });
}

/** Reads a device's history once for each tip of the state branch, however many are watching. */
function rememberHistories(reconciler: Reconciler): (name: string) => Promise<History> {
  const known = new LRUCache<string, Promise<History>>({ max: REMEMBERED_HISTORIES });
  return async (name) => {
    const newest = await reconciler.history(name).next();
    const key = newest.done ? name : `${name} ${newest.value.commit}`;
    const history = known.get(key) ?? readHistory(reconciler, name);
    known.set(key, history);
    history.catch(() => known.delete(key));
    return history;
  };
}

async function readHistory(reconciler: Reconciler, name: string): Promise<History> {
  const entries: Entry[] = [];
  let commits = 0;
  for await (const page of reconciler.history(name)) {
    if (++commits > MOST_COMMITS || entries.length >= MOST_ENTRIES) {
      return { entries, complete: false };
    }
    for (const { event, text } of page.entries.toReversed()) {
      entries.push({ time: page.time.toISOString(), commit: page.commit, event, text });
    }
  }
  return { entries, complete: true };
}

function json({ headers }: IncomingMessage, value: object): Reply {
  const body = `${JSON.stringify(value)}\n`;
  const tag = `"${digest(body)}"`;
  const isKnown = headers['if-none-match']?.includes(tag);
  return {
    status: isKnown ? 304 : 200,
    type: JSON_TYPE,
    body: isKnown ? '' : body,
    // Weak, since the same answer may go out compressed or not.
    headers: { etag: `W/${tag}` },
  };
}

function noDevice(name: string): Reply {
  return failure(404, `The revision in force has no device "${oneLine(name, 100)}".`);
}

function failure(status: number, error: string): Reply {
  return { status, type: JSON_TYPE, body: `${JSON.stringify({ error })}\n` };
}
