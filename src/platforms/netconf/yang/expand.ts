import { Scope, type Scoped, type Source, substatements } from './scope.ts';
import { argumentOf } from './statements.ts';

/** A node of the schema tree, once groupings, augments and deviations are worked in. */
export interface Definition {
  readonly keyword: string;
  readonly module: string;
  readonly name: string;
  readonly parent: Definition | undefined;
  /** By `module:name`. */
  readonly children: Map<string, Definition>;
  readonly properties: Map<string, Scoped>;
}

const DATA = new Set(['container', 'list', 'leaf', 'leaf-list', 'anydata', 'anyxml']);
const PROPERTIES = new Set([
  'config',
  'default',
  'key',
  'mandatory',
  'ordered-by',
  'presence',
  'type',
]);
const CONDITIONS = new Set(['when', 'if-feature']);
/** Extensions of NACM, OpenConfig and ConfD that keep a value from its readers. */
const SENSITIVE = /:(?:default-deny-all|openconfig-hashed-value|suppress-echo)$/;
const MAX_NODES = 2_000_000;
const MAX_STATEMENTS = 10 * MAX_NODES;
const MAX_DEPTH = 300;

/** The one tree that a set of modules describes. `inPart` leaves out what a missing grouping holds. */
export function expand(sources: readonly Source[], { inPart = false } = {}): Definition {
  return new Expansion(inPart).run(Scope.link(sources));
}

export function isTransparent(node: Definition): boolean {
  return node.keyword === 'choice' || node.keyword === 'case';
}

/** The children that show in data: those of choices and cases count as their parent's. */
export function dataChildren(node: Definition): Definition[] {
  return [...node.children.values()].flatMap((child) =>
    isTransparent(child) ? dataChildren(child) : child,
  );
}

function attach(
  parent: Definition | undefined,
  keyword: string,
  module: string,
  name: string,
): Definition {
  const node = { keyword, module, name, parent, children: new Map(), properties: new Map() };
  parent?.children.set(`${module}:${name}`, node);
  return node;
}

/** Finds the node that an augment, refine or deviation names. */
function descend(from: Definition, { statement, scope }: Scoped): Definition | undefined {
  let node: Definition | undefined = from;
  for (const step of statement.argument.match(/[^\s/]+/g) ?? []) {
    const [module, name] = scope.resolve(step);
    // A grouping's nodes belong to the module that uses it, whatever prefix its own text has.
    const children: ReadonlyMap<string, Definition> = node.children;
    node =
      children.get(`${module}:${name}`) ?? [...children.values()].find((it) => it.name === name);
    if (!node) return undefined;
  }
  return node;
}

function steps(augment: Scoped): number {
  return augment.statement.argument.split('/').length;
}

function setProperties(node: Definition, { statement, scope }: Scoped): void {
  for (const child of statement.children) {
    const key = CONDITIONS.has(child.keyword) ? 'condition' : child.keyword;
    if (key === 'condition' || PROPERTIES.has(key)) {
      node.properties.set(key, { statement: child, scope });
    } else if (SENSITIVE.test(key) && child.argument !== 'false') {
      node.properties.set('sensitive', { statement: child, scope });
    }
  }
}

function deviate(node: Definition, how: Scoped): void {
  if (how.statement.argument === 'not-supported') {
    node.parent?.children.delete(`${node.module}:${node.name}`);
  } else if (how.statement.argument === 'delete') {
    for (const { keyword } of how.statement.children) node.properties.delete(keyword);
  } else {
    setProperties(node, how);
  }
}

class Expansion {
  readonly #inPart: boolean;
  #nodes = 0;
  #statements = 0;

  constructor(inPart: boolean) {
    this.#inPart = inPart;
  }

  run(bodies: readonly Scoped[]): Definition {
    const root = attach(undefined, 'root', '', '');
    for (const body of bodies) this.#fill(root, body, body.scope.source.module, 0);

    // An augment may extend another, whose path is shorter. One without a target extends an RPC or
    // a notification, which hold no configuration.
    const augments = bodies.flatMap((body) => substatements(body, 'augment'));
    for (const augment of augments.toSorted((a, b) => steps(a) - steps(b))) {
      const target = descend(root, augment);
      if (target) this.#fill(target, augment, augment.scope.source.module, steps(augment));
    }
    for (const deviation of bodies.flatMap((body) => substatements(body, 'deviation'))) {
      const target = descend(root, deviation);
      if (target) for (const how of substatements(deviation, 'deviate')) deviate(target, how);
    }
    return root;
  }

  /** Adds the nodes that a body defines, and returns them. */
  #fill(parent: Definition, body: Scoped, module: string, depth: number): Definition[] {
    if (depth > MAX_DEPTH) {
      throw body.scope.error(
        body.statement,
        'definitions nest without end; does a grouping use itself?',
      );
    }
    this.#statements += body.statement.children.length;
    if (++this.#nodes > MAX_NODES || this.#statements > MAX_STATEMENTS) {
      throw body.scope.error(
        body.statement,
        `the modules expand to more than ${MAX_NODES} nodes or ${MAX_STATEMENTS} statements`,
      );
    }
    const scope = body.scope.inside(body.statement);
    const added = body.statement.children.flatMap((statement) => {
      const { keyword, argument } = statement;
      if (keyword === 'uses') return this.#use(parent, { statement, scope }, module, depth);
      if (!DATA.has(keyword) && keyword !== 'choice' && keyword !== 'case') return [];
      const isShorthand = parent.keyword === 'choice' && keyword !== 'case';
      const holder = isShorthand ? attach(parent, 'case', module, argument) : parent;
      const node = attach(holder, keyword, module, argument);
      setProperties(node, { statement, scope });
      this.#fill(node, { statement, scope }, module, depth + 1);
      return node;
    });
    if (body.statement.keyword === 'augment') inheritCondition(added, body);
    return added;
  }

  #use(parent: Definition, uses: Scoped, module: string, depth: number): Definition[] {
    const { statement, scope } = uses;
    const grouping = scope.find('grouping', statement.argument);
    if (!grouping) {
      if (this.#inPart) return [];
      const [home, name] = scope.resolve(statement.argument);
      throw scope.error(
        statement,
        `grouping ${name} was not found; add the module ${home} that defines it, with its submodules, to yang/`,
      );
    }
    const added = this.#fill(parent, grouping, module, depth + 1);
    inheritCondition(added, uses);
    for (const refine of substatements(uses, 'refine')) {
      const target = descend(parent, refine);
      if (target) setProperties(target, refine);
    }
    for (const augment of substatements(uses, 'augment')) {
      const target = descend(parent, augment);
      if (target) this.#fill(target, augment, module, depth + steps(augment));
    }
    return added;
  }
}

function inheritCondition(nodes: readonly Definition[], from: Scoped): void {
  if ([...CONDITIONS].every((keyword) => argumentOf(from.statement, keyword) === undefined)) return;
  for (const node of nodes) node.properties.set('condition', from);
}
