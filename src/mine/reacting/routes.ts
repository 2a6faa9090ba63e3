/** The states of a mine, and the decisions that a route through them stands for. */

import { sum } from "../../core/math/lists";
import { type Complex, TIME_TOLERANCE } from "../../core/model/complex";
import { type Decisions, purchasesClash, unitsAtWork, workingShare } from "../../core/model/decisions";
import { END, type Route } from "./backward";
import { closing, suspending } from "./options";
import type { Step } from "./steps";

/** A state is the last step that was done, and whether the mine has been suspended since. */
export const stateOf = ({ index }: Step, isSuspended: boolean): number => 2 * index + Number(isSuspended);
export const stepIn = (steps: Step[], state: number): Step => steps[state >> 1];
export const isSuspended = (state: number): boolean => state !== END && state % 2 === 1;

/** Does the steps one after the other, and then closes. */
export const routeAlong = (steps: Step[]): Route => [...steps.map((step) => stateOf(step, false)), END];

/**
 * The purchases along a route. Equipment ages while a mine is suspended, so from then on it is bought as needed to
 * give each step its fleet. No purchase depends on a later period of the route.
 */
export function purchasesAlong(complex: Complex, steps: Step[], route: Route): Int32Array {
  const { investments, periods } = complex;
  const bought = { ...steps[0].decisions, units: new Int32Array(periods.length * investments.length) };
  for (const [period, state] of route.slice(0, -1).entries()) {
    const { decisions, needs, period: own } = stepIn(steps, state);
    const delay = period - own;
    investments.forEach((investment, index) => {
      const entryOf = (at: number): number => at * investments.length + index;
      if (delay === 0 || investment.branching) {
        if (!isSuspended(state)) bought.units[entryOf(period)] = decisions.units[entryOf(own)];
        return;
      }
      const last = periods.findLastIndex((_, at) => bought.units[entryOf(at)] > 0);
      if (
        own < 0 ||
        period < (investment.firstPeriod ?? 0) ||
        (last >= 0 && purchasesClash(complex, investment, last, period))
      )
        return;
      const served = [...periods.keys()].filter(
        (at) => at >= period && workingShare(complex, investment, period, at) > 0,
      );
      const until =
        periods[served[0]]?.start + Math.max(TIME_TOLERANCE, investment.periodicity - TIME_TOLERANCE);
      const shortfalls = served
        .filter((at) => periods[at].start < until)
        .map((at) => needs[at - delay][index] - unitsAtWork(complex, bought, index, at));
      const units = Math.ceil(Math.max(0, ...shortfalls) - TIME_TOLERANCE);
      if (units > 0)
        bought.units[entryOf(period)] = Math.min(investment.maxUnits, Math.max(investment.minUnits, units));
    });
  }
  return bought.units;
}

/** The penalty for doing a step later than planned, with fewer units at work than it needs. */
export function penaltyForFleet(
  complex: Complex,
  { decisions, needs, period: own }: Step,
  units: Int32Array,
  period: number,
): number {
  if (period === own) return 0;
  const { investments, periods, targets } = complex;
  return sum(
    investments.map(({ adds }, index) => {
      const lacking = Math.max(
        0,
        needs[own][index] - unitsAtWork(complex, { ...decisions, units }, index, period),
      );
      return (
        lacking *
        periods[period].length *
        sum(adds.map(({ target, amount }) => Math.max(0, amount) * targets[target].surplusCost))
      );
    }),
  );
}

/** The last step's schedule, suspended where the route is, and closed where it ends. */
export function decisionsAlong(complex: Complex, steps: Step[], route: Route): Decisions {
  let { decisions } = stepIn(steps, route.at(-2) ?? 0);
  for (const [period, state] of route.entries())
    if (isSuspended(state)) decisions = suspending({ complex }).takeIn(decisions, period);
  return {
    ...closing({ complex }).takeIn(decisions, route.length - 1),
    units: purchasesAlong(complex, steps, route),
  };
}
