import type { Topology } from '../../platforms/topology.ts';
import { parseAddress } from '../../shared/addresses.ts';
import type { Connection, Ends } from './lockout/connection.ts';
import { newDenial } from './lockout/filters.ts';
import { interfaceNamed, lostInterface, managementOf } from './lockout/interfaces.ts';
import { lostRoute, routesBack } from './lockout/routes.ts';

export interface LockoutQuestion {
  readonly before: Topology;
  readonly after: Topology;
  readonly link: Ends;
  readonly port: number;
  readonly username: string;
}

/**
 * How a change would cut netkeel off, as a clause such as "it shuts down eth0, which holds the
 * address that netkeel connects to". The connection works now, whatever the configuration seems
 * to say, so only what the change makes worse counts.
 */
export function predictLockout(question: LockoutQuestion): string | undefined {
  const { before, after, username } = question;
  if (before.acceptsLogins && !after.acceptsLogins) {
    return 'it turns off the service that netkeel logs in to';
  }
  if (before.users.includes(username) && !after.users.includes(username)) {
    return `it removes the user ${username}, which netkeel logs in as`;
  }
  return lostPath(question);
}

function lostPath({ before, after, link, port }: LockoutQuestion): string | undefined {
  const client = parseAddress(link.clientAddress);
  const device = parseAddress(link.deviceAddress);
  if (client === undefined || device === undefined) return undefined;

  const management = managementOf(before, device, link.deviceInterface);
  const connection: Connection = { client, device, port, management };

  // Packets are taken to arrive where the answers leave, which matters for a loopback address.
  const exits = routesBack(after, connection).map((route) => route.exit);
  const entrances = [management.name, ...exits].filter((name) => name !== undefined);
  const filtersOf = (topology: Topology): Topology['loginFilters'] => [
    ...entrances.flatMap((name) => interfaceNamed(topology, name).filtersIn),
    ...topology.loginFilters,
  ];

  return (
    lostInterface(before, after, connection) ??
    lostRoute(before, after, connection) ??
    newDenial(filtersOf(before), filtersOf(after), connection)
  );
}
