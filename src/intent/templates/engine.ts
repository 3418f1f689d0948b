import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { compileFunction } from 'node:vm';
import type * as Minijinja from 'minijinja-js';
import { NetkeelError } from '../../shared/errors.ts';
import { LIMITS } from '../limits.ts';

/**
 * A MiniJinja in a WebAssembly instance of its own, with bounded memory.
 *
 * Fuel does not stop `"x" * 2000000000`, and the package's one shared instance could grow to 4 GiB,
 * would never shrink, and stays broken once it has run out. So its loader is run here, privately.
 */
export function loadEngine(): typeof Minijinja.Environment {
  const require = createRequire(import.meta.url);
  const loader = require.resolve('minijinja-js');
  const module: { exports: Partial<typeof Minijinja> } = { exports: {} };
  const fs = { readFileSync: (path: string) => withMemoryLimit(readFileSync(path)) };
  const scope = {
    module,
    __dirname: dirname(loader),
    require: (id: string): unknown => (id === 'fs' ? fs : require(id)),
    WebAssembly: { Module: WebAssembly.Module, Instance: MeteredInstance },
    // The loader reads only objects, which have neither an order of keys nor numbers for keys.
    Object: { entries: (map: object) => (map instanceof Map ? [...map] : Object.entries(map)) },
    // The whole instance is collected at once, and a finalizer would throw in a broken one.
    FinalizationRegistry: undefined,
  };
  const run = compileFunction(readFileSync(loader, 'utf8'), Object.keys(scope));
  Reflect.apply(run, undefined, Object.values(scope));
  if (module.exports.Environment === undefined) throw unexpectedBuild();
  return module.exports.Environment;
}

type Imports = Record<string, Record<string, (...args: number[]) => unknown>>;

/** Node's types leave WebAssembly out. */
declare const WebAssembly: {
  Module: unknown;
  Instance: new (module: unknown, imports: Imports) => object;
};

/** About what a value weighs in this process, besides its text. */
const VALUE_BYTES = 64;

/**
 * Bounds what the engine copies out for one call of a function. `[1] * 2000000000` takes no memory
 * in the engine, and would take all of ours.
 */
class MeteredInstance extends WebAssembly.Instance {
  constructor(module: unknown, imports: Imports) {
    let bytes = 0;
    const spend = (more: number): void => {
      bytes += more;
      if (bytes > LIMITS.engineBytes) throw new RangeError('The value is too large');
    };
    for (const functions of Object.values(imports)) {
      for (const [name, call] of Object.entries(functions)) {
        if (name.startsWith('__wbg_apply_')) {
          functions[name] = (...args) => {
            bytes = 0;
            return call(...args);
          };
        } else if (name.startsWith('__wbg_set_')) {
          functions[name] = (...args) => {
            spend(VALUE_BYTES);
            return call(...args);
          };
        } else if (name === '__wbindgen_string_new') {
          functions[name] = (start, length) => {
            spend(length);
            return call(start, length);
          };
        }
      }
    }
    super(module, imports);
  }
}

const HEADER_BYTES = 8;
const MEMORY_SECTION = 5;
const PAGE_BYTES = 65_536;

/** Rewrites the module's memory section, which is: one memory, no maximum, its first size. */
function withMemoryLimit(wasm: Buffer): Buffer {
  let start = HEADER_BYTES;
  while (start < wasm.length) {
    const { value: size, end: body } = readVarint(wasm, start + 1);
    if (wasm[start] === MEMORY_SECTION && wasm[body] === 1 && wasm[body + 1] === 0) {
      const pages = LIMITS.engineBytes / PAGE_BYTES;
      const maximum = [(pages & 0x7f) | 0x80, ((pages >> 7) & 0x7f) | 0x80, pages >> 14];
      const memory = [1, 1, ...wasm.subarray(body + 2, body + size), ...maximum];
      const section = Buffer.from([MEMORY_SECTION, memory.length, ...memory]);
      return Buffer.concat([wasm.subarray(0, start), section, wasm.subarray(body + size)]);
    }
    start = body + size;
  }
  throw unexpectedBuild();
}

function readVarint(bytes: Buffer, start: number): { value: number; end: number } {
  let value = 0;
  for (let at = start; ; at++) {
    const byte = bytes.readUInt8(at);
    value += (byte & 0x7f) * 128 ** (at - start);
    if (byte < 0x80) return { value, end: at + 1 };
  }
}

function unexpectedBuild(): NetkeelError {
  return new NetkeelError('internal', 'minijinja-js is not the expected build; reinstall netkeel');
}
