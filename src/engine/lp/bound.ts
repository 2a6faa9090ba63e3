import { freeInvestments, type Scope } from "../../core/anneal/scope";
import { dot } from "../../core/math/lists";
import { purchasesClash, workingShare } from "../../core/model/decisions";
import { areLinear, pricesAreCertain } from "../problem/linearity";
import type { Effect, Margins } from "../problem/margins";
import type { FullProblem } from "../problem/problem";
import { ScheduleClosure } from "./relaxation/best-schedule";

/** Whether the margins are the case itself, rather than an approximation of it. */
function isLinear(problem: FullProblem, { freedom }: Scope): boolean {
  const { complex } = problem;
  return (
    complex.links.length === 0 &&
    !complex.finance &&
    pricesAreCertain(problem) &&
    (!freedom.modes || complex.modes.every((mode) => mode.attributeEffects.length === 0)) &&
    complex.sites.every(({ revenueSlot, costSlot }, site) =>
      areLinear(complex, site, [revenueSlot, costSlot]),
    )
  );
}

/**
 * A true upper bound on the objective of any plan without forks, or null if the case is not linear.
 *
 * It is a Lagrangian relaxation. Charging each excess a price between zero and its penalty can only overvalue a plan.
 * So can dropping the mining width, and letting every block choose its destination in every scenario. What is left
 * separates into three problems, each solved exactly: a schedule without limits, the modes, and the purchases.
 */
export function upperBound(
  problem: FullProblem,
  margins: Margins,
  shadowPrices: number[][],
  scope: Scope,
): number | null {
  if (!isLinear(problem, scope)) return null;
  const { clusters, complex, mineOf, scenarios } = problem;
  const { modes, periods, primaries, sites, targets } = complex;
  const weights = periods.map(({ discount, riskDiscount }, period) => [
    discount,
    ...margins.limits.map(({ target, cost }, limit) => {
      const { site, slot, isRatio, isWholeLife } = targets[target];
      const isExact = !isRatio && !isWholeLife && areLinear(complex, site, [slot]);
      return isExact ? -Math.min(riskDiscount * cost, Math.max(0, shadowPrices[period][limit])) : 0;
    }),
  ]);
  const worthOf = (effect: Effect, period: number): number => dot(weights[period], effect);

  const worth = new Float64Array(periods.length * mineOf.length);
  const blockAmounts = new Float64Array(primaries.length);
  const perUnit = periods.map((_, period) =>
    margins.gradients[period].map((inputs) => inputs.map((effect) => worthOf(effect, period))),
  );
  for (const { amounts, cluster } of scenarios)
    for (let block = 0; block < mineOf.length; block++) {
      for (let primary = 0; primary < blockAmounts.length; primary++)
        blockAmounts[primary] = amounts[primary][block] / scenarios.length;
      for (let period = 0; period < periods.length; period++) {
        let best = Number.NEGATIVE_INFINITY;
        for (const site of clusters[cluster[block]].destinations)
          best = Math.max(best, dot(perUnit[period][site], blockAmounts));
        worth[period * mineOf.length + block] += best + dot(perUnit[period][mineOf[block]], blockAmounts);
      }
    }
  let bound = new ScheduleClosure(problem.predecessors, periods.length).solve(worth).value;

  for (const period of periods.keys()) {
    bound += worthOf(margins.idle[period], period);
    for (const site of scope.freedom.modes ? sites.keys() : [])
      bound += Math.max(
        0,
        ...modes.map((mode, index) =>
          mode.site === site ? worthOf(margins.modes[period][index], period) : 0,
        ),
      );
  }
  for (const index of freeInvestments(complex, scope)) {
    const investment = complex.investments[index];
    // By period, the best of all the ways to buy whose last purchase is then.
    const best: number[] = [];
    for (const [bought, { discount }] of periods.entries()) {
      let perUnit = -discount * investment.cost;
      for (const period of periods.keys())
        for (const { target, amount } of investment.adds)
          perUnit +=
            amount *
            workingShare(complex, investment, bought, period) *
            worthOf(margins.ofCapacity(period, target), period);
      const before = best.filter((_, earlier) => !purchasesClash(complex, investment, earlier, bought));
      best.push(Math.max(0, perUnit * investment.maxUnits) + Math.max(0, ...before));
    }
    bound += Math.max(...best);
  }
  return bound;
}
