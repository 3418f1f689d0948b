import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import type { TestProject } from 'vitest/node';
import { lacks, whereIs } from '../../support/needs.ts';

interface Image {
  /** Its files. */
  root: string;
  config: {
    User: string;
    Env: string[];
    Entrypoint: string[];
    Cmd: string[];
    Volumes: Record<string, object>;
    Healthcheck: { Test: string[] };
  };
}

declare module 'vitest' {
  interface ProvidedContext {
    image: Image;
  }
}

/** All that the Dockerfile may ask of its base, besides Node and npm. */
const PROGRAMS = ['sh', 'env', 'rm', 'chmod', 'ln', 'install'];

/** Builds deploy/Dockerfile with buildah, on a base made of this machine's own programs. */
export default function setup(project: TestProject) {
  if (lacks('lab', 'buildah')) throw new Error('The image needs root and buildah: see .ci/run.');
  const folder = fs.mkdtempSync(join(tmpdir(), 'netkeel-image-'));
  const remove = () => fs.rmSync(folder, { recursive: true, force: true });
  const store = ['--storage-driver=vfs', `--root=${folder}/store`, `--runroot=${folder}/run`];
  const buildah = (...args: string[]) => output('buildah', ...store, ...args);

  try {
    const base = buildah('from', 'scratch');
    fillBase(buildah('mount', base));
    buildah('config', '--env=PATH=/usr/local/bin:/usr/bin:/bin', base);
    buildah('commit', '--rm', base, 'localhost/base');
    buildah(
      ...'build --pull-never --isolation=chroot --format=docker --file=deploy/Dockerfile'.split(
        ' ',
      ),
      ...npmAccess(folder),
      '--build-arg=BASE=localhost/base',
      '--tag=localhost/netkeel',
      '.',
    );
    const container = buildah('from', '--pull-never', 'localhost/netkeel');
    const { config } = JSON.parse(buildah('inspect', '--type=image', 'localhost/netkeel')).Docker;
    project.provide('image', { root: buildah('mount', container), config });
  } catch (error) {
    remove();
    throw error;
  }
  return remove;
}

function fillBase(root: string): void {
  const copy = (from: string, to = from) =>
    fs.cpSync(fs.realpathSync(from), join(root, to), { recursive: true });
  const libraries = /\S+(?=libc\.so\.6 \()/.exec(output('ldd', process.execPath))![0];
  const copyProgram = (from: string, to: string) => {
    copy(from, to);
    // A Node that has libraries of its own must find them from its new place.
    for (const [, name, path] of output('ldd', from).matchAll(/(?:(\S+) => )?(\/\S+)/g)) {
      copy(path, name ? libraries + basename(name) : path);
    }
  };
  for (const program of PROGRAMS) copyProgram(whereIs(program)!, `/usr/bin/${program}`);
  copyProgram(process.execPath, '/usr/local/bin/node');
  // Part of every glibc. The bundler needs it, and Node does not.
  copy(`${libraries}librt.so.1`);
  copy(dirname(dirname(fs.realpathSync(whereIs('npm')!))), '/usr/local/lib/npm');
  fs.symlinkSync('../lib/npm/bin/npm-cli.js', join(root, 'usr/local/bin/npm'));
  fs.symlinkSync('usr/bin', join(root, 'bin'));
  for (const name of ['dev', 'etc', 'mnt', 'proc', 'root', 'tmp']) fs.mkdirSync(join(root, name));
  for (const name of ['.', 'tmp']) fs.chmodSync(join(root, name), name === 'tmp' ? 0o1777 : 0o755);
  fs.writeFileSync(join(root, 'etc/passwd'), 'root:x:0:0::/root:/bin/sh\n');
}

/** Lends the build this machine's registry, certificates and cache, as mounts that no layer keeps. */
function npmAccess(folder: string): string[] {
  const [registry, ownCa, cache] = ['registry', 'cafile', 'cache'].map((key) =>
    output('npm', 'config', 'get', key),
  );
  const cafile = fs.existsSync(ownCa) ? ownCa : (process.env.NODE_EXTRA_CA_CERTS ?? '');
  const hasCa = fs.existsSync(cafile);
  const settings = [`registry=${registry}`, 'cache=/npm-cache', 'prefer-offline=true'];
  if (hasCa) settings.push('cafile=/npm-ca.pem');
  fs.writeFileSync(join(folder, 'npmrc'), settings.join('\n'));
  return [
    `--secret=id=npmrc,src=${folder}/npmrc`,
    `--volume=${cache}:/npm-cache`,
    ...(hasCa ? [`--volume=${cafile}:/npm-ca.pem:ro`] : []),
  ];
}

function output(program: string, ...args: string[]): string {
  return execFileSync(program, args, { encoding: 'utf8', stdio: 'pipe' }).trim();
}
