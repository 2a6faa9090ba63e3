import { settingsOf } from "../ledger/settings";
import { type Complex, TIME_TOLERANCE } from "../model/complex";
import { type Decisions, purchasesClash, unitsAtWork, workingShare } from "../model/decisions";
import type { Problem } from "../model/problem";

/** Sets each stockpile, from a period on, to fill its processors. One with no capacity takes all there is. */
export function fillToCapacity({ complex, scenarios }: Problem, decisions: Decisions, first: number): void {
  const { links, periods, sites } = complex;
  links.forEach(({ from, to }, link) => {
    if (sites[from].kind !== "stockpile") return;
    const { capacity, feedMeasure } = sites[to];
    const everything =
      capacity >= 0 ? 0 : 2 * scenarios[0].amounts[feedMeasure].reduce((sum, amount) => sum + amount, 0);
    for (let period = first; period < periods.length; period++)
      decisions.flow[period * links.length + link] = Math.max(
        0,
        settingsOf(complex, decisions, period).upper[capacity] ?? everything,
      );
  });
}

/**
 * Buys each of the investments just in time to have its base units at work until `end`, as far as lead time,
 * periodicity and unit limits allow.
 */
export function buyBaseUnits(
  complex: Complex,
  decisions: Decisions,
  investments: number[],
  end: number,
): void {
  const periods = [...complex.periods.keys()];
  for (const index of investments) {
    const investment = complex.investments[index];
    let last = -1;
    for (const bought of periods) {
      if (last >= 0 && purchasesClash(complex, investment, last, bought)) continue;
      const arrival = (purchase: number): number =>
        periods.find(
          (period) => period >= purchase && workingShare(complex, investment, purchase, period) > 0,
        ) ?? end;
      const shortfall = (from: number, to: number): number =>
        Math.max(
          0,
          ...periods
            .slice(from, Math.min(to, end))
            .map((period) => investment.baseUnits - unitsAtWork(complex, decisions, index, period)),
        );
      if (shortfall(arrival(bought), arrival(bought + 1)) < TIME_TOLERANCE) continue;
      const next = periods.find(
        (period) => period > bought && !purchasesClash(complex, investment, bought, period),
      );
      const units = Math.ceil(shortfall(arrival(bought), arrival(next ?? periods.length)) - TIME_TOLERANCE);
      decisions.units[bought * complex.investments.length + index] = Math.min(
        investment.maxUnits,
        Math.max(investment.minUnits, units),
      );
      last = bought;
    }
  }
}
