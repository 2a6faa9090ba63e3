/**
 * The backward step: least-squares Monte Carlo (Longstaff and Schwartz, 2001) over the states that a mine can be in.
 * It knows tables of numbers, and nothing of mines.
 */

import { Regression } from "./regression";

/** The state after the last action. The first state is 0. */
export const END = -1;

/** The states that some actions lead to, period by period, up to `END`. */
export type Route = number[];

/** A problem of decisions in turn. Every list is by future. */
export interface Stages {
  futures: number;
  /** The states that can follow. They must all lead to `END` in time, or to a state without any. */
  next(period: number, state: number): number[];
  /** What going on to one of them earns in the period, discounted. */
  reward(period: number, state: number, next: number): Float64Array;
  /** What is known when the period begins. The same signals should be the same list, so that work is shared. */
  signals(period: number, state: number): Float64Array[];
}

/** An action, and what it is expected to earn from now on if all later ones are well chosen. */
export interface Choice {
  next: number;
  expected: Float64Array;
}

export interface BestPolicy {
  /** What each future earns under the policy. Null if no route reaches the end. */
  earned: Float64Array | null;
  choices(period: number, state: number): Choice[];
}

/** By period: the states that can be reached. */
function reachable(stages: Stages): number[][] {
  const states = [[0]];
  for (let period = 0; states[period].length > 0; period++)
    states.push(
      [...new Set(states[period].flatMap((state) => stages.next(period, state)))].filter(
        (state) => state !== END,
      ),
    );
  return states;
}

/** From the last period to the first, `worthOf` gives a state its worth from the actions that can reach the end. */
function sweep(
  stages: Stages,
  worthOf: (period: number, state: number, next: number[], earned: Float64Array[]) => Float64Array,
): Float64Array | null {
  const nothing = new Float64Array(stages.futures);
  let later = new Map<number, Float64Array>();
  for (const [period, states] of [...reachable(stages).entries()].reverse()) {
    const now = new Map([[END, nothing as Float64Array]]);
    for (const state of states) {
      const next = stages.next(period, state).filter((other) => later.has(other));
      const earned = next.map((other) => {
        const total = stages.reward(period, state, other).slice();
        const after = later.get(other) ?? nothing;
        for (let future = 0; future < total.length; future++) total[future] += after[future];
        return total;
      });
      if (next.length > 0) now.set(state, worthOf(period, state, next, earned));
    }
    later = now;
  }
  return later.get(0) ?? null;
}

/** By future: the position of the list that is highest. */
function highest(lists: Float64Array[]): Uint16Array {
  const [best, most] = [new Uint16Array(lists[0].length), lists[0].slice()];
  for (let index = 1; index < lists.length; index++)
    for (let future = 0, list = lists[index]; future < list.length; future++)
      if (list[future] > most[future]) {
        most[future] = list[future];
        best[future] = index;
      }
  return best;
}

function picked(lists: Float64Array[], positions: Uint16Array): Float64Array {
  const values = new Float64Array(positions.length);
  for (let future = 0; future < values.length; future++) values[future] = lists[positions[future]][future];
  return values;
}

/**
 * In each state, regresses what each action went on to earn on what was known, and takes the action that is expected
 * to earn most. Only the futures in `fitted` inform it.
 */
export function goBackward(stages: Stages, fitted: number[]): BestPolicy {
  const regressions = new Map<Float64Array[], Regression>();
  const fits = new Map<string, () => Choice[]>();
  const earned = sweep(stages, (period, state, next, outcomes) => {
    const signals = stages.signals(period, state);
    const regression = regressions.get(signals) ?? new Regression(signals, fitted, stages.futures);
    regressions.set(signals, regression);
    const coefficients = outcomes.map((outcome) => regression.fit(outcome));
    const choices = (): Choice[] =>
      next.map((other, index) => ({ next: other, expected: regression.predict(coefficients[index]) }));
    fits.set(`${period} ${state}`, choices);
    return next.length === 1
      ? outcomes[0]
      : picked(outcomes, highest(choices().map(({ expected }) => expected)));
  });
  return { earned, choices: (period, state) => fits.get(`${period} ${state}`)?.() ?? [] };
}

/** By future: the route that it would take if it knew all that is to come. */
export function routesWithForesight(stages: Stages): Route[] {
  const taken = new Map<string, { next: number[]; best: Uint16Array }>();
  const earned = sweep(stages, (period, state, next, outcomes) => {
    const best = highest(outcomes);
    taken.set(`${period} ${state}`, { next, best });
    return picked(outcomes, best);
  });
  return Array.from(earned ?? [], (_, future) => {
    const route: Route = [];
    for (let at = taken.get("0 0"); at; at = taken.get(`${route.length} ${route.at(-1)}`))
      route.push(at.next[at.best[future]]);
    return route;
  });
}
