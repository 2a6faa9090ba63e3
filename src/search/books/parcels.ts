import type { Problem } from "../problem";

/** Scenarios are tracked as the bits of 32-bit words. */
export const WORD = 32;

/**
 * The blocks' rock, laid out for speed. A parcel is one block in all the scenarios (of one word) in which
 * it falls in one cluster, so a parcel always has a single destination.
 *
 * Amounts are rounded, by about one part in 10^15 of the deposit, so that adding and removing blocks is exact
 * and an emptied plant holds exactly nothing.
 */
export class Parcels {
  /** By block, scenario and primary attribute. */
  readonly amounts: Float64Array;
  /** By block and primary attribute, summed over the scenarios. */
  readonly blockSums: Float64Array;
  /** The parcels of block `b` are `first[b]` to `first[b + 1] - 1`. */
  readonly first: Int32Array;
  readonly cluster: Int32Array;
  readonly word: Int32Array;
  readonly lanes: Int32Array;
  /** By parcel and primary attribute, summed over its scenarios. */
  readonly sums: Float64Array;

  constructor({ blocks, complex, scenarios }: Problem) {
    const [count, width] = [scenarios.length, complex.primaries.length];
    this.amounts = new Float64Array(blocks.length * count * width);
    for (let primary = 0; primary < width; primary++) {
      let total = 0;
      for (const { amounts } of scenarios) for (const amount of amounts[primary]) total += Math.abs(amount);
      const quantum = 2 ** (Math.ceil(Math.log2(total || 1)) - 51);
      scenarios.forEach(({ amounts }, scenario) => {
        for (let block = 0; block < blocks.length; block++)
          this.amounts[(block * count + scenario) * width + primary] =
            Math.round(amounts[primary][block] / quantum) * quantum;
      });
    }

    this.first = new Int32Array(blocks.length + 1);
    const cluster: number[] = [];
    const word: number[] = [];
    const lanes: number[] = [];
    for (let block = 0; block < blocks.length; block++) {
      let firstOfWord = 0;
      for (let scenario = 0; scenario < count; scenario++) {
        if (scenario % WORD === 0) firstOfWord = cluster.length;
        let parcel = cluster.indexOf(scenarios[scenario].cluster[block], firstOfWord);
        if (parcel < 0) {
          parcel = cluster.push(scenarios[scenario].cluster[block]) - 1;
          word.push(Math.floor(scenario / WORD));
          lanes.push(0);
        }
        lanes[parcel] |= 1 << (scenario % WORD);
      }
      this.first[block + 1] = cluster.length;
    }
    [this.cluster, this.word, this.lanes] = [cluster, word, lanes].map((values) => Int32Array.from(values));

    this.sums = new Float64Array(cluster.length * width);
    this.blockSums = new Float64Array(blocks.length * width);
    for (let block = 0; block < blocks.length; block++)
      for (let parcel = this.first[block]; parcel < this.first[block + 1]; parcel++)
        for (let left = this.lanes[parcel]; left !== 0; left &= left - 1) {
          const scenario = this.word[parcel] * WORD + 31 - Math.clz32(left & -left);
          for (let primary = 0; primary < width; primary++) {
            const amount = this.amounts[(block * count + scenario) * width + primary];
            this.sums[parcel * width + primary] += amount;
            this.blockSums[block * width + primary] += amount;
          }
        }
  }
}
