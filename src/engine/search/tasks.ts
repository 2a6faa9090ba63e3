/** The pure tasks of a solve. Each depends only on the problem and its own plain input, so it can run anywhere. */

import type { Leaf, SearchScope } from "../../core/anneal/plan-search";
import type { Scope } from "../../core/anneal/scope";
import { Random } from "../../core/math/random";
import { TONNES } from "../../core/model/complex";
import type { Decisions } from "../../core/model/decisions";
import { withScenarios } from "../../core/model/problem";
import { buyBaseUnits, fillToCapacity } from "../../core/start/capacity";
import { coneOrders } from "../../core/start/cone-order";
import type { TaskControl } from "../../core/tasks";
import { orderOfSchedule } from "../lp/chain";
import { type RetimeOptions, retime } from "../lp/retime";
import { lpStart, type Relaxed, recutStart, type Started } from "../lp/start";
import { idleDecisions } from "../problem/block-worth";
import type { FullProblem } from "../problem/problem";
import { breakTies } from "./break-ties";
import type { Budget } from "./effort";
import { searchOf } from "./full-search";
import { greedyPlan } from "./greedy";
import { type Searched, type SearchSettings, searchPlan } from "./search-plan";
import { tiltedScenarios } from "./tilt";

export interface StartInput extends Scope, Pick<Budget, "iterations"> {
  scenarios: number[];
  baseCase: boolean;
  method: "lp" | "greedy";
}

/** What a start is made from. A recut must begin from the same, or the relaxation's prices would not fit it. */
function blankStart(problem: FullProblem, baseCase: boolean): Decisions {
  const blank = idleDecisions(problem, problem.reference, baseCase);
  fillToCapacity(problem, blank, 0);
  return blank;
}

export async function startTask(
  whole: FullProblem,
  input: StartInput,
  { shouldStop }: Pick<TaskControl, "shouldStop">,
): Promise<Started> {
  const problem = withScenarios(whole, input.scenarios);
  const blank = blankStart(problem, input.baseCase);
  if (input.method === "lp" && !shouldStop()) {
    const started = await lpStart(problem, blank, input, input.iterations, shouldStop);
    if (!shouldStop())
      return { ...started, decisions: problem.rules.withinDigLimits(problem, started.decisions, 0) };
  }
  // A job that has been stopped needs some plan at once: the nested pits in turn, with the base units.
  const { complex, predecessors, scenarios, worth } = problem;
  const isStopped = shouldStop();
  if (isStopped) buyBaseUnits(complex, blank, input, complex.periods.length);
  const orders = isStopped
    ? [orderOfSchedule(problem, blank.period)]
    : coneOrders(predecessors, worth, scenarios[0].amounts[TONNES]);
  return { decisions: await greedyPlan(problem, blank, input, orders, shouldStop), bound: null };
}

export interface RecutInput extends Scope, Leaf {
  relaxed: Relaxed;
  effort: number;
  seed: string;
}

export async function recutTask(
  whole: FullProblem,
  input: RecutInput,
  { shouldStop }: TaskControl,
): Promise<Decisions> {
  if (shouldStop()) return input.decisions;
  const problem = withScenarios(whole, input.scenarios);
  const blank = blankStart(problem, input.decisions.baseCase);
  return problem.rules.withinDigLimits(
    problem,
    await recutStart(problem, blank, input, new Random(input.seed), shouldStop),
    0,
  );
}

export async function retimeTask(
  problem: FullProblem,
  input: Scope & RetimeOptions & Leaf,
  control: TaskControl,
): Promise<Decisions> {
  if (control.shouldStop()) return input.decisions;
  const scenarios = input.aversion ? tiltedScenarios(problem, input, input.aversion) : input.scenarios;
  return retime(withScenarios(problem, scenarios), input.decisions, input, input);
}

export async function annealTask(
  problem: FullProblem,
  input: SearchScope & SearchSettings & { seed: string },
  control: TaskControl,
): Promise<Searched> {
  const search = searchOf(problem, input);
  const searched = await searchPlan(search, input, new Random(input.seed), control);
  breakTies(search, input);
  return { ...searched, decisions: search.decisions(), objective: search.objective };
}

/** The greedy start's counterpart of retiming: it fills the periods again, in the same order of extraction. */
export async function refillTask(
  whole: FullProblem,
  input: Scope & Leaf,
  control: TaskControl,
): Promise<Decisions> {
  const { decisions, scenarios } = input;
  if (control.shouldStop()) return decisions;
  const problem = withScenarios(whole, scenarios);
  const order = orderOfSchedule(problem.rules.underDesign(problem, decisions), decisions.period);
  return greedyPlan(problem, decisions, input, [order], control.shouldStop);
}
