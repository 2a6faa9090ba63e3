import { pow } from "../../core/math/pow";
import type { FullProblem } from "../problem/problem";
import type { Layout, Tables } from "./layout";

const absoluteSums = new WeakMap<Float64Array, number>();

function absoluteSum(values: Float64Array): number {
  let total = absoluteSums.get(values);
  if (total !== undefined) return total;
  total = 0;
  for (let block = 0; block < values.length; block++) total += Math.abs(values[block]);
  absoluteSums.set(values, total);
  return total;
}

/**
 * The blocks that the search has used lately, laid out so that all the scenarios of one lie together. Moves stay near
 * the faces, so a thread needs no copy of a large model.
 */
export class BlockCache {
  private readonly blockIn: Int32Array;
  /** By lane and primary attribute. */
  private readonly amounts: Float64Array[];
  private readonly clusters: Uint16Array[];
  /**
   * By primary attribute. Adding this and taking it away rounds an amount by about one part in 10^15 of the deposit,
   * so that adding and removing blocks is exact and an emptied plant holds exactly nothing.
   */
  private readonly rounders: Float64Array;

  constructor(
    { complex, scenarios }: FullProblem,
    { slots }: Layout,
    private readonly tables: Tables,
  ) {
    this.blockIn = new Int32Array(slots).fill(-1);
    this.amounts = scenarios.flatMap(({ amounts }) => amounts);
    this.clusters = scenarios.map(({ cluster }) => cluster);
    this.rounders = Float64Array.from(complex.primaries, (_, primary) => {
      const total = scenarios.reduce((sum, { amounts }) => sum + absoluteSum(amounts[primary]), 0);
      return 3 * pow(2, Math.ceil(Math.log2(total || 1)));
    });
  }

  /** Where a block stands in the tables, until another is asked for. */
  slotOf(block: number): number {
    const slot = block < this.blockIn.length ? block : block % this.blockIn.length;
    if (this.blockIn[slot] !== block) this.enter(block, slot);
    return slot;
  }

  private enter(block: number, slot: number): void {
    const { amounts, cluster, sums } = this.tables;
    const [lanes, width] = [this.clusters.length, this.rounders.length];
    this.blockIn[slot] = block;
    for (let primary = 0; primary < width; primary++) {
      const rounder = this.rounders[primary];
      let sum = 0;
      for (let column = primary; column < lanes * width; column += width) {
        const amount = this.amounts[column][block] + rounder - rounder;
        amounts[slot * lanes * width + column] = amount;
        sum += amount;
      }
      sums[slot * width + primary] = sum;
    }
    for (let lane = 0; lane < lanes; lane++) cluster[slot * lanes + lane] = this.clusters[lane][block];
  }
}
