import { nothingAt, type PeriodFlow } from "../../core/ledger/flow";
import { flowPeriods } from "../../core/ledger/ledger";
import { settingsOf } from "../../core/ledger/settings";
import { addTo } from "../../core/math/lists";
import type { Complex } from "../../core/model/complex";
import type { Decisions } from "../../core/model/decisions";
import { byCluster, clusterTotalsOf, meanPrices } from "../../core/model/problem";
import type { FullProblem } from "./problem";

/** By period and site, the slots around which the site's formulas are linearised. */
export type OperatingPoint = Float64Array[][];

/** This much of the reference feed is added to a plan's, so that an idle plant still has a head grade. */
const REFERENCE_SHARE = 0.05;

/** The blocks of each period, and last those that are never mined. */
export function blocksByPeriod({ periods }: Complex, period: Int16Array): number[][] {
  const lists = Array.from({ length: periods.length + 1 }, (): number[] => []);
  for (let block = 0; block < period.length; block++) lists[period[block]].push(block);
  return lists;
}

/** The mean flows of a plan. */
export function operatingPointOf(problem: FullProblem, decisions: Decisions): OperatingPoint {
  const { clusters, complex, reference } = problem;
  const totals = blocksByPeriod(complex, decisions.period)
    .slice(0, -1)
    .map((blocks) => byCluster(problem, clusterTotalsOf(problem, blocks)));
  const flowOf = (period: number): PeriodFlow =>
    problem.rules.flowOf(problem, totals[period], decisions.destination.subarray(period * clusters.length));
  const mined = complex.periods.map((_, period) => {
    const arrivals = nothingAt(complex);
    totals[period].forEach((amounts, cluster) => {
      addTo(arrivals[clusters[cluster].mine], amounts);
      addTo(arrivals[decisions.destination[period * clusters.length + cluster]], amounts);
    });
    return arrivals;
  });
  const settings = complex.periods.map((_, period) => settingsOf(complex, decisions, period));
  return flowPeriods(complex, settings, mined, meanPrices(problem), flowOf).map(({ slots }) =>
    slots.map((siteSlots, site) => addTo(siteSlots, reference.slots[site], REFERENCE_SHARE)),
  );
}
