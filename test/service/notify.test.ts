import { expect, onTestFinished, test } from 'vitest';
import { BODIES } from '../../src/service/notify/formats.ts';
import type { Notice } from '../../src/service/notify/notices.ts';
import { Outbox } from '../../src/service/notify/outbox.ts';
import { startFleet } from '../reconcile/fleet.ts';
import { startReconciler } from '../support/reconciler.ts';
import { startReceiver } from '../support/service.ts';
import { until } from '../support/wait.ts';
import { hostname, memoryLog, MUTE, recorded, serve } from './support.ts';

const notice = (id: string, more = {}): Notice => ({
  id,
  time: '',
  event: 'drift',
  device: 'a',
  message: '',
  ...more,
});

async function startNotifying(intent = {}, { names = ['a'], policy = {}, options = {} } = {}) {
  const receiver = await startReceiver();
  const fleet = await startFleet(names, policy, options);
  fleet.declare({ hostname: 'wanted', ...intent });
  const settings = { check: '200ms', notifyUrl: () => receiver.url, notifyFormat: 'json' } as const;
  const service = await serve(fleet.network, settings);
  for (const name of names) await recorded(fleet.network, name, 'in_sync');
  const heard = () =>
    receiver.events().map(({ event, device, reason }) => [event, device, reason].join(' ').trim());
  return { ...fleet, receiver, service, heard, restart: () => serve(fleet.network, settings) };
}

test('drift and its hold are told once, through an outage of the device and a restart', async () => {
  const { network, devices, receiver, service, heard, restart } = await startNotifying({
    on_drift: 'report',
  });
  devices.a.edit(hostname('by-hand'), 'night-shift');
  await recorded(network, 'a', 'held');
  devices.a.loseContact({ until: 'regained' });
  await recorded(network, 'a', 'unreachable');
  devices.a.regainContact();
  await recorded(network, 'a', 'held');
  await service.stop();
  const restarted = await restart();
  await restarted.moreChecks('a');
  await restarted.stop();

  expect(heard()).toEqual(['drift a', 'hold a drift']);
  expect(receiver.events()[0]).toMatchObject({
    message: expect.stringMatching(/^1 difference: .*hostname/),
  });
});

test('a failure is told once, and so is the hold that it causes', async () => {
  const { network, declare, devices, service, heard } = await startNotifying(
    {},
    { names: ['a', 'b'] },
  );
  devices.a.reject(/refused/);
  devices.b.reject(/refused/);
  declare({ hostname: 'refused' });
  await service.webhook();
  await until('the failure', () => network.logbook().some((line) => line.includes('Failed on')));
  await service.moreChecks('a');
  expect(await service.metric('changes_total{result="rejected"}')).toBe(1);
  await service.stop();
  expect(heard().toSorted().join()).toMatch(/^failure \w rejected,hold \w rollout_stopped$/);
});

test('a rollback by policy is told once', async () => {
  const policy = { rollout: { waves: ['100%'], on_failure: 'rollback' } };
  const { network, declare, devices, service, heard } = await startNotifying(
    {},
    { names: ['a', 'b'], policy },
  );
  devices.b.reject(/refused/);
  declare({ hostname: 'refused' });
  await service.webhook();
  await recorded(network, 'a', 'held');
  await service.moreChecks('a');
  await service.stop();
  expect(heard()).toEqual(['failure b rejected', 'rollback a rolled_back']);
});

test('a rollback made elsewhere is told too', async () => {
  const { network, service, heard } = await startNotifying();
  const { reconciler } = await startReconciler(network);
  await reconciler.rollBack({ tag: 'last' });
  await service.reaches('a', 'held: rolled_back');
  // A poll brings the record, and the check after it tells.
  await service.moreChecks('a', 2);
  await service.stop();
  // A check may fall within the other's claim, or between its own poll and the other's write.
  expect(heard().filter((news) => news.startsWith('rollback'))).toEqual(['rollback a rolled_back']);
});

test('a receiver that hangs delays no correction', async () => {
  const { devices, holding, receiver } = await startNotifying({}, { options: MUTE });
  let answer;
  const answered = new Promise<number>((resolve) => (answer = resolve));
  receiver.answer = () => answered;
  devices.a.edit(hostname('by-hand'));
  await until('the correction', () => holding('>wanted<').length && receiver.tried.length);
  expect(receiver.taken).toEqual([]);
  answer(200);
});

async function startOutbox() {
  const receiver = await startReceiver();
  const log = memoryLog();
  const done = { sent: 0, dropped: 0 };
  const onDone = (result, count) => void (done[result] += count);
  const outbox = new Outbox({ url: () => receiver.url, format: 'json', log, onDone });
  onTestFinished(() => outbox.close());
  return { receiver, outbox, done, log };
}

test('what fails is sent again, the same and in order, and the address is never logged', async () => {
  const { receiver, outbox, done, log } = await startOutbox();
  const answers = [503, 429];
  receiver.answer = () => answers.shift() ?? 200;
  outbox.add(notice('1'));
  await until('a try', () => receiver.tried.length);
  outbox.add(notice('2'));
  await until('both', () => done.sent === 2);
  expect(receiver.tried.map(({ events }) => events[0].id)).toEqual(['1', '1', '1', '2']);
  expect(log.lines.map(({ msg }) => msg)).toEqual(['Notifying failed', 'Notifying works again']);
  expect(JSON.stringify(log.lines)).not.toMatch(/Canary|127\.0/);
});

test.each([302, 404])('an answer of %i is final', async (status) => {
  const { receiver, outbox, done } = await startOutbox();
  receiver.answer = () => status;
  outbox.add(notice('1'));
  await until('the drop', () => done.dropped === 1);
  expect(receiver.tried).toHaveLength(1);
});

test('the queue is bounded, and keeps the newest', async () => {
  const { receiver, outbox, done } = await startOutbox();
  for (let id = 1; id <= 1500; id++) outbox.add(notice(`${id}`));
  expect(done.dropped).toBe(500);
  await until('a delivery', () => done.sent);
  expect(receiver.events()[0].id).toBe('501');
});

test('a stop does not wait for a receiver that hangs', async () => {
  const { receiver, outbox, done } = await startOutbox();
  receiver.answer = () => new Promise(() => {});
  for (let id = 1; id <= 25; id++) outbox.add(notice(`${id}`));
  await outbox.close();
  expect(done).toEqual({ sent: 0, dropped: 25 });
});

test('device text stays text in Slack', () => {
  const text = '``` <!channel> & <https://example.net|*here*>\n@here';
  const inert = "''' &lt;!channel&gt; &amp; &lt;https://example.net|*here*&gt; @here";
  expect(BODIES.slack([notice('1', { message: text, changed_by: text })])).toMatchObject({
    text: `Drift on \`a\`, changed by \`${inert}\`\n\`\`\`\n${inert}\n\`\`\``,
  });
});
