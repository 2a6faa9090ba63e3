/** The pure tasks of a solve. Each depends only on the problem and its own plain input, so it can run anywhere. */

import { type Leaf, PlanSearch, type SearchScope } from "../../core/anneal/plan-search";
import type { Scope } from "../../core/anneal/scope";
import { Random } from "../../core/math/random";
import type { Decisions } from "../../core/model/decisions";
import { fillToCapacity } from "../../core/start/capacity";
import { greedyStart } from "../../core/start/greedy-start";
import type { TaskControl } from "../../core/tasks";
import { withinDigLimits } from "../../mine/digging/dig-limits";
import { type Designed, type DesignSettings, designPushbacks } from "../../mine/pushbacks/design-pushbacks";
import { type RetimeOptions, retime } from "../lp/retime";
import { lpStart, type Relaxed, recutStart, type Started } from "../lp/start";
import { idleDecisions } from "../problem/block-worth";
import { type Problem, withScenarios } from "../problem/problem";
import type { Budget } from "./effort";
import { type Searched, type SearchSettings, searchPlan } from "./search-plan";

export interface StartInput extends Scope, Pick<Budget, "iterations"> {
  scenarios: number[];
  baseCase: boolean;
  method: "lp" | "greedy";
}

export interface DesignInput extends Scope, DesignSettings, Pick<StartInput, "scenarios" | "baseCase"> {
  seed: string;
}

/** What a start is made from. A recut must begin from the same, or the relaxation's prices would not fit it. */
function blankStart(problem: Problem, baseCase: boolean): Decisions {
  const blank = idleDecisions(problem, problem.reference, baseCase);
  fillToCapacity(problem, blank, 0);
  return blank;
}

export async function startTask(
  whole: Problem,
  input: StartInput,
  { shouldStop }: Pick<TaskControl, "shouldStop">,
): Promise<Started> {
  const problem = withScenarios(whole, input.scenarios);
  const blank = blankStart(problem, input.baseCase);
  if (input.method === "lp" && !shouldStop()) {
    const started = await lpStart(problem, blank, input, input.iterations, shouldStop);
    if (!shouldStop()) return { ...started, decisions: withinDigLimits(problem, started.decisions, 0) };
  }
  return { decisions: withinDigLimits(problem, greedyStart(problem, blank, input), 0), bound: null };
}

export interface RecutInput extends Scope, Leaf {
  relaxed: Relaxed;
  effort: number;
  seed: string;
}

export async function recutTask(
  whole: Problem,
  input: RecutInput,
  { shouldStop }: TaskControl,
): Promise<Decisions> {
  if (shouldStop()) return input.decisions;
  const problem = withScenarios(whole, input.scenarios);
  const blank = blankStart(problem, input.decisions.baseCase);
  return withinDigLimits(
    problem,
    await recutStart(problem, blank, input, new Random(input.seed), shouldStop),
    0,
  );
}

export function designTask(whole: Problem, input: DesignInput, control: TaskControl): Promise<Designed> {
  const problem = withScenarios(whole, input.scenarios);
  const blank = idleDecisions(problem, problem.reference, input.baseCase);
  return designPushbacks(problem, blank, input, input, new Random(input.seed), control);
}

export async function retimeTask(
  problem: Problem,
  input: Scope & RetimeOptions & Leaf,
  control: TaskControl,
): Promise<Decisions> {
  return control.shouldStop()
    ? input.decisions
    : retime(withScenarios(problem, input.scenarios), input.decisions, input, input);
}

export function annealTask(
  problem: Problem,
  input: SearchScope & SearchSettings & { seed: string },
  control: TaskControl,
): Promise<Searched> {
  return searchPlan(new PlanSearch(problem, input), input, new Random(input.seed), control);
}
