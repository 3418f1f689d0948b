import type { Device, PlatformName } from '../../intent/inventory.ts';
import { JUNOS_NOTATION } from '../junos/notation.ts';
import { TEXT_NOTATION } from '../text/notation.ts';
import { SecretNet } from './net.ts';
import type { Notation } from './statement.ts';
import { XML_NOTATION } from './xml-notation.ts';

const NOTATIONS: Readonly<Record<PlatformName, Notation>> = {
  netconf: XML_NOTATION,
  junos: JUNOS_NOTATION,
  ios: TEXT_NOTATION,
  nxos: TEXT_NOTATION,
  eos: TEXT_NOTATION,
  frr: TEXT_NOTATION,
};

export function secretNetFor(device: Pick<Device, 'platform' | 'secrets'>): SecretNet {
  return new SecretNet(NOTATIONS[device.platform], device.secrets);
}
