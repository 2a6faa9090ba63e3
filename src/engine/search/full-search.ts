import { PlanSearch, type SearchScope } from "../../core/anneal/plan-search";
import { FastEvaluator } from "../evaluator/fast-evaluator";
import type { FullSearch } from "../problem/problem";
import { blockTemperatureOf, type FullProblem } from "../problem/problem";

/** The core's search, with the fast evaluator and the mine's limits on digging plugged in. */
export const searchOf = (problem: FullProblem, scope: SearchScope): FullSearch =>
  new PlanSearch(problem, scope, {
    evaluatorOf: (part, decisions, sharedPeriods) => new FastEvaluator(part, decisions, sharedPeriods),
    limitsOf: problem.rules.limitsOf,
    blockTemperature: blockTemperatureOf(problem),
  });
