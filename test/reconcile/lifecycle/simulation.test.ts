import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Fleet } from '../../../src/reconcile/fleet/fleet.ts';
import { Leases } from '../../../src/reconcile/fleet/leases.ts';
import { GitSource } from '../../../src/reconcile/source/git-source.ts';
import { StateStore } from '../../../src/reconcile/state/store.ts';
import { MemoryGit } from './git.ts';
import { simulate } from './simulation.ts';

// LIFECYCLE_SEEDS=1-2000 runs a range, and LIFECYCLE_SEEDS=77 one seed.
const [first, last = first] = (process.env.LIFECYCLE_SEEDS ?? '1-6').split('-').map(Number);
const SEEDS = Array.from({ length: last - first + 1 }, (_, index) => first + index);

test.each(SEEDS)('seed %i breaks no invariant', async (seed) => {
  const { broken, diary } = await simulate(seed);
  const story = diary.slice(0, diary.findIndex((line) => line.includes('!!!')) + 1);
  expect(Object.fromEntries(broken), story.join('\n')).toEqual({});
});

test('a seed tells the same story each time', async () => {
  const story = async () => (await simulate(1)).diary.filter((line) => !line.includes('push:'));
  expect(await story()).toEqual(await story());
});

/** Puts a faulty method in the place of a real one, which it is given. */
function sabotage(prototype: object, method: string, faulty: (real, ...args) => unknown) {
  const real = prototype[method];
  const spy = vi.spyOn(prototype as never, method).mockImplementation(function (...args) {
    return faulty.call(this, real.bind(this), ...args);
  } as never);
  onTestFinished(() => spy.mockRestore());
}

const withFacts = (edit: (facts) => object) => () =>
  sabotage(Fleet.prototype, 'facts', (real, device) => ({
    ...real(device),
    ...edit(real(device)),
  }));
const onEvent = (type: string, instead: (event) => object) => () =>
  sabotage(Fleet.prototype, 'apply', (real, name, event) =>
    real(name, event.type === type ? instead(event) : event),
  );

describe('the invariants can fail', () => {
  const sabotages = [
    [
      'tag first',
      'the server drops tags',
      () => sabotage(MemoryGit.prototype, 'receive', (real, [branch]) => real([branch])),
    ],
    [
      'one writer',
      'claims count for nothing',
      () => sabotage(Leases.prototype, 'claimEnd', () => 0),
    ],
    [
      'one first wave',
      'leases count for nothing',
      () => sabotage(Leases.prototype, 'ahead', () => undefined),
    ],
    [
      'one at a time',
      'partners are unknown',
      () =>
        sabotage(GitSource.prototype, 'read', async (real, ...args) => {
          const found = await real(...args);
          found.revision?.inventory.policy.rollout.one_at_a_time.splice(0);
          return found;
        }),
    ],
    [
      'never backwards',
      'an instance stays on its first commit',
      () =>
        sabotage(GitSource.prototype, 'read', async function (real, ...args) {
          this.first ??= await real(...args);
          return this.first;
        }),
    ],
    [
      'rollback stays',
      'its hold is not recorded',
      () =>
        sabotage(StateStore.prototype, 'put', (real, name, record) =>
          real(name, record && { ...record, state: { ...record.state, rolled_back: undefined } }),
        ),
    ],
    [
      'failure shows',
      'it is never committed',
      () =>
        sabotage(StateStore.prototype, 'queueCommit', function (real, details) {
          real(details, (name) => !this.get(name)?.state.failure);
        }),
    ],
    ['pause', 'pauses go unseen', withFacts(() => ({ pause: undefined }))],
    [
      'approval',
      'no group needs it',
      withFacts(({ policy }) => ({
        policy: { ...policy, rollout: { ...policy.rollout, approval: [] } },
      })),
    ],
    ['failure stops', 'a failure stops nobody', withFacts(() => ({ stopOf: () => undefined }))],
    [
      'failure stays',
      'a review resumes',
      onEvent('reviewed', () => ({ type: 'resumed', allow: [] })),
    ],
    [
      'settles',
      'a partner is never free',
      withFacts(() => ({ absentPartner: () => ({ name: 'x', claimed: true }) })),
    ],
    ['converges', 'approvals are dropped', onEvent('approved', () => ({ type: 'reviewed' }))],
    [
      'quiet',
      'each check is recorded',
      () =>
        sabotage(StateStore.prototype, 'put', (real, name, record, redo) =>
          real(name, record && { ...record, schema: String(Math.random()) }, redo),
        ),
    ],
  ] as const;

  // A rare fault takes many seeds to show, so most of these belong to the long run.
  test.each(SEEDS.length > 10 ? sabotages : sabotages.slice(0, 3))(
    '"%s", when %s',
    async (invariant, _fault, begin) => {
      begin();
      let isBroken = false;
      for (let seed = 1; seed <= 100 && !isBroken; seed++) {
        isBroken = (await simulate(seed, invariant)).broken.has(invariant);
      }
      expect(isBroken).toBe(true);
    },
  );
});
