/**
 * The start seam, and the greedy start. Annealing moves a few blocks at a time, so it cannot change the pace of mining,
 * nor make use of a new truck. The start settles such things: it tries them one by one, and keeps whatever gains.
 */

import type { Scope } from "../anneal/scope";
import type { OpenOption } from "../branching/open-branch";
import type { Option } from "../branching/option";
import type { Decisions } from "../model/decisions";
import type { Problem } from "../model/problem";
import { pause } from "../tasks";
import { changesOf } from "./changes";
import { type Draft, fillPeriods, slicesOf } from "./fill-periods";
import { routesOf } from "./routes";

export interface StartRequest extends Scope {
  /** The plan so far. Its past stays, and so does whatever the scope does not free. */
  decisions: Decisions;
  /** Orders in which the blocks could be mined, and what each block is worth. */
  orders: Int32Array[];
  worth: Float64Array;
  /** All the options, and those whose period may be chosen. */
  options: Option[];
  open: OpenOption[];
  objectiveOf(decisions: Decisions): number;
  shouldStop(): boolean;
}

/** Makes a plan for the annealer to start from. */
export type Start = (problem: Problem, request: StartRequest) => Promise<Decisions>;

/** The changes are gone through while they gain, since each alters what the others are worth, but no more often than this. */
const MOST_PASSES = 4;

/** The first blocks of an order, up to where their total worth is highest, and at least as far as any that is `kept`. */
export function pitAlong(order: Int32Array, worth: Float64Array, isKept = (_: number) => false): Int32Array {
  let [total, most, end] = [0, 0, 0];
  order.forEach((block, index) => {
    total += worth[block];
    if (total > most || isKept(block)) end = index + 1;
    most = Math.max(most, total);
  });
  return order.subarray(0, end);
}

export const greedyStart: Start = async (problem, request) => {
  const { decisions: given, firstFree, open, options } = request;
  const { periods } = problem.complex;
  const never = periods.length;
  const routes = routesOf(problem);
  const pits = request.orders.map((order) => {
    const free = order.filter((block) => given.period[block] >= firstFree);
    return slicesOf(
      problem,
      pitAlong(free, request.worth, (block) => given.period[block] < never),
    );
  });
  const valued = (draft: Draft): { draft: Draft; plan: Decisions; objective: number } => {
    let plan = fillPeriods(problem, routes, firstFree, draft);
    // Filling the periods knows nothing of what an option forbids, so each is taken again afterwards.
    for (const option of options) plan = option.takeIn(plan, option.periodIn(plan) ?? never);
    return { draft, plan, objective: request.objectiveOf(plan) };
  };
  const improve = async (decisions: Decisions): Promise<ReturnType<typeof valued>> => {
    let best = valued({ decisions, slices: pits[0], pit: 1, oreRatio: periods.map(() => 1), fill: 1 });
    for (let pass = 0, before = -Infinity; pass < MOST_PASSES && best.objective > before; pass++) {
      before = best.objective;
      for (const change of changesOf(problem.complex, request, open, pits)) {
        for (const draft of request.shouldStop() ? [] : change(best.draft)) {
          const tried = valued(draft);
          if (tried.objective > best.objective) best = tried;
        }
        await pause();
      }
    }
    return best;
  };

  // A plan that was improved with an option is fitted to it. So taking it and leaving it are each improved from scratch.
  let best = await improve(given);
  for (const { option, from } of open) {
    const period = option.periodIn(best.plan) === null ? from : never;
    const other = await improve(option.takeIn(best.draft.decisions, period));
    // An option that gains nothing is left.
    if (period === never ? other.objective >= best.objective : other.objective > best.objective) best = other;
  }
  return best.plan;
};
