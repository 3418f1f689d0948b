import { createSocket } from 'node:dgram';
import { expect, onTestFinished, test } from 'vitest';
import { startFleet } from '../reconcile/fleet.ts';
import { startReconciler } from '../support/reconciler.ts';
import { until } from '../support/wait.ts';
import { hostname, MUTE, recorded, serve } from './support.ts';

function sendSyslog(port: number | undefined, ...messages: (string | Buffer)[]) {
  const socket = createSocket('udp4');
  onTestFinished(() => void socket.close());
  for (const message of messages) socket.send(message, port, '127.0.0.1');
}

const configured = (host: string, user: string) =>
  `<189>Mar  9 06:50:48 ${host} mgd[1]: UI_COMMIT: User '${user}' requested 'commit' operation`;

test.each(['night-shift', 'netops'])(
  'an edit by %s that the device announces is corrected, and the correction starts no loop',
  async (user) => {
    const { network, declare, devices, holding } = await startFleet(['a']);
    devices.a.edit(hostname('wanted'));
    declare({ hostname: 'wanted' });
    const service = await serve(network);
    await recorded(network, 'a', 'in_sync');

    devices.a.edit(hostname('by-hand'), user);
    await until('the correction', () => holding('>wanted<').length);
    await recorded(network, 'a', 'in_sync');
    expect(network.logbook().join('\n')).toContain(`Drift on a (by ${user})`);

    const hints = () => service.logs.filter(({ event }) => event === 'hint').length;
    const before = [hints(), network.stateTip(), devices.a.log.length];
    await until('the read after its own write', () => service.checksOf('a') === 3);
    await service.stop();
    expect([hints(), network.stateTip(), devices.a.log.length]).toEqual(before);
  },
);

test("another instance's write is not taken for drift", async () => {
  const { network, declare } = await startFleet(['a']);
  declare({ hostname: 'one' });
  const service = await serve(network);
  await until('the read after its own write', () => service.checksOf('a') === 2);
  await service.reconciler.pass([]);

  declare({ hostname: 'two' });
  await (await startReconciler(network)).sync();
  await until('a check', () => service.checksOf('a') > 2);
  expect(await service.metric('drift_events_total{device="a"}')).toBe(0);
});

test('syslog brings on a check of the device that it names, and bad input of none', async () => {
  const { network, declare, devices, holding } = await startFleet(['a', 'b'], {}, MUTE);
  declare({ hostname: 'same' });
  const service = await serve(network, { syslog: '127.0.0.1:0' });
  await recorded(network, 'a', 'in_sync');
  await recorded(network, 'b', 'in_sync');
  devices.a.edit(hostname('by-hand'));
  devices.b.edit(hostname('by-hand'));

  sendSyslog(
    service.syslogPort,
    Buffer.from([0, 255, 60]),
    configured('a', 'ops').padEnd(9000),
    '<189>Mar  9 06:50:48 a sshd[1]: Accepted publickey',
    configured('stranger', 'ops'),
    configured('same', 'ops'),
    configured('B.example.net', 'night-shift'),
  );
  await until('the correction', () => holding('>same<').length);
  expect(holding('>same<')).toEqual(['b']);
  expect(service.checksOf('a')).toBe(1);
  expect(network.logbook().join('\n')).toContain('Drift on b (by night-shift)');
  for (const [result, count] of Object.entries({
    malformed: 2,
    ignored: 1,
    unknown_sender: 2,
    hint: 1,
  })) {
    expect(await service.metric(`syslog_messages_total{result="${result}"}`)).toBe(count);
  }
});

test('a message with no name is known by its address, even if the device has a DNS name', async () => {
  const { network, declare, devices, holding } = await startFleet(['a'], {}, MUTE);
  declare({ hostname: 'wanted', host: 'localhost' });
  const service = await serve(network, { syslog: '127.0.0.1:0' });
  await recorded(network, 'a', 'in_sync');
  devices.a.edit(hostname('by-hand'));
  sendSyslog(service.syslogPort, '<189>7: %SYS-5-CONFIG_I: Configured from console by console');
  await expect.poll(() => holding('>wanted<')).toEqual(['a']);
});
