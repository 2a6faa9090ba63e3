/** Settles the destinations that make no difference in training. They may in an unseen orebody, and do to a reader. */

import type { SearchScope } from "../../core/anneal/plan-search";
import { bestOf, sum } from "../../core/math/lists";
import { TONNES } from "../../core/model/complex";
import type { FullSearch } from "../problem/problem";
import { withFollowers } from "./route-order";

/** A loss of this share of the objective is rounding. */
const ROUNDING = 1e-12;

/**
 * Unless the objective falls by it: takes rock down from a place where it earns less than at a worse one, as barren rock
 * does at a mill, and sends a cluster that is not mined to the place where it earns most.
 */
export function breakTies(search: FullSearch, { leaves, shared, firstFree }: SearchScope): void {
  const { clusters, complex, routeOrder: order } = search.problem;
  if (!order) return;
  const weights = leaves.map(({ scenarios }) => scenarios.length);
  const least = -ROUNDING * Math.abs(search.objective) * sum(weights);
  for (const [leaf, { decisions }] of search.branches.entries())
    for (let period = firstFree; period < complex.periods.length; period++) {
      const sharing = [...leaves.keys()].filter(
        (other) => other === leaf || (shared?.[leaf][other] ?? 0) > period,
      );
      if (sharing[0] !== leaf) continue;
      const branches = sharing.map((other) => search.branches[other]);
      const row = decisions.destination.subarray(period * clusters.length, (period + 1) * clusters.length);
      for (const cluster of clusters.keys()) {
        const [places, worth] = [order.places[cluster], order.worth[cluster]];
        const isMined = branches.some(({ evaluator }) => evaluator.clusterMean(cluster, period, TONNES) > 0);
        const options = isMined ? places.slice(0, 1 + places.indexOf(row[cluster])) : places;
        const best = bestOf(options.toReversed(), (site) => worth[site]);
        if (best === row[cluster]) continue;
        withFollowers(order, row, row.with(cluster, best)).forEach((site, moved) => {
          if (site !== row[moved]) for (const branch of branches) branch.setDestination(period, moved, site);
        });
        if (sum(branches.map((branch, index) => weights[sharing[index]] * branch.gain())) >= least)
          search.commit();
        else search.discard();
      }
    }
}
