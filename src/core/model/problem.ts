/** What a search is given: the complex, the blocks, and the simulated orebodies. All of it is plain data. */

import type { Adjacency } from "./adjacency";
import type { Complex } from "./complex";

/** One simulated orebody, with its prices. Blocks are numbered through all the mines in order. */
export interface Scenario {
  /** `amounts[primary][block]`. A large case works them out anew when asked, so read them once for a loop. */
  amounts: Float64Array[];
  /** By block: its cluster, which differs from one scenario to another (theta in Table 3). */
  cluster: Uint16Array;
  /** `prices[period][price]`. */
  prices: number[][];
}

/** Blocks of one mine and material with similar grades. A plan sends clusters to destinations, and not blocks. */
export interface Cluster {
  mine: number;
  /** The sites that accept its material. */
  destinations: number[];
}

/** What is needed to value rock. */
export interface Geology {
  complex: Complex;
  clusters: Cluster[];
  scenarios: Scenario[];
}

/** Within a mine, blocks are numbered from the lowest bench up. */
export interface Problem extends Geology {
  mineOf: Uint8Array;
  /** What must be mined no later than each block (Eq. 4). */
  predecessors: Adjacency;
}

/** With this few blocks, each is a large part of a period, so rules of thumb about the typical block fail. */
const FEW_BLOCKS = 400;

export const isSmall = ({ mineOf }: Problem): boolean => mineOf.length <= FEW_BLOCKS;

/** The same problem with only some of its scenarios, by position. */
export const withScenarios = <Whole extends Problem>(problem: Whole, positions: number[]): Whole => ({
  ...problem,
  scenarios: positions.map((position) => problem.scenarios[position]),
});

/** `prices[period][price]`, averaged over the scenarios. */
export const meanPrices = ({ scenarios }: Geology): number[][] =>
  scenarios[0].prices.map((row, period) =>
    row.map(
      (_, price) => scenarios.reduce((sum, { prices }) => sum + prices[period][price], 0) / scenarios.length,
    ),
  );

/** What some blocks hold on average over the scenarios, indexed `cluster * primaries + primary`. */
export type ClusterTotals = Float64Array;

export function clusterTotalsOf(
  { clusters, complex, scenarios }: Geology,
  blocks: ArrayLike<number>,
): ClusterTotals {
  const width = complex.primaries.length;
  const totals = new Float64Array(clusters.length * width);
  const weight = 1 / scenarios.length;
  // One kind of list keeps the loop fast.
  const list = blocks instanceof Int32Array ? blocks : Int32Array.from(blocks);
  for (const { amounts, cluster } of scenarios)
    for (let primary = 0; primary < width; primary++) {
      const values = amounts[primary];
      for (let index = 0; index < list.length; index++)
        totals[cluster[list[index]] * width + primary] += weight * values[list[index]];
    }
  return totals;
}

/** The primary attributes of each cluster, as views of the totals. */
export function byCluster({ clusters, complex }: Geology, totals: ClusterTotals): Float64Array[] {
  const width = complex.primaries.length;
  return clusters.map((_, cluster) => totals.subarray(cluster * width, (cluster + 1) * width));
}
