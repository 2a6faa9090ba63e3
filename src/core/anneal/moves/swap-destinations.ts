import { TONNES } from "../../model/complex";
import type { Move } from "../annealer";
import type { PlanSearch } from "../plan-search";
import { POLICY_HEAT } from "./change-destination";

/** Exchanges the destinations of two clusters for one period, which keeps a full plant about full. */
export const swapDestinations: Move<PlanSearch> = {
  name: "swap destinations",
  scale: "destinations",
  weight: 0.5,
  heat: POLICY_HEAT,
  propose(search, random) {
    const { clusters } = search.problem;
    const { evaluator, decisions } = search.focus;
    const period = search.drawPeriod(random);
    const pair = [random.below(clusters.length), random.below(clusters.length)];
    const sites = pair.map((cluster) => decisions.destination[period * clusters.length + cluster]);
    const canSwap = (cluster: number, i: number): boolean =>
      clusters[cluster].destinations.includes(sites[1 - i]) &&
      evaluator.clusterMean(cluster, period, TONNES) > 0;
    if (sites[0] === sites[1] || !pair.every(canSwap)) return false;
    search.change(period, (branch) => {
      branch.setDestination(period, pair[0], sites[1]);
      branch.setDestination(period, pair[1], sites[0]);
    });
    return true;
  },
};
