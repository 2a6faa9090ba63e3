import { freeInvestments, fullFreedom, type Scope } from "../anneal/scope";
import { settingsOf } from "../ledger/settings";
import { type Complex, TIME_TOLERANCE } from "../model/complex";
import {
  copyDecisions,
  type Decisions,
  miningLife,
  purchasesClash,
  unitsAtWork,
  workingShare,
} from "../model/decisions";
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
 * Buys an investment, from period `first` on, just in time to have `wanted` units at work until `end`, as far as lead
 * time, periodicity and unit limits allow.
 */
export function keepAtWork(
  complex: Complex,
  decisions: Decisions,
  index: number,
  wanted: number,
  first: number,
  end: number,
): void {
  const periods = [...complex.periods.keys()];
  const investment = complex.investments[index];
  const entryOf = (period: number): number => period * complex.investments.length + index;
  const arrival = (bought: number): number =>
    periods.find((period) => period >= bought && workingShare(complex, investment, bought, period) > 0) ??
    end;
  const shortfall = (from: number, to: number): number =>
    Math.max(
      0,
      ...periods
        .slice(from, Math.min(to, end))
        .map((period) => wanted - unitsAtWork(complex, decisions, index, period)),
    );
  for (const bought of periods.slice(Math.max(first, investment.firstPeriod ?? 0))) {
    const last = periods.findLast((period) => period < bought && decisions.units[entryOf(period)] > 0);
    if (last !== undefined && purchasesClash(complex, investment, last, bought)) continue;
    if (shortfall(arrival(bought), arrival(bought + 1)) < TIME_TOLERANCE) continue;
    const next = periods.find(
      (period) => period > bought && !purchasesClash(complex, investment, bought, period),
    );
    const units = Math.ceil(shortfall(arrival(bought), arrival(next ?? periods.length)) - TIME_TOLERANCE);
    decisions.units[entryOf(bought)] = Math.min(investment.maxUnits, Math.max(investment.minUnits, units));
  }
}

/** Keeps the base units at work until `end`, of each investment that the scope may buy. */
export function buyBaseUnits(complex: Complex, decisions: Decisions, scope: Scope, end: number): void {
  for (const index of freeInvestments(complex, scope))
    keepAtWork(complex, decisions, index, complex.investments[index].baseUnits, 0, end);
}

/** A base case's plan, with its base units bought for as long as it mines. */
export function withBaseUnitsBought(complex: Complex, base: Decisions): Decisions {
  const decisions = { ...copyDecisions(base), baseCase: false };
  buyBaseUnits(
    complex,
    decisions,
    { firstFree: 0, freedom: fullFreedom(complex) },
    miningLife(complex, base.period),
  );
  return decisions;
}
