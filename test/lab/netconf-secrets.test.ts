import { mkdirSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { dump } from 'js-yaml';
import { expect, onTestFinished, test } from 'vitest';
import { runNetkeel } from '../support/cli.ts';
import { IETF_MODULES, startNetconfd } from '../support/lab/index.ts';
import { createNetwork } from '../support/network.ts';

/** No name here says "secret": only the types do. */
const MODULES = {
  'acme-types': `typedef Proprietary-password { type string; }
    typedef stored { type Proprietary-password; }`,
  acme: `import acme-types { prefix t; } import ietf-netconf-acm { prefix nacm; }
    container acme {
      leaf blob { type t:stored; }
      leaf guarded { nacm:default-deny-all; type string; }
      leaf note { type string; }
      leaf source { type string; }
      leaf site-code { type string; }
      leaf label { type string; }
    }`,
  'acme-extra': `import acme-types { prefix t; } import ietf-system { prefix sys; }
    augment /sys:system { leaf seed { type t:stored; } }`,
};
const SYSTEM = 'xmlns="urn:ietf:params:xml:ns:yang:ietf-system"';
const EXTRA = `<system ${SYSTEM}><seed xmlns="urn:acme-extra">CANARY-seed</seed></system>`;
const ACME = `<acme xmlns="urn:acme"><blob>CANARY-blob</blob><guarded>CANARY-guarded</guarded>
  <note>was CANARY-blob before</note><source>ftp://me:CANARY-url@192.0.2.9/x</source>
  <site-code>CANARY-site</site-code><label>plain to see</label></acme>`;
const POLICY = { secrets: { hide: ['<site-code>'] } };

async function start(startup: string) {
  const folder = mkdtempSync(join(tmpdir(), 'yang-'));
  const files = Object.entries(MODULES).map(([name, body]) => {
    const file = join(folder, `${name}.yang`);
    writeFileSync(file, `module ${name} { namespace "urn:${name}"; prefix own; ${body} }`);
    return file;
  });
  const flags = [`--modpath=${folder}:/usr/share/yuma/modules`];
  const server = await startNetconfd({ modules: [...IETF_MODULES, ...files], flags, startup });
  onTestFinished(() => server.stop());
  const network = createNetwork(POLICY);
  return { server, network, access: network.access('nc', 'netconf', server) };
}

test('no secret of a module that Git does not name reaches the backup', async () => {
  const { server, network, access } = await start(ACME);
  network.declare({ nc: { ...access, hostname: 'nc1' } });
  expect(await network.json('sync')).toMatchObject({ code: 0 });
  await server.edit(EXTRA);
  expect(await network.json('sync')).toMatchObject({ code: 0 });

  expect(network.stateFile('nc', 'running.xml')).toMatch(/>\(redacted\)<\/seed>/);
  expect(network.stateFile('nc', 'running.xml')).toContain('<label>plain to see<');
  expect(network.everythingWritten()).not.toContain('CANARY');
  const tip = network.stateTip();
  await network.run('sync');
  expect(network.stateTip()).toBe(tip);
});

test('import moves them to the secrets folder, and the device is then in sync', async () => {
  const { network, access } = await start(ACME + EXTRA);
  const dir = join(network.origin.root, 'inventory');
  mkdirSync(join(dir, 'devices'), { recursive: true });
  writeFileSync(join(dir, 'netkeel.yaml'), dump({ version: 1, ...POLICY }));
  writeFileSync(join(dir, 'devices/nc.yaml'), dump(access));

  const env = { NETKEEL_SECRETS: network.secrets };
  const { code, stdout, stderr } = await runNetkeel(['import', 'nc'], { cwd: dir, env });
  expect(code, stdout + stderr).toBe(0);
  const imported = readFileSync(join(dir, 'devices/nc.yaml'), 'utf8');
  expect(imported).toContain('plain to see');
  expect(imported + stdout + stderr).not.toContain('CANARY');
  const stored = readdirSync(network.secrets).map((name) =>
    readFileSync(join(network.secrets, name), 'utf8').trim(),
  );
  const values = ['blob', 'guarded', 'seed', 'site', 'url'].map((name) => `CANARY-${name}`);
  expect(stored).toEqual(expect.arrayContaining(values));

  network.origin.commit({ 'devices/nc.yaml': imported });
  expect(await network.json('plan')).toMatchObject({ code: 0, nc: { status: 'in_sync' } });
});
