/**
 * Chooses where a search starts: the engine's first schedule, or a design of pushbacks if the mine must be
 * mineable.
 */

import type { Scope } from "../core/anneal/scope";
import { bestOf } from "../core/math/lists";
import { Random } from "../core/math/random";
import { withScenarios } from "../core/model/problem";
import type { Stage, TaskControl } from "../core/tasks";
import { portionOf } from "../core/tasks";
import type { Started } from "../engine/lp/start";
import { idleDecisions } from "../engine/problem/block-worth";
import type { FullProblem } from "../engine/problem/problem";
import { expectedPit } from "../engine/problem/problem";
import type { Effort } from "../engine/search/effort";
import { BUDGETS, FINEST_PIT } from "../engine/search/effort";
import type { Job } from "../engine/search/job";
import type { StartInput } from "../engine/search/tasks";
import { startTask } from "../engine/search/tasks";
import type { Designed, DesignSettings } from "./pushbacks/design-pushbacks";
import { designPushbacks } from "./pushbacks/design-pushbacks";

export interface DesignInput extends Scope, DesignSettings, Pick<StartInput, "scenarios" | "baseCase"> {
  seed: string;
}

export function designTask(whole: FullProblem, input: DesignInput, control: TaskControl): Promise<Designed> {
  const problem = withScenarios(whole, input.scenarios);
  const blank = idleDecisions(problem, problem.reference, input.baseCase);
  return designPushbacks(problem, blank, input, input, new Random(input.seed), control);
}

/** The moves grow as the square root of the blocks: a larger pit has more wall, but a block of it matters less. */
export function designSettingsOf(problem: FullProblem, effort: Effort): DesignSettings {
  const { moves, breadth } = BUDGETS[effort].design;
  return { moves: Math.ceil(moves * Math.sqrt(Math.min(FINEST_PIT, expectedPit(problem).length))), breadth };
}

/**
 * A first schedule, with its cut-offs and purchases: from the linear relaxation, or the paper's greedy one. For a mine
 * that must be mineable it comes from the best of a few designs of pushbacks.
 */
export async function startPath(
  job: Job,
  scenarios: number[],
  baseCase: boolean,
  scope: Scope,
  stage: Stage,
): Promise<Started> {
  const [{ start: method, seed, effort }, { iterations, design }] = [job.settings, job.budget];
  if (!job.problem.geometry?.isDesigned)
    return job.run(startTask, { ...scope, scenarios, baseCase, method, iterations }, stage);
  const input = { ...scope, ...designSettingsOf(job.problem, effort), scenarios, baseCase };
  const designs = Array.from({ length: design.count }, (_, attempt) =>
    job.run(designTask, { ...input, seed: `${seed}/design/${attempt}` }, portionOf(stage, 1 / design.count)),
  );
  return { decisions: bestOf(await Promise.all(designs), ({ value }) => value).decisions, bound: null };
}
