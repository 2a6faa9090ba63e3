import type { Case, Scenario } from "../../case/case";
import { type Complex, destinationsOf } from "../../core/model/complex";

export interface Cluster {
  mine: number;
  /** The sites that accept its material. */
  destinations: number[];
}

/** What is needed to value rock: a problem, or a whole case before its pit is known. */
export interface Geology {
  complex: Complex;
  clusters: Cluster[];
  scenarios: Scenario[];
}

export function clustersOf(source: Case): Cluster[] {
  return source.clusters.flatMap(({ mine, material, centroids }) =>
    centroids.map(() => ({
      mine: source.mines.findIndex(({ name }) => name === mine),
      destinations: destinationsOf(source.complex, material),
    })),
  );
}

export const geologyOf = (source: Case): Geology => ({
  complex: source.complex,
  clusters: clustersOf(source),
  scenarios: source.training.map((realization) => source.scenario(realization)),
});

/** What some blocks hold on average over the scenarios, indexed `cluster * primaries + primary`. */
export type Rock = Float64Array;

export function rockOf({ clusters, complex, scenarios }: Geology, blocks: ArrayLike<number>): Rock {
  const width = complex.primaries.length;
  const rock = new Float64Array(clusters.length * width);
  const weight = 1 / scenarios.length;
  // One kind of list keeps the loop fast.
  const list = blocks instanceof Int32Array ? blocks : Int32Array.from(blocks);
  for (const { amounts, cluster } of scenarios)
    for (let primary = 0; primary < width; primary++) {
      const values = amounts[primary];
      for (let index = 0; index < list.length; index++)
        rock[cluster[list[index]] * width + primary] += weight * values[list[index]];
    }
  return rock;
}

/** The primary attributes of each cluster, as views of the rock. */
export function byCluster({ clusters, complex }: Geology, rock: Rock): Float64Array[] {
  const width = complex.primaries.length;
  return clusters.map((_, cluster) => rock.subarray(cluster * width, (cluster + 1) * width));
}

/** `prices[period][price]`, averaged over the scenarios. */
export const meanPrices = ({ scenarios }: Geology): number[][] =>
  scenarios[0].prices.map((row, period) =>
    row.map(
      (_, price) => scenarios.reduce((sum, { prices }) => sum + prices[period][price], 0) / scenarios.length,
    ),
  );

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let total = 0;
  for (let index = 0; index < b.length; index++) total += a[index] * b[index];
  return total;
}

/** Adds `factor` times `amounts` to `total`, and returns it. */
export function addTo(total: Float64Array, amounts: ArrayLike<number>, factor = 1): Float64Array {
  for (let index = 0; index < amounts.length; index++) total[index] += factor * amounts[index];
  return total;
}

/** The item with the highest score; the first if several tie. */
export function bestOf<Item>(items: readonly Item[], score: (item: Item) => number): Item {
  const scores = items.map(score);
  return items[Math.max(0, scores.indexOf(Math.max(...scores)))];
}
