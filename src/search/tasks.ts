/** The pure tasks of a solve. Each depends only on the problem and its own plain input, so it can run anywhere. */

import { type Leaf, PlanSearch, type SearchScope } from "../anneal/plan-search";
import { type Searched, type SearchSettings, searchPlan } from "../anneal/search-plan";
import { lookAhead } from "../branching/look-ahead";
import { type RetimeOptions, retime } from "../lp/retime";
import { lpStart } from "../lp/start";
import type { Decisions } from "../plan/decisions";
import { idleDecisions } from "../problem/candidate-blocks";
import { fillToCapacity } from "../problem/policy";
import { type Problem, type Scope, withScenarios } from "../problem/problem";
import { Random } from "../random";
import type { Budget } from "./effort";
import { greedyStart } from "./greedy-start";
import type { TaskControl } from "./pool";

export interface StartInput extends Scope, Pick<Budget, "iterations" | "fleet"> {
  scenarios: number[];
  baseCase: boolean;
  method: "lp" | "greedy";
}

export interface Started {
  decisions: Decisions;
  /** Null unless the start is the LP's and the case is linear. */
  bound: number | null;
}

export async function start(
  whole: Problem,
  input: StartInput,
  { shouldStop }: Pick<TaskControl, "shouldStop">,
): Promise<Started> {
  const problem = withScenarios(whole, input.scenarios);
  const blank = idleDecisions(problem, problem.reference, input.baseCase);
  fillToCapacity(problem, blank, 0);
  if (input.method === "lp" && !shouldStop()) {
    const started = await lpStart(problem, blank, input, { ...input, shouldStop });
    if (!shouldStop()) return started;
  }
  return { decisions: greedyStart(problem, blank, input), bound: null };
}

async function retimeLeaf(
  problem: Problem,
  input: Scope & RetimeOptions & Leaf,
  control: TaskControl,
): Promise<Decisions> {
  return control.shouldStop()
    ? input.decisions
    : retime(withScenarios(problem, input.scenarios), input.decisions, input, input);
}

function annealTree(
  problem: Problem,
  input: SearchScope & SearchSettings & { seed: string },
  control: TaskControl,
): Promise<Searched> {
  return searchPlan(new PlanSearch(problem, input), input, new Random(input.seed), control);
}

export const tasks = { start, retime: retimeLeaf, anneal: annealTree, lookAhead };
