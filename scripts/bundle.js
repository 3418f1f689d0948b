// Node loads a bundle in half the time that it takes over the same code in loose files.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'vite';

/** These stay in node_modules, as do minijinja-js and apache-md5, which the code loads by `require`. */
const EXTERNAL = ['bullmq', 'ioredis', 'node-cron', 'openpgp', 'prom-client', 'ssh2'];

/** The licences of the packages that these chunks hold. */
function licencesOf(chunks) {
  const modules = chunks.flatMap(({ moduleIds = [] }) => moduleIds);
  const folders = modules.flatMap((id) => /^.*\/node_modules\/(?:@[^/]+\/)?[^/]+/.exec(id) ?? []);
  return [...new Set(folders)].map((folder) => {
    const read = (file) => readFileSync(join(folder, file), 'utf8');
    const { name, version, license } = JSON.parse(read('package.json'));
    const texts = readdirSync(folder).filter((file) => /^licen[cs]e/i.test(file));
    return [`# ${name} ${version} (${license})`, ...texts.map(read)].join('\n\n');
  });
}

/** Tells one version's idea of a plan from another's, whatever their version numbers. */
function digestOfRules() {
  const hash = createHash('sha256').update(readFileSync('package.json'));
  for (const folder of ['src/intent', 'src/platforms', 'src/tree', 'src/reconcile/device']) {
    const files = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith('.ts'));
    for (const file of files.map(String).toSorted()) hash.update(readFileSync(join(folder, file)));
  }
  return hash.digest('hex').slice(0, 12);
}

const { output } = await build({
  define: { NETKEEL_RULES: JSON.stringify(digestOfRules()) },
  configFile: false,
  logLevel: 'warn',
  ssr: { noExternal: true, external: EXTERNAL },
  build: {
    ssr: 'src/cli/main.ts',
    outDir: 'dist/cli',
    target: 'node20',
    rolldownOptions: { output: { chunkFileNames: '[name]-[hash].js' } },
  },
});
writeFileSync('dist/LICENSES.txt', licencesOf(output).join('\n\n'));
