import { addTo, mean } from "../../core/math/lists";
import type { Decisions } from "../../core/model/decisions";
import { byCluster, clusterTotalsOf } from "../../core/model/problem";
import type { Margins } from "../problem/margins";
import { blocksByPeriod } from "../problem/operating-point";
import type { FullProblem } from "../problem/problem";

/**
 * By period and limit: how far each scenario's feed from the mines lies above the mean, from the furthest down. Empty
 * where that does not matter. A plant that is full on average is overfilled in half of the scenarios, so a program
 * that knew only the mean would plan on penalties that annealing then has to undo.
 */
export type Spread = number[][][];

export function spreadOf(problem: FullProblem, margins: Margins, { period, destination }: Decisions): Spread {
  const { clusters, complex, scenarios } = problem;
  return blocksByPeriod(complex, period)
    .slice(0, -1)
    .map((blocks, own) => {
      const effects = scenarios.map((scenario) =>
        byCluster(problem, clusterTotalsOf({ ...problem, scenarios: [scenario] }, blocks)).reduce(
          (total, rock, cluster) =>
            addTo(total, margins.effect(own, destination[own * clusters.length + cluster], rock)),
          margins.effect(own, 0, []),
        ),
      );
      return margins.limits.map(({ target, sign }, limit) => {
        const { site, isRate, isHard } = complex.targets[target];
        if (complex.sites[site].kind !== "processor" || sign < 0 || !isRate || isHard) return [];
        const feeds = effects.map((effect) => effect[1 + limit]).sort((a, b) => b - a);
        const centre = mean(feeds);
        return feeds[0] > centre * (1 + 1e-9) ? feeds.map((feed) => feed - centre) : [];
      });
    });
}
