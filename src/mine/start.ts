/**
 * Chooses where a search starts: the engine's first schedule, or a design of pushbacks if the mine must be
 * mineable.
 */

import type { Leaf } from "../core/anneal/plan-search";
import type { Scope } from "../core/anneal/scope";
import { portionOf, type Stage } from "../core/tasks";
import type { Job } from "../engine/search/job";
import { annealStart, bestPath, retimeAndAnneal, type SolvedPath, valuePath } from "../engine/search/steps";
import { startTask } from "../engine/search/tasks";
import { tiltedScenarios } from "../engine/search/tilt";
import { designPushbacks } from "./pushbacks/design-pushbacks";

/** Shares of the progress bar. */
const PROGRESS = { start: 0.5, design: 0.9 };

/**
 * A first schedule, with its cut-offs and purchases, annealed. It comes from the linear relaxation, or from the paper's
 * greedy start. For a mine that must be mineable it comes from the best of a few designs of pushbacks.
 */
export async function firstPath(
  job: Job,
  scenarios: number[],
  baseCase: boolean,
  scope: Scope,
  stage: Stage,
  isConventionalMade: boolean,
): Promise<SolvedPath> {
  const { problem, settings, budget } = job;
  const request = { ...scope, scenarios, baseCase };
  if (!problem.geometry?.isDesigned) {
    const input = { ...request, method: settings.start, iterations: budget.iterations };
    const started = await job.run(startTask, input, portionOf(stage, PROGRESS.start));
    return annealStart(job, { ...started, scenarios }, scope, portionOf(stage, 1 - PROGRESS.start));
  }
  const designs = await designPushbacks(job, request, portionOf(stage, PROGRESS.design), isConventionalMade);
  const part = portionOf(stage, (1 - PROGRESS.design) / designs.length);
  const { size } = budget.firstAnnealings;
  // Retiming may change the purchases, and with them which design is best.
  const paths = designs.map((decisions, index) =>
    retimeAndAnneal(job, { scenarios, decisions }, scope, part, { size, name: `design/${index}` }),
  );
  return bestPath(await Promise.all(paths));
}

/**
 * A fresh start for the scenarios that weigh most in a path's objective, valued on them all. There is none for the
 * mean. Nor is there at quick effort without pushbacks, where it would double the time, and retiming does nearly as well.
 */
export async function tiltedPath(
  job: Job,
  { scenarios, decisions }: Leaf,
  scope: Scope,
  stage: Stage,
): Promise<SolvedPath | undefined> {
  const { problem, settings, risk } = job;
  if (!risk || job.interrupted || (!problem.geometry?.isDesigned && settings.effort === "quick"))
    return undefined;
  const tilted = tiltedScenarios(problem, { ...scope, scenarios, decisions }, risk);
  const first = await firstPath(job.under(undefined), tilted, decisions.baseCase, scope, stage, true);
  return valuePath(job, { scenarios, decisions: first.decisions }, scope, portionOf(stage, 0));
}
