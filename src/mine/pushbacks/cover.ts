import type { Geometry } from "../digging/geometry";

/** For the sinking rate: which cuts lie over which, a given number of blocks up the same columns. */
export class Cover {
  /** By cut and pushback: how many of the cut's blocks have one of that pushback so far above them. */
  readonly counts: Int32Array;
  private readonly over: Int32Array;
  private readonly under: Int32Array;

  constructor(
    private readonly geometry: Geometry,
    private readonly pushbacks: number,
    distance: number,
  ) {
    const { above, benches } = geometry;
    this.counts = new Int32Array(pushbacks * benches.length * pushbacks);
    this.under = new Int32Array(above.length).fill(-1);
    this.over = above.map((first, block) => {
      let over = first;
      for (let step = 1; step < distance && over >= 0; step++) over = above[over];
      if (over >= 0) this.under[over] = block;
      return over;
    });
  }

  /** Counts the two pairs that a block is in (`sign` 1), or takes them out (-1). */
  count(block: number, pushback: Int32Array, sign: number): void {
    this.countPair(block, this.over[block], pushback, sign);
    this.countPair(this.under[block], block, pushback, sign);
  }

  private countPair(low: number, high: number, pushback: Int32Array, sign: number): void {
    const { pushbacks, geometry } = this;
    if (low < 0 || high < 0 || pushback[low] === pushbacks || pushback[high] === pushbacks) return;
    this.counts[
      (pushback[low] * geometry.benches.length + geometry.benchOf[low]) * pushbacks + pushback[high]
    ] += sign;
  }
}
