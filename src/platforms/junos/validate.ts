import type { Device, DeviceProblem } from '../../intent/inventory.ts';
import { isPlaceholder, REDACTED } from '../../shared/placeholder.ts';
import { LITERAL_SECRET, likelySecrets } from '../secret-net/warnings.ts';
import type { Refuse } from '../text/dialect.ts';
import { at } from './nodes.ts';
import { JUNOS_NOTATION } from './notation.ts';
import { Parser } from './parse.ts';
import { renderTopics } from './render/index.ts';
import { conceal } from './secrets.ts';

const NO_TARGET =
  'Junos commits a VRF with a route distinguisher only if it has a vrf-target. Add one as native text, unless the device has it.';

export function validate(device: Device): DeviceProblem[] {
  const problems: DeviceProblem[] = [];
  const refuse: Refuse = (path, message, severity = 'error') => {
    problems.push({ severity, message, at: { path } });
  };

  // The pieces are read after the topics, since they can contradict them.
  const parser = new Parser();
  parser.read(renderTopics(device.topics, refuse).join('\n'), () => undefined);
  for (const [piece, text] of device.native.entries()) {
    parser.read(text, (line, message, severity) => {
      problems.push({
        severity: severity === 'warning' ? severity : 'error',
        message,
        at: { piece, line },
      });
    });
    const ruled = conceal(text, ({ value, offset }) => {
      if (isPlaceholder(value)) return value;
      const line = text.slice(0, offset).split(/\r*\n|\r/).length;
      problems.push({ severity: 'warning', message: LITERAL_SECRET, at: { piece, line } });
      return REDACTED;
    });
    problems.push(...likelySecrets(JUNOS_NOTATION, device, piece, ruled));
  }

  const instances = parser.finish().get('routing-instances');
  for (const [name, { rd }] of Object.entries(device.topics.vrfs ?? {})) {
    const hasTarget = at(instances, name, 'vrf-target') ?? at(instances, name, 'vrf-import');
    if (rd !== undefined && !hasTarget) refuse(['vrfs', name, 'rd'], NO_TARGET, 'warning');
  }
  return problems;
}
