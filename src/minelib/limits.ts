import type { LinearMine } from "../engine/lp/relaxation/linear-mine";

/** Sums of the same numbers in another order may differ by this share. */
export const ROUNDING = 1e-11;
/**
 * Any excess is penalised as if it were larger by this share of a block, or a tiny one would never be worth
 * removing.
 */
const LEAST_EXCESS = 0.05;

/**
 * What the search pays for the use of each resource in each period. Under hard limits hardly a block can move
 * alone, so at first a limit is a price plus a quadratic penalty (an augmented Lagrangian). A linear
 * penalty on any excess then grows until the limit is hard again.
 */
export class Limits {
  /** Positive where an upper limit binds, negative where a lower one does. */
  readonly price: Float64Array;
  private readonly curvature: Float64Array;
  private readonly linear: Float64Array;
  /** The quadratic penalty applies beyond these. They are shifted so that its slope at the true limit is the price. */
  private readonly shiftedLower: Float64Array;
  private readonly shiftedUpper: Float64Array;
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  /** By row: `LEAST_EXCESS` in the units of its resource. */
  private readonly leastExcess: Float64Array;
  /** By resource: the mean size of a block's use. */
  readonly blockUse: Float64Array;

  constructor(
    private readonly mine: LinearMine,
    prices: Float64Array,
  ) {
    const { lower, upper, use, resources } = mine;
    this.lower = lower.map((limit) => limit - ROUNDING * Math.max(1, Math.abs(limit)));
    this.upper = upper.map((limit) => limit + ROUNDING * Math.max(1, Math.abs(limit)));
    this.price = prices.slice();
    this.curvature = new Float64Array(lower.length);
    this.linear = new Float64Array(lower.length);
    this.shiftedLower = lower.slice();
    this.shiftedUpper = upper.slice();
    const [sizes, counts] = [new Float64Array(resources), new Float64Array(resources)];
    use.amount.forEach((amount, entry) => {
      sizes[use.resource[entry]] += Math.abs(amount);
      if (amount !== 0) counts[use.resource[entry]]++;
    });
    this.blockUse = sizes.map((size, resource) => size / counts[resource] || 1);
    this.leastExcess = lower.map((_, row) => LEAST_EXCESS * this.blockUse[row % resources]);
  }

  areMet(used: Float64Array): boolean {
    for (let row = 0; row < used.length; row++) if (this.excess(row, used[row]) > 0) return false;
    return true;
  }

  /** How far a use lies outside its limits. */
  excess(row: number, used: number): number {
    if (used > this.upper[row]) return used - this.upper[row];
    return used < this.lower[row] ? this.lower[row] - used : 0;
  }

  cost(row: number, used: number): number {
    const over = used - this.shiftedUpper[row];
    const under = this.shiftedLower[row] - used;
    const violation = over > 0 ? over : under;
    const excess = this.excess(row, used);
    const linear = excess > 0 ? this.linear[row] * (excess + this.leastExcess[row]) : 0;
    return violation > 0 ? 0.5 * this.curvature[row] * violation * violation + linear : linear;
  }

  /** Moves each price by a share of its penalty's gradient, so that on average the limits are met. */
  reprice(used: Float64Array, share: number): void {
    const { price, curvature, lower, upper } = this;
    for (let row = 0; row < price.length; row++) {
      if (this.linear[row] > 0) continue;
      const step = share * curvature[row];
      price[row] =
        Math.max(0, price[row] + step * (used[row] - upper[row]) || 0) +
        Math.min(0, price[row] + step * (used[row] - lower[row]) || 0);
    }
  }

  /** Sets the penalties. They are given undiscounted, for an excess of one mean block's use. */
  tighten(quadratic: number, linearPenalties: Float64Array): void {
    const { resources, discount } = this.mine;
    for (let row = 0; row < this.price.length; row++) {
      const size = this.blockUse[row % resources];
      const scale = discount[Math.floor(row / resources)] / size;
      const price = this.price[row];
      const linear = linearPenalties[Math.floor(row / resources)];
      // The linear penalty takes over from the price, which would reward leaving capacity unused.
      const replaced = Math.min(Math.abs(price), linear * scale);
      this.curvature[row] = (quadratic * scale) / size;
      this.linear[row] = linear * scale + replaced;
      const shift = (price - Math.sign(price) * replaced) / this.curvature[row];
      this.shiftedLower[row] = this.lower[row] - shift;
      this.shiftedUpper[row] = this.upper[row] - shift;
    }
  }
}
