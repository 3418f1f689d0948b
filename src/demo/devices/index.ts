import { Chassis } from './chassis.ts';
import type { DeviceOptions, SimulatedDevice, SimulatedPlatform, Software } from './device.ts';
import { Router } from './cli/router.ts';
import { EOS } from './eos/dialect.ts';
import { IOS } from './ios/dialect.ts';
import { JunosDevice } from './junos/junos.ts';
import { NXOS } from './nxos/dialect.ts';
import { IetfDevice } from './netconf/ietf.ts';
import { listen } from './ssh.ts';

export { Fabric } from './fabric.ts';
export type { DeviceOptions, Outage, SimulatedDevice, SimulatedPlatform } from './device.ts';

const SOFTWARE: Record<SimulatedPlatform, (chassis: Chassis) => Software> = {
  netconf: (chassis) => new IetfDevice(chassis),
  ios: (chassis) => new Router(chassis, IOS),
  eos: (chassis) => new Router(chassis, EOS),
  nxos: (chassis) => new Router(chassis, NXOS),
  junos: (chassis) => new JunosDevice(chassis),
};

/** Starts a simulated device that speaks real SSH on loopback. */
export async function startDevice(options: DeviceOptions): Promise<SimulatedDevice> {
  const chassis = new Chassis(options);
  const software = SOFTWARE[options.platform](chassis);
  const listener = await listen(chassis, software);
  return {
    name: options.name,
    port: listener.port,
    hostKey: listener.hostKey,
    log: chassis.log,
    asked: chassis.asked,
    running: () => software.running(),
    startup: () => software.startup(),
    edit: (lines, user = 'operator') =>
      software.edit(typeof lines === 'string' ? lines : lines.join('\n'), user),
    reject: (pattern) => {
      chassis.rejected = pattern;
    },
    loseContact: (outage = {}) => chassis.loseContact(outage),
    regainContact: () => chassis.regainContact(),
    timerPending: () => chassis.timerPending,
    expireTimer: () => chassis.expireTimers(),
    stop: () => {
      chassis.cancelTimers();
      return listener.close();
    },
  };
}
