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
export const isSmall = ({ mineOf }: Problem): boolean => mineOf.length <= 400;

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
