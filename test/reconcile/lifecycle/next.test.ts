import { describe, expect, test } from 'vitest';
import { Life } from './life.ts';

const PAUSE = { pause: { since: '2027-01-04T00:00:00Z' } };
const UNSAVED = { result: 'applied', saved: false };
const LOST_WORKER = { result: 'unknown', check: { status: 'unknown', message: 'No word.' } };
const LOCKED = { locked: 'Someone holds the lock.' };
const LOCKOUT = { lockout: 'it shuts the port' };
const V0 = { x: 'v0' };

const changed = () => new Life().commit('v1');
const applied = () => changed().write();
const drifted = () => new Life().edit('hand');
const rejected = () => changed().fail('rejected');
const cleared = (times: number) => changed().repeat(times, (it) => it.fail('lost_contact', true));
const skipped = (times: number, found = {}) => changed().repeat(times, (it) => it.skip(found));
const killed = (times: number) => changed().repeat(times, (it) => it.claim().check());
const corrected = (times: number) => new Life().repeat(times, (it) => it.edit('hand').write());
const stopped = () =>
  changed()
    .given({ stopOf: () => 'change' })
    .on({ type: 'rollout_stopped', by: ['b'] });
const gated = () => new Life().gate().commit('v1');
const stuck = () => applied().fail('rejected', undefined, V0).check();

/** A story, the status that `next` gives it, and what `decide` does then. */
const STORIES: Record<string, [string, () => Life, string, string?][]> = {
  plans: [
    ['a device that matches', () => new Life(), 'in_sync'],
    ['a commit', changed, 'out_of_sync', 'change'],
    ['a hand edit', drifted, 'out_of_sync', 'correction'],
    ['a change that took', applied, 'in_sync'],
    [
      'a commit for an observed device',
      () => changed().declare({ mode: 'observe' }),
      'out_of_sync',
    ],
    ['a device that is turned off', () => changed().declare({ mode: 'off' }), 'off'],
    ['a lost device', () => changed().lose(), 'unreachable: timeout'],
    ['a plan of an older intent', () => changed().given({ declaration: 'newer' }), 'out_of_sync'],
  ],
  failures: [
    ['a rejection', rejected, 'failed: rejected'],
    [
      'a rejection, an outage and a day',
      () => rejected().lose().wait(1440).check(),
      'failed: rejected',
    ],
    ['a rejection, typed in by hand', () => rejected().edit('v1').edit('v0'), 'failed: rejected'],
    ['a rejection, resumed', () => rejected().resume(), 'out_of_sync', 'change'],
    ['a rejection and a new intent', () => rejected().commit('v2'), 'out_of_sync', 'change'],
    ['two cleared failures', () => cleared(2), 'out_of_sync', 'change'],
    ['three cleared failures', () => cleared(3), 'failed: lost_contact'],
    ['two skips', () => skipped(2), 'out_of_sync', 'change'],
    ['three skips', () => skipped(3), 'failed: not_converged'],
    ['a relapse', () => applied().relapse(), 'failed: health', 'rollback'],
    [
      'a late relapse of an older intent',
      () => rejected().relapse('older'),
      'failed: rejected',
      'rollback',
    ],
    ['a failure elsewhere', stopped, 'held: rollout_stopped'],
    [
      'a failure elsewhere, ended',
      () => stopped().given({ stopOf: () => undefined }),
      'out_of_sync',
      'change',
    ],
    ['a failure elsewhere, resumed here', () => stopped().resume(), 'out_of_sync', 'change'],
  ],
  claims: [
    ['a claim', () => changed().claim(), 'out_of_sync'],
    [
      'half a change under a claim',
      () => changed().claim().given({ claimEnd: Infinity }).edit('v1'),
      'out_of_sync',
    ],
    ['a dead holder whose change landed', () => changed().claim().edit('v1'), 'in_sync', 'save'],
    ['a dead holder', () => killed(1), 'out_of_sync', 'change'],
    ['two dead holders', () => killed(2), 'failed: lost_contact'],
    ['a lost worker', () => changed().write(LOST_WORKER), 'unknown'],
    [
      'a turn that never came',
      () => changed().claim().on({ type: 'released' }),
      'out_of_sync',
      'change',
    ],
  ],
  holds: [
    ['three corrections', () => corrected(3).edit('hand'), 'held: contested'],
    [
      'three corrections an hour ago',
      () => corrected(3).wait(61).edit('hand'),
      'out_of_sync',
      'correction',
    ],
    ['drift that is only reported', () => drifted().declare({ on_drift: 'report' }), 'held: drift'],
    ['a lock-out', () => changed().check(LOCKOUT), 'held: lockout'],
    ['a lock-out, resumed', () => changed().check(LOCKOUT).resume(), 'held: lockout'],
    [
      'a lock-out, allowed',
      () => changed().check(LOCKOUT).resume('lockout'),
      'out_of_sync',
      'change',
    ],
    [
      'a lock-out after another was allowed',
      () => changed().resume('lockout').commit('v2').check(LOCKOUT),
      'held: lockout',
    ],
    ['two locks, gone', () => skipped(2, LOCKED).check(), 'out_of_sync', 'change'],
    ['three locks, gone', () => skipped(3, LOCKED).check(), 'held: locked'],
    ['three locks and a wait', () => skipped(3, LOCKED).check().wait(3), 'out_of_sync', 'change'],
    [
      "another instance's rollout",
      () => changed().given({ rolloutAhead: () => 'tag' }),
      'held: locked',
    ],
    [
      'drift beside that rollout',
      () => drifted().given({ rolloutAhead: () => 'tag' }),
      'out_of_sync',
      'correction',
    ],
    [
      'Git in trouble',
      () => changed().given({ gitTrouble: 'It is down.' }),
      'held: git_unavailable',
      'change',
    ],
  ],
  'pauses and approvals': [
    ['a pause', () => changed().given(PAUSE), 'held: paused'],
    ['a pause, resumed', () => changed().given(PAUSE).resume(), 'held: paused'],
    ['a pause with no plan', () => new Life().given(PAUSE), 'in_sync'],
    ['a gated change', gated, 'held: approval', 'keep_approved'],
    ['a gated change, resumed', () => gated().resume(), 'held: approval', 'keep_approved'],
    ['a gated change, paused', () => gated().given(PAUSE), 'held: paused'],
    ['a gated change, approved', () => gated().approve(), 'out_of_sync', 'change'],
    [
      'a commit after the approval',
      () => gated().approve().commit('v2'),
      'held: approval',
      'keep_approved',
    ],
    [
      'an approval that is spent',
      () => gated().approve().write().commit('v0').edit('v0').commit('v1'),
      'held: approval',
      'keep_approved',
    ],
    [
      'a gate that is dropped',
      () => gated().given({ policy: new Life().facts.policy }),
      'held: approval',
      'keep_approved',
    ],
    ['gated drift', () => drifted().gate(), 'out_of_sync', 'correction'],
  ],
  rollbacks: [
    ['a rollback', () => applied().rollBack(), 'held: rolled_back'],
    ['a rollback and a revert', () => applied().rollBack().commit('v0'), 'in_sync'],
    ['a rollback and a fix', () => applied().rollBack().commit('v2'), 'out_of_sync', 'change'],
    ['a rollback, resumed', () => applied().rollBack().resume(), 'out_of_sync', 'change'],
    ['a killed rollback', () => applied().claim(V0).check(), 'held: rollback_due', 'rollback'],
    [
      'a killed rollback, paused',
      () => applied().claim(V0).check().given(PAUSE),
      'held: rollback_due',
      'rollback',
    ],
    ['a rejected rollback and a fix', () => stuck().commit('v2'), 'out_of_sync', 'change'],
    ['a rejected rollback, given up', () => stuck().resume(), 'in_sync'],
  ],
  saves: [
    ['an unsaved change', () => changed().write(UNSAVED), 'in_sync', 'save'],
    [
      'a save that failed',
      () => changed().write(UNSAVED).on({ type: 'save_ended', problem: 'Full.' }),
      'in_sync',
      'save',
    ],
    ['a save that worked', () => changed().write(UNSAVED).on({ type: 'save_ended' }), 'in_sync'],
    ['an unsaved change, paused', () => changed().write(UNSAVED).given(PAUSE), 'in_sync'],
    [
      'a hand edit on an unsaved change',
      () => changed().write(UNSAVED).edit('hand').declare({ on_drift: 'report' }),
      'held: drift',
    ],
  ],
};

describe.each(Object.entries(STORIES))('%s', (_topic, stories) => {
  test.each(stories.map(([title, live, standing, action]) => ({ title, live, standing, action })))(
    '$title is $standing',
    ({ live, standing, action }) => {
      const life = live();
      expect([life.standing, life.action]).toEqual([standing, action]);

      // A second look at the same facts must not be worth a commit.
      const { state } = life.record ?? {};
      expect(life.on({ type: 'reviewed' }).record?.state).toEqual(state);
    },
  );
});
