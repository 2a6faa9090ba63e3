import type { Case } from "../../case/case";
import { clustersOf } from "../../case/clusters";
import type { Geology } from "../../core/model/problem";

export const geologyOf = (source: Case): Geology => ({
  complex: source.complex,
  clusters: clustersOf(source),
  scenarios: source.training.map((realization) => source.scenario(realization)),
});

/** What some blocks hold on average over the scenarios, indexed `cluster * primaries + primary`. */
export type ClusterTotals = Float64Array;

export function clusterTotalsOf(
  { clusters, complex, scenarios }: Geology,
  blocks: ArrayLike<number>,
): ClusterTotals {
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
export function byCluster({ clusters, complex }: Geology, rock: ClusterTotals): Float64Array[] {
  const width = complex.primaries.length;
  return clusters.map((_, cluster) => rock.subarray(cluster * width, (cluster + 1) * width));
}
