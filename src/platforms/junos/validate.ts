import type {
  Device,
  DeviceProblem,
  Place,
  SeeAddresses,
  YangModules,
} from '../../intent/inventory.ts';
import { isPlaceholder, REDACTED } from '../../shared/placeholder.ts';
import { AddressPlaces } from '../addresses.ts';
import { LITERAL_SECRET, likelySecrets } from '../secret-net/warnings.ts';
import type { Refuse } from '../text/dialect.ts';
import { at } from './nodes.ts';
import { JUNOS_NOTATION } from './notation.ts';
import { Parser, type Report } from './parse.ts';
import { renderTopics } from './render/index.ts';
import { conceal } from './secrets.ts';
import type { Step } from './steps.ts';
import { effective } from './topology/effective.ts';
import { interfacesOf } from './topology/index.ts';

const NO_TARGET =
  'Junos commits a VRF with a route distinguisher only if it has a vrf-target. Add one as native text, unless the device has it.';

export function validate(
  device: Device,
  _modules?: YangModules,
  see?: SeeAddresses,
): DeviceProblem[] {
  const problems: DeviceProblem[] = [];
  const refuse: Refuse = (path, message, severity = 'error') => {
    problems.push({ severity, message, at: { path } });
  };

  // The pieces are read after the topics, since they can contradict them.
  const parser = new Parser();
  const places = new AddressPlaces();
  parser.read(renderTopics(device.topics, refuse).join('\n'), () => undefined);
  for (const [piece, text] of device.native.entries()) {
    const report: Report = (line, message, severity) => {
      problems.push({
        severity: severity === 'warning' ? severity : 'error',
        message,
        at: { piece, line },
      });
    };
    parser.read(text, report, (line, steps) => noteAddress(places, steps, { piece, line }));
    const ruled = conceal(text, ({ value, offset }) => {
      if (isPlaceholder(value)) return value;
      const line = text.slice(0, offset).split(/\r*\n|\r/).length;
      problems.push({ severity: 'warning', message: LITERAL_SECRET, at: { piece, line } });
      return REDACTED;
    });
    problems.push(...likelySecrets(JUNOS_NOTATION, device, piece, ruled));
  }

  const tree = parser.finish();
  if (device.native.some((text) => /\bint|instance/i.test(text))) {
    // The topics know unit 0 by the name of its port.
    const addresses = places.addressesOf(interfacesOf(effective(tree)));
    const declared = device.topics.interfaces ?? {};
    const nameOf = (unit: string): string => (unit in declared ? unit : unit.replace(/\.0$/, ''));
    see?.(addresses.map((each) => ({ ...each, port: nameOf(each.port) })));
  }

  const instances = tree.get('routing-instances');
  for (const [name, { rd }] of Object.entries(device.topics.vrfs ?? {})) {
    const hasTarget = at(instances, name, 'vrf-target') ?? at(instances, name, 'vrf-import');
    if (rd !== undefined && !hasTarget) refuse(['vrfs', name, 'rd'], NO_TARGET, 'warning');
  }
  return problems;
}

function noteAddress(places: AddressPlaces, steps: readonly Step[], place: Place): void {
  const keys = steps.map(({ key }) => key);
  const start = keys.indexOf('interfaces');
  const [, port, unit = '', , list, address] = start < 0 ? [] : keys.slice(start);
  if (list !== 'address' || address === undefined) return;
  const isPattern = `${port} ${unit}`.includes('<');
  places.note(isPattern ? undefined : `${port}.${unit.slice('unit '.length)}`, address, place);
}
