import { TONNES } from "../../model/complex";
import type { Move } from "../annealer";
import type { PlanSearch } from "../plan-search";

/**
 * Scales the measured temperature of moves that change a whole period's policy. They lose much more than moves on blocks
 * do, and accepting such losses would undo the cut-offs and levels that the start found.
 */
export const POLICY_HEAT = 0.1;

/** Sends one cluster elsewhere for one period. */
export const changeDestination: Move<PlanSearch> = {
  name: "change destination",
  scale: "destinations",
  weight: 0.5,
  heat: POLICY_HEAT,
  propose(search, random) {
    const { clusters } = search.problem;
    const { evaluator, decisions } = search.focus;
    const [period, cluster] = [search.drawPeriod(random), random.below(clusters.length)];
    const options = clusters[cluster].destinations;
    // An empty cluster earns the same anywhere, so it copies the period before or after, in case blocks arrive later.
    const isEmpty = evaluator.clusterMean(cluster, period, TONNES) === 0;
    const site = isEmpty
      ? decisions.destination[(period + 2 * random.below(2) - 1) * clusters.length + cluster]
      : options[random.below(options.length)];
    if (site === undefined || site === decisions.destination[period * clusters.length + cluster])
      return false;
    search.change(period, (branch) => branch.setDestination(period, cluster, site));
    return true;
  },
};
