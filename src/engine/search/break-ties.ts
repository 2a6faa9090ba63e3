/** Settles the routes and reclaim levels that make no difference in training. They may in an unseen orebody, and do to a reader. */

import type { BranchSearch } from "../../core/anneal/branch-search";
import type { SearchScope } from "../../core/anneal/plan-search";
import { bestOf, sum } from "../../core/math/lists";
import { type Complex, TONNES } from "../../core/model/complex";
import type { FullSearch } from "../problem/problem";
import { type RouteOrder, withFollowers } from "./route-order";

/** A loss of this share of the objective is rounding. */
const ROUNDING = 1e-12;

/** One period of the branches that share it. `keep` ends a trial, and keeps it unless the objective falls. */
interface SharedPeriod {
  period: number;
  branches: BranchSearch[];
  keep(): void;
}

/**
 * Takes rock down from a place where it earns less than at a worse one, as barren rock does at a mill. A cluster that is
 * not mined goes wherever it earns most.
 */
function settleDestinations(order: RouteOrder, { period, branches, keep }: SharedPeriod): void {
  const { length } = order.places;
  const row = branches[0].decisions.destination.subarray(period * length, (period + 1) * length);
  for (const [cluster, places] of order.places.entries()) {
    const isMined = branches.some(({ evaluator }) => evaluator.clusterMean(cluster, period, TONNES) > 0);
    const options = isMined ? places.slice(0, 1 + places.indexOf(row[cluster])) : places;
    const best = bestOf(options.toReversed(), (site) => order.worth[cluster][site]);
    if (best === row[cluster]) continue;
    withFollowers(order, row, row.with(cluster, best)).forEach((site, moved) => {
      if (site !== row[moved]) for (const branch of branches) branch.setDestination(period, moved, site);
    });
    keep();
  }
}

/** Lets each stockpile fill its processor, no more and no less, in a period that mines anything. */
function settleLevels({ links, sites }: Complex, { period, branches, keep }: SharedPeriod): void {
  const [first] = branches;
  if (!first.decisions.period.includes(period)) return;
  for (const [link, { from, to }] of links.entries()) {
    if (sites[from].kind !== "stockpile" || sites[to].capacity < 0) continue;
    const full = Math.max(0, first.limit(period, sites[to].capacity));
    if (first.decisions.flow[period * links.length + link] === full) continue;
    for (const branch of branches) branch.setFlow(period, link, full);
    keep();
  }
}

/** It leaves alone the paper's model, whose routes have no order. */
export function breakTies(search: FullSearch, { leaves, shared, firstFree }: SearchScope): void {
  const { complex, routeOrder } = search.problem;
  if (!routeOrder) return;
  const weights = leaves.map(({ scenarios }) => scenarios.length);
  const least = -ROUNDING * Math.abs(search.objective) * sum(weights);
  for (const leaf of leaves.keys())
    for (let period = firstFree; period < complex.periods.length; period++) {
      const sharing = [...leaves.keys()].filter(
        (other) => other === leaf || (shared?.[leaf][other] ?? 0) > period,
      );
      if (sharing[0] !== leaf) continue;
      const branches = sharing.map((other) => search.branches[other]);
      const keep = (): void => {
        const before = search.objective;
        const inMean = sum(branches.map((branch, index) => weights[sharing[index]] * branch.gain()));
        // Under a risk measure, the objective is that of the totals as last valued.
        const gain = branches[0].evaluator.totals ? (search.objective - before) * sum(weights) : inMean;
        if (gain >= least) search.commit();
        else search.discard();
      };
      settleDestinations(routeOrder, { period, branches, keep });
      settleLevels(complex, { period, branches, keep });
    }
}
