import type { Geometry } from "../digging/geometry";

/** For the sinking rate: which pushbacks cover each cut, `distance` benches higher in the same columns. */
export class Cover {
  /** By cut and pushback: how many of the cut's blocks lie `distance` benches under a block of that pushback. */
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

  /** Adds (`sign` 1) or removes (-1) a block's pairs with the blocks over and under it. */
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
