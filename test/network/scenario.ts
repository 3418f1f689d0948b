import type { Fabric, Routing } from './fabric.ts';
import type { Lab } from './lab.ts';

export interface Scenario {
  title: string;
  /** The fabrics on which it runs. */
  on: Routing[];
  /** How the network differs from the usual one beforehand. */
  given?: (fabric: Fabric, routing: Routing) => void;
  /** The commit. */
  change?: (fabric: Fabric, routing: Routing) => void;
  /** What a person does on the routers instead, which netkeel takes for drift. */
  byHand?: (lab: Lab) => Promise<unknown>;
  /** netkeel reaches leaf2 through leaf1 and the spines. */
  inBand?: boolean;
  /** The only keys that netkeel.yaml has. Without any, the timers are the defaults. */
  timers?: Record<string, string>;
  /** A leaf that is cabled and has no configuration yet. */
  blank?: string;
  /** Meanwhile leaf1's idle outside session is down and up, in turn, for these seconds. */
  flaps?: [down: number, up: number];
  /** `netkeel rollback last` follows, and is judged as a correct commit of its own. */
  rollback?: boolean;
}
