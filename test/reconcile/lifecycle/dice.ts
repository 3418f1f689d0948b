import { createHash } from 'node:crypto';

/** Random choices that a seed repeats. */
export class Dice {
  readonly #seed: string;
  #throws = 0;

  constructor(seed: string) {
    this.#seed = seed;
  }

  next = () =>
    createHash('sha1')
      .update(`${this.#seed} ${this.#throws++}`)
      .digest()
      .readUInt32BE() /
    2 ** 32;

  chance = (share: number) => this.next() < share;
  between = (least: number, most: number) => Math.floor(least + this.next() * (most - least));
  pick = <Item>(items: readonly Item[]) => items[this.between(0, items.length)];

  /** One item or more. */
  some<Item>(items: readonly Item[]) {
    const sure = this.pick(items);
    return items.filter((item) => item === sure || this.chance(0.5));
  }
}
