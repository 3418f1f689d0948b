import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { startFrr, startNetconfd } from '../support/lab/index.ts';

/**
 * The configurations that a device can hold. The first three differ in three statements, one of them
 * a secret. The last two differ from `new` only in labels, which cannot touch forwarding.
 */
export const VERSIONS = ['old', 'new', 'drifted', 'relabelled', 'mislabelled'] as const;
export type Version = (typeof VERSIONS)[number];

const coreOf = (version: Version) => (version === 'old' || version === 'drifted' ? version : 'new');
const labelOf = (version: Version) => (coreOf(version) === version ? 'plain' : version);

export const secretOf = (version: Version) => `${coreOf(version)}-Canary-5e07`;

/** Statements that are edited by hand. netkeel owns the first two, and a label is harmless. */
export type Statement = 'owned' | 'label' | 'foreign';

/** A real device, read and written by its own tools. Nothing here comes from netkeel. */
export interface Device {
  platform: string;
  login: { host: string; port: number; username: string; privateKey: string };
  intent(version: Version): object;
  /** Makes it hold just this version and the foreign lines, and saves that. */
  put(version: Version): Promise<unknown>;
  running(): Promise<string>;
  startup(): Promise<string>;
  /** The device's own record of what it was told. */
  audit(): string;
  /** What the audit shows at any write, and once at each attempt to write this version. */
  anyWrite: RegExp;
  attemptAt(version: Version, isHarmless: boolean): RegExp;
  edit(statement: Statement, word: string): Promise<unknown>;
  lineOf: Record<'owned' | 'label', RegExp>;
  isUnderTimer(): Promise<boolean>;
  /** The login's files, and every command line. */
  traces(): Promise<string>;
  restart(): Promise<void>;
  stop(): Promise<void>;
}

const NUMBERS = { old: 1, new: 2, drifted: 3 };

export async function startRouter(): Promise<Device & { cutOff: string }> {
  const config = `log file /etc/frr/audit.log
log commands
ip route 198.51.100.0/24 blackhole
interface eth0
 description foreign
router bgp 65001
 neighbor 192.0.2.9 remote-as 65002
 neighbor 192.0.2.9 description foreign
 neighbor 192.0.2.9 shutdown
 neighbor 192.0.2.10 remote-as 65002
 neighbor 192.0.2.10 shutdown`;
  const router = await startFrr({ config, daemons: ['bgpd'] });
  const route = (version: Version) => `ip route 203.0.113.${NUMBERS[coreOf(version)]}/32 blackhole`;
  const label = (version: Version) => `neighbor 192.0.2.10 description ${labelOf(version)}`;
  const cutOff = `ip route ${router.clientAddress}/32 blackhole`;

  return {
    platform: 'frr',
    login: router,
    cutOff,
    intent: (version) => ({
      interfaces: { lo: { description: version } },
      cli: `${route(version)}\nrouter bgp 65001\n neighbor 192.0.2.9 password {{ secret("${coreOf(version)}") }}\n ${label(version)}\n`,
    }),
    put(version) {
      const lines = [
        ...[route('old'), route('new'), cutOff].map((line) => `no ${line}`),
        // Drift takes the route away: one that it added would be foreign, and stay.
        ...(version === 'drifted' ? [] : [route(version)]),
        `interface lo\n description ${version}\nexit`,
        'interface eth0\n description foreign\nexit',
        `router bgp 65001\n neighbor 192.0.2.9 password ${secretOf(version)}\n ${label(version)}\nend`,
      ];
      return router.shell(`vtysh >/dev/null <<'END'
configure terminal
${lines.join('\n')}
END
        vtysh -c 'show running-config' | tail -n +4 >/etc/frr/frr.conf`);
    },
    running: router.running,
    startup: router.startup,
    audit: () => readFileSync(`${dirname(router.privateKeyFile)}/frr/audit.log`, 'latin1'),
    anyWrite: /@\(config[\w-]*\)# /g,
    attemptAt: (version, isHarmless) =>
      new RegExp(isHarmless ? `BGP.*# +${label(version)}` : `STATIC.*# +${route(version)}`, 'g'),
    edit: (statement, word) =>
      router.configure(
        `interface ${statement === 'foreign' ? 'eth0' : 'lo'}`,
        `description ${word}`,
      ),
    lineOf: { owned: /^description (?!foreign)/, label: /^description (?!foreign)/ },
    isUnderTimer: async () => (await router.shell('ls /tmp')).includes('netkeel-nk-'),
    traces: () =>
      router.shell(
        `find /tmp /var/tmp /home /dev/shm -user ${router.username} -print -type f -exec cat {} + || true
         cat /proc/[0-9]*/cmdline /proc/[0-9]*/environ || true`,
      ),
    restart: router.restart,
    stop: router.destroy,
  };
}

let switches = 0;

export async function startSwitch(): Promise<Device> {
  const audit = `/run/audit-${++switches}.log`;
  const server = await startNetconfd({
    modules: ['ietf-system'],
    flags: [`--audit-log=${audit}`, '--audit-log-append'],
  });
  const search = (version: Version) => `${coreOf(version)}.example.net`;
  const ntpServer = (name: string) =>
    `<server><name>${name}</name><udp><address>192.0.2.13</address></udp></server>`;
  const edit = (attributes: string, xml: string) =>
    server.rpc(
      '<lock><target><candidate/></target></lock>',
      `<edit-config><target><candidate/></target><config><system xmlns="urn:ietf:params:xml:ns:yang:ietf-system" ${attributes}>${xml}</system></config></edit-config>`,
      '<commit/>',
    );

  return {
    platform: 'netconf',
    login: server,
    intent: (version) => ({
      hostname: coreOf(version),
      dns: { domain: search(version) },
      yang: {
        'ietf-system:system': {
          contact: labelOf(version),
          ntp: { server: [{ name: labelOf(version), udp: { address: '192.0.2.13' } }] },
          radius: {
            server: [
              {
                name: 'aaa',
                udp: { address: '192.0.2.12', 'shared-secret': { secret: coreOf(version) } },
              },
            ],
          },
        },
      },
    }),
    put: (version) =>
      edit(
        'xmlns:nc="urn:ietf:params:xml:ns:netconf:base:1.0" nc:operation="replace"',
        `<contact>${labelOf(version)}</contact><location>foreign</location>
         <hostname>${coreOf(version)}</hostname>
         <ntp>${ntpServer(labelOf(version))}</ntp>
         <dns-resolver><search>${search(version)}</search></dns-resolver>
         <radius><server><name>aaa</name><udp>
           <address>192.0.2.12</address><shared-secret>${secretOf(version)}</shared-secret>
         </udp></server></radius>`,
      ),
    running: server.running,
    startup: async () => readFileSync(`${dirname(server.privateKeyFile)}/startup.xml`, 'utf8'),
    audit: () => readFileSync(audit, 'latin1'),
    anyWrite: /^edit-transaction/gm,
    attemptAt(version, isHarmless) {
      const created = isHarmless ? `server.*${labelOf(version)}` : search(version);
      return new RegExp(`create on session [1-9].*\n.*\n.*${created}`, 'g');
    },
    edit(statement, word) {
      const leaf = { owned: 'hostname', label: 'contact', foreign: 'location' }[statement];
      return edit('', `<${leaf}>${word}</${leaf}>`);
    },
    lineOf: { owned: /^<hostname>/, label: /^<contact>/ },
    // A pending confirmed commit refuses this lock.
    isUnderTimer: () =>
      server.rpc('<lock><target><running/></target></lock>').then(
        () => false,
        () => true,
      ),
    traces: async () => '',
    restart: server.restart,
    stop: server.stop,
  };
}

const FRAME =
  /^(?:$|!|Building|Current|end$|<\?xml|<\/?(?:rpc-reply|data|config|nacm)|xmlns|last-mod)/;

/** A configuration's lines, without their order and without the frame of the reply or the file. */
export function linesOf(config: string): string[] {
  const lines = config.split('\n').map((line) => line.trim());
  return lines.filter((line) => !FRAME.test(line)).toSorted();
}
