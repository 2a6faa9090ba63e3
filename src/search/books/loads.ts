import { type Adjacency, buildAdjacency } from "../../deposit/adjacency";
import type { Problem } from "../problem";

/**
 * The blocks' rock, laid out so that all the scenarios of one block lie together.
 *
 * Amounts are rounded, by about one part in 10^15 of the deposit, so that adding and removing blocks is exact
 * and an emptied plant holds exactly nothing.
 */
export class Loads {
  /** By block, scenario and primary attribute. */
  readonly amounts: Float64Array;
  /** By block and primary attribute, summed over the scenarios. */
  readonly sums: Float64Array;
  /** By block and scenario. */
  readonly cluster: Uint16Array;
  /** The different clusters that each block falls in. */
  readonly clustersOf: Adjacency;

  constructor({ blocks, clusters, complex, scenarios }: Problem) {
    const [lanes, width] = [scenarios.length, complex.primaries.length];
    this.amounts = new Float64Array(blocks.length * lanes * width);
    this.sums = new Float64Array(blocks.length * width);
    this.cluster = new Uint16Array(blocks.length * lanes);
    for (let primary = 0; primary < width; primary++)
      this.copyRounded(
        scenarios.map(({ amounts }) => amounts[primary]),
        primary,
        width,
      );
    const lastSeenIn = new Int32Array(clusters.length).fill(-1);
    this.clustersOf = buildAdjacency(blocks.length, (block, add) => {
      for (let lane = 0; lane < lanes; lane++) {
        const cluster = scenarios[lane].cluster[block];
        this.cluster[block * lanes + lane] = cluster;
        if (lastSeenIn[cluster] !== block) add(cluster);
        lastSeenIn[cluster] = block;
      }
    });
  }

  private copyRounded(byLane: Float64Array[], primary: number, width: number): void {
    let total = 0;
    for (const values of byLane)
      for (let block = 0; block < values.length; block++) total += Math.abs(values[block]);
    const quantum = 2 ** (Math.ceil(Math.log2(total || 1)) - 51);
    for (let block = 0; block < byLane[0].length; block++)
      for (let lane = 0; lane < byLane.length; lane++) {
        const amount = Math.round(byLane[lane][block] / quantum) * quantum;
        this.amounts[(block * byLane.length + lane) * width + primary] = amount;
        this.sums[block * width + primary] += amount;
      }
  }
}
