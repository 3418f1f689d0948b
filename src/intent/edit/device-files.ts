import { NetkeelError } from '../../shared/errors.ts';
import { decodeText } from '../../shared/text.ts';
import { Assembler, type Assembly, type RulesOf } from '../assemble.ts';
import { buildDevice, type Member, type Surroundings } from '../build.ts';
import type { InventoryFiles } from '../inventory.ts';
import { layOut, YAML_FILE } from '../layout.ts';
import { readModules, readTemplates } from '../load.ts';
import { plain } from '../node.ts';
import { readPolicy } from '../policy.ts';
import { device as deviceSchema } from '../schema/device.ts';
import { type Finding, type InventoryFile, isError } from '../source.ts';
import { isMap } from '../value.ts';
import { type Data, sameValue } from './data.ts';
import { encodeLike } from './encoding.ts';
import { branchesOf, type Fact, factsOf, idOf, Paths, type Spell, type Step } from './facts.ts';
import { editYaml, readData } from './yaml.ts';

/** Native text in a device's own files, as it was typed. */
export interface OwnText {
  readonly path: string;
  readonly text: string;
  readonly isTemplate: boolean;
}

/** What no edit of one device changes. */
interface Setting {
  readonly name: string;
  readonly assembler: Assembler;
  readonly surroundings: Surroundings;
}

/** One device's own files, being edited. Each edit gives a new object; groups are never touched. */
export class DeviceFiles {
  /** The device's own file, or `device.yaml`, comes first. */
  readonly own: readonly InventoryFile[];
  readonly #setting: Setting;
  #built: { assembly?: Assembly; member?: Member; findings: Finding[] } | undefined;

  static of(files: InventoryFiles, name: string, rules: RulesOf): DeviceFiles {
    const layout = layOut(files, []);
    const { policy, groups } = readPolicy(layout.policy, files.prefix, []);
    const assembler = new Assembler(layout, new Set(groups.keys()), rules, []);
    const surroundings: Surroundings = {
      // The finished files are validated; to do so at each step would double the work.
      rules: (platform) => ({ ...rules(platform), validate: () => [] }),
      templates: readTemplates(layout, policy, []),
      modules: readModules(layout, []),
      policy,
    };
    return new DeviceFiles({ name, assembler, surroundings }, layout.devices.get(name) ?? []);
  }

  private constructor(setting: Setting, own: readonly InventoryFile[]) {
    this.#setting = setting;
    this.own = own;
  }

  /** Throws `invalid_config` if an edit has broken the files. */
  get member(): Member {
    const { member, findings } = this.#build();
    if (member) return member;
    throw new NetkeelError('invalid_config', findings.find(isError)?.message ?? 'No such device.');
  }

  /** The layers merged, as they were typed. */
  get merged(): Data {
    const { assembly } = this.#build();
    const data = assembly && plain(assembly.root);
    return isMap(data) ? data : {};
  }

  get spell(): Spell {
    const rules = this.#setting.surroundings.rules(this.member.device.platform);
    return (name) => rules.interfaceName(name);
  }

  /** In the order in which they add up. */
  get texts(): OwnText[] {
    return this.own.flatMap((file): OwnText[] => {
      const { path } = file;
      if (!YAML_FILE.test(path)) {
        return [{ path, text: decodeText(file.bytes), isTemplate: /\.j2$/i.test(path) }];
      }
      const text = dataIn(file)['cli'];
      return typeof text === 'string' ? [{ path, text, isTemplate: true }] : [];
    });
  }

  /** Sets a text file, or the `cli` of a YAML file. */
  withText(path: string, text: string): DeviceFiles {
    return this.#rewritten((file) => {
      if (file.path !== path) return undefined;
      if (!YAML_FILE.test(path)) return text;
      const { cli: _, ...rest } = dataIn(file);
      // A `|-` block drops its last line break.
      const value = /^cli: *\|-/m.test(decodeText(file.bytes)) ? text.trimEnd() : text;
      const data = text.trim() === '' ? rest : { ...dataIn(file), cli: value };
      return editYaml(decodeText(file.bytes), data);
    });
  }

  /** The merged facts under these top-level keys. */
  facts(keys: readonly string[]): Map<string, Fact> {
    const entries = Object.entries(this.merged).filter(([key]) => keys.includes(key));
    return factsOf(Object.fromEntries(entries), this.spell);
  }

  /** Makes the merged layers say these facts under these top-level keys, and no others. */
  saying(keys: readonly string[], facts: readonly Fact[]): DeviceFiles {
    const { spell } = this;
    const present = this.facts(keys);
    const presentBranches = branchesOf(present.values(), spell);
    const staying = branchesOf(facts, spell);
    const changed = facts.filter(({ path, value }) => {
      const id = idOf(path, spell);
      staying.add(id);
      const isThere = isMap(value) && presentBranches.has(id);
      return !isThere && !sameValue(present.get(id)?.value, value);
    });
    // What has nothing left in it goes whole.
    const gone = [...present.values()].flatMap(({ path }) => {
      const steps = path.map((_, depth) => path.slice(0, depth + 1));
      const top = steps.find((start) => !staying.has(idOf(start, spell)));
      return top ? [[idOf(top, spell), top] as const] : [];
    });
    return this.with(changed, [...new Map(gone).values()]);
  }

  /** Sets values, on the device itself even if they are inherited, and takes others away. */
  with(facts: readonly Fact[], gone: readonly (readonly Step[])[] = []): DeviceFiles {
    if (facts.length + gone.length === 0) return this;
    const paths = new Paths(this.spell);
    const documents = new Map(
      this.own.filter(({ path }) => YAML_FILE.test(path)).map((file) => [file, dataIn(file)]),
    );
    const inherited = this.#inherited(documents.values());
    const put = (path: readonly Step[], value: unknown): void => {
      const reaches = [...documents.values()].map((data) => paths.reach(data, path));
      const deepest = Math.max(...reaches);
      for (const [index, [file, data]] of [...documents].entries()) {
        // Files of one layer must agree, so each that says it is changed.
        const isHome = value !== undefined && index === reaches.indexOf(deepest);
        if (isHome || reaches[index] === path.length) {
          documents.set(file, paths.with(data, path, value));
        }
      }
    };

    for (const path of gone) {
      const removal = typeof path.at(-1) === 'string' ? null : { absent: true };
      put(path, paths.reach(inherited, path) === path.length ? removal : undefined);
    }
    for (const { path, value } of facts) put(path, value);
    return this.#rewritten((file) => {
      const data = documents.get(file);
      return data && editYaml(decodeText(file.bytes), inUsualOrder(dataIn(file), data));
    });
  }

  #inherited(documents: Iterable<Data>): Data {
    const { platform } = this.member.device;
    const groups = [...documents].find((data) => data['groups'])?.['groups'] ?? [];
    const bytes = Buffer.from(JSON.stringify({ platform, groups }));
    return new DeviceFiles(this.#setting, [{ path: 'bare.yaml', shown: '', bytes }]).merged;
  }

  #rewritten(textOf: (file: InventoryFile) => string | undefined): DeviceFiles {
    const own = this.own.map((file) => {
      const text = textOf(file);
      const isSame = text === undefined || text === decodeText(file.bytes);
      return isSame ? file : { ...file, bytes: encodeLike(file.bytes, text) };
    });
    return new DeviceFiles(this.#setting, own);
  }

  #build(): { assembly?: Assembly | undefined; member?: Member | undefined; findings: Finding[] } {
    if (this.#built) return this.#built;
    const { name, assembler, surroundings } = this.#setting;
    const findings: Finding[] = [];
    const assembly = assembler.assemble(this.own, findings);
    const member = assembly && buildDevice(name, assembly, surroundings, findings);
    return (this.#built = { assembly, member, findings });
  }
}

function dataIn(file: InventoryFile): Data {
  return readData(decodeText(file.bytes)) ?? {};
}

/** New keys go behind the last key that the reference lists before them. */
function inUsualOrder(before: Data, after: Data): Data {
  if (sameValue(before, after)) return before;
  const usual = Object.keys(deviceSchema.shape);
  const keys = Object.keys(after).filter((key) => Object.hasOwn(before, key));
  for (const [rank, key] of usual.entries()) {
    if (!Object.hasOwn(after, key) || keys.includes(key)) continue;
    keys.splice(keys.findLastIndex((other) => usual.indexOf(other) < rank) + 1, 0, key);
  }
  return Object.fromEntries(keys.map((key) => [key, after[key]]));
}
