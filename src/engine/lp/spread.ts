import { addTo, mean } from "../../core/math/lists";
import type { Decisions } from "../../core/model/decisions";
import { byCluster, clusterTotalsOf } from "../../core/model/problem";
import type { Margins } from "../problem/margins";
import { blocksByPeriod } from "../problem/operating-point";
import type { FullProblem } from "../problem/problem";

/**
 * By period and limit: how far each scenario's feed from the mines lies above the mean, highest first. Empty
 * where that does not matter. A plant that is full on average is overfilled in half of the scenarios, so a program
 * that knew only the mean would plan on penalties that annealing then has to undo.
 */
export type Spread = number[][][];

/** Feeds within this share of their mean differ only by rounding, and have no spread. */
const LEAST_SPREAD = 1e-9;

export function spreadOf(problem: FullProblem, margins: Margins, decisions: Decisions): Spread {
  const { clusters, complex, scenarios } = problem;
  return blocksByPeriod(complex, decisions.period)
    .slice(0, -1)
    .map((blocks, period) => {
      const effects = scenarios.map((scenario) =>
        byCluster(problem, clusterTotalsOf({ ...problem, scenarios: [scenario] }, blocks)).reduce(
          (total, amounts, cluster) =>
            addTo(
              total,
              margins.effect(period, decisions.destination[period * clusters.length + cluster], amounts),
            ),
          margins.effect(period, 0, []),
        ),
      );
      return margins.limits.map(({ target, sign }, limit) => {
        const { site, isRate, isHard } = complex.targets[target];
        if (complex.sites[site].kind !== "processor" || sign < 0 || !isRate || isHard) return [];
        const feeds = effects.map((effect) => effect[1 + limit]).sort((a, b) => b - a);
        const centre = mean(feeds);
        return feeds[0] > centre * (1 + LEAST_SPREAD) ? feeds.map((feed) => feed - centre) : [];
      });
    });
}
