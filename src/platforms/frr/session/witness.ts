import { z } from 'zod';
import { parseAddress } from '../../../shared/addresses.ts';
import type { Terminal } from '../../../transport/terminal/terminal.ts';
import type { Neighbor, Route, Witness } from '../../witness.ts';
import { readHealth } from './health.ts';
import type { Router } from './login.ts';
import { ping } from './ping.ts';
import { lookUp } from './routes.ts';
import { byName, textShown, tryShow } from './show.ts';
import { openUnpaged, VTYSH, withVtysh } from './vtysh.ts';

/** What a `show` prints may well speak of errors and failures. */
const SHOWING = { ...VTYSH, errors: [/^%/] };

export function witnessOf(router: Router): Witness {
  // Starting vtysh costs more than a batch of look-ups, so one serves the whole login.
  let kept: Terminal | undefined;
  const open = async (): Promise<Terminal> => {
    if (!kept?.isOpen) kept = await openUnpaged(router, SHOWING);
    return kept;
  };
  return {
    ping: (requests) => ping(router, requests),
    async routes(queries) {
      const vtysh = await open();
      const answers: (Route[] | undefined)[] = [];
      for (const query of queries) answers.push(await lookUp(vtysh, query));
      return answers;
    },
    neighbors: () => withVtysh(router, neighbors),
    async show(text) {
      if (/[|;>?\p{Cc}]/u.test(text)) return undefined;
      return await textShown(await open(), `show ${text}`);
    },
  };
}

/** By VRF and peer, beside the VRF's own name and number. */
const BgpPeer = z.object({
  hostname: z.string().optional(),
  remoteRouterId: z.string().optional(),
});
const BgpPeers = byName(byName(BgpPeer.catch({})));

/** FRR has no LLDP, so only routing sessions tell. */
async function neighbors(vtysh: Terminal): Promise<Neighbor[]> {
  const up = (await readHealth(vtysh)).filter(({ state }) => state === 'up');
  const peers = up.some((it) => it.kind === 'bgp' && !parseAddress(it.name))
    ? await tryShow(vtysh, 'show bgp vrf all neighbors json', BgpPeers)
    : undefined;
  return up.flatMap(({ kind, name, interface: port, vrf = 'default' }): Neighbor | [] => {
    if (port === undefined) return [];
    if (kind === 'ospf' || kind === 'ospfv3') return { interface: port, routerId: name };
    if (kind === 'isis') return { interface: port, hostname: name };
    const peer = kind === 'bgp' ? peers?.[vrf]?.[name] : undefined;
    return peer ? { interface: port, hostname: peer.hostname, routerId: peer.remoteRouterId } : [];
  });
}
