/** The core's greedy start, judged by the fast evaluator and kept within the limits on digging. */

import type { Scope } from "../../core/anneal/scope";
import { purchaseOptions } from "../../core/branching/option";
import type { Decisions } from "../../core/model/decisions";
import { greedyStart } from "../../core/start/greedy-start";
import type { FullProblem } from "../problem/problem";
import { searchOf } from "./full-search";

/** Options that the scope leaves free are taken in the period that suits best. */
export async function greedyPlan(
  problem: FullProblem,
  from: Decisions,
  scope: Scope,
  orders: Int32Array[],
  shouldStop: () => boolean,
): Promise<Decisions> {
  const { firstFree, freedom } = scope;
  const options = purchaseOptions(problem);
  const open = options
    .map((option) => ({ option, from: Math.max(firstFree, freedom.buyFrom[option.investment as number]) }))
    .filter(({ from }) => from < problem.complex.periods.length);
  const legal = (decisions: Decisions): Decisions =>
    problem.rules.withinDigLimits(problem, decisions, firstFree);
  const leaves = [{ scenarios: [...problem.scenarios.keys()], decisions: from }];
  const search = searchOf(problem, { firstFree, freedom, leaves, aversion: scope.aversion });
  const objectiveOf = (decisions: Decisions): number => search.objectiveOf(legal(decisions));
  const request = {
    firstFree,
    freedom,
    decisions: from,
    orders,
    worth: problem.worth,
    options,
    open,
    objectiveOf,
    shouldStop,
  };
  return legal(await greedyStart(problem, request));
}
