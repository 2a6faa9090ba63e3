/** The states of a mine, and the decisions that a route through them stands for. */

import { type Complex, TIME_TOLERANCE } from "../../core/model/complex";
import {
  type Decisions,
  miningLife,
  purchasesClash,
  unitsAtWork,
  workingShare,
} from "../../core/model/decisions";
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
 * give each step the fleet that its schedule has. No purchase depends on a later period of the route.
 */
export function purchasesAlong(complex: Complex, steps: Step[], route: Route): Int32Array {
  const { investments, periods } = complex;
  const bought = { ...steps[0].decisions, units: new Int32Array(periods.length * investments.length) };
  for (const [period, state] of route.slice(0, -1).entries()) {
    const { decisions, period: own } = stepIn(steps, state);
    const delay = period - own;
    investments.forEach((investment, index) => {
      const entryOf = (at: number): number => at * investments.length + index;
      if (delay === 0 || investment.branching) {
        if (!isSuspended(state)) bought.units[entryOf(period)] = decisions.units[entryOf(own)];
        return;
      }
      const last = periods.findLastIndex((_, at) => bought.units[entryOf(at)] > 0);
      if (own < 0 || (last >= 0 && purchasesClash(complex, investment, last, period))) return;
      const served = [...periods.keys()].filter(
        (at) => at >= period && workingShare(complex, investment, period, at) > 0,
      );
      const until =
        periods[served[0]]?.start + Math.max(TIME_TOLERANCE, investment.periodicity - TIME_TOLERANCE);
      const life = miningLife(complex, decisions.period);
      const shortfalls = served
        .filter((at) => periods[at].start < until && at - delay < life)
        .map(
          (at) =>
            unitsAtWork(complex, decisions, index, at - delay) - unitsAtWork(complex, bought, index, at),
        );
      const units = Math.ceil(Math.max(0, ...shortfalls) - TIME_TOLERANCE);
      if (units > 0)
        bought.units[entryOf(period)] = Math.min(investment.maxUnits, Math.max(investment.minUnits, units));
    });
  }
  return bought.units;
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
