/** What each cluster would do at each site, which ranks the clusters before there is a plan. */

import type { Case } from "../../case/case";
import { nothingAt } from "../../core/ledger/flow";
import { sum } from "../../core/math/lists";
import { type Complex, TONNES } from "../../core/model/complex";
import type { MaterialClusters } from "../../core/plan/plan";
import { periodOf, runBest } from "../../core/start/trial-period";

/** By cluster: the primary attributes of all its blocks, as a mean over the training realizations. */
export function rockByCluster(source: Case, clusters: MaterialClusters[]): Float64Array[] {
  const { complex, training } = source;
  const rock = clusters.flatMap(({ centroids }) =>
    centroids.map(() => new Float64Array(complex.primaries.length)),
  );
  for (const realization of training) {
    const { amounts, cluster } = source.scenario(realization, clusters);
    amounts.forEach((values, primary) => {
      for (let block = 0; block < values.length; block++)
        rock[cluster[block]][primary] += values[block] / training.length;
    });
  }
  return rock;
}

/** A period in which some rock alone is sent to a site. A stockpile passes it straight on. */
export interface Trial {
  /** What arrives, and the period's slots with it and without, by site. */
  feed: Float64Array;
  slots: Float64Array[];
  idle: Float64Array[];
  /** By the tonne, with all that follows downstream. */
  cash: number;
  revenue: number;
}

export function tryAt(complex: Complex, site: number, rock: Float64Array, prices: number[]): Trial {
  const arrivals = nothingAt(complex);
  const idle = runBest(complex, arrivals, prices);
  const feed = periodOf(complex, site, rock);
  const { cash, slots } = runBest(complex, arrivals.with(site, feed), prices);
  const revenue = sum(
    complex.sites.map(({ revenueSlot }, at) => slots[at][revenueSlot] - idle.slots[at][revenueSlot]),
  );
  return {
    feed,
    slots,
    idle: idle.slots,
    cash: (cash - idle.cash) / feed[TONNES],
    revenue: revenue / feed[TONNES],
  };
}
