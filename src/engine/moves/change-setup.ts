import type { Move } from "../../core/anneal/annealer";
import type { PlanSearch } from "../../core/anneal/plan-search";

/** Draws all of one period's modes anew, with one cluster's destination: more feed may need other modes to fit. */
export const changeSetup: Move<PlanSearch> = {
  name: "change modes and destination",
  scale: "destinations",
  weight: 0.03,
  propose(search, random) {
    const { clusters, complex } = search.problem;
    const [period, cluster] = [search.drawPeriod(random), random.below(clusters.length)];
    const { destinations } = clusters[cluster];
    const destination = destinations[random.below(destinations.length)];
    const active = complex.sites.map((_, site) => {
      const siteModes = complex.modes.filter((mode) => mode.site === site);
      return siteModes[random.below(siteModes.length + 1)];
    });
    search.change(period, (branch) => {
      branch.setDestination(period, cluster, destination);
      complex.modes.forEach((mode, index) => {
        const isActive = active[mode.site] === mode;
        if (branch.decisions.mode[period * complex.modes.length + index] !== Number(isActive))
          branch.setMode(period, index, isActive);
      });
    });
    return true;
  },
};
