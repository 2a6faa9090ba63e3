/**
 * Chooses where a search starts: the engine's first schedule, or a design of pushbacks if the mine must be
 * mineable.
 */

import { anneal } from "../core/anneal/annealer";
import type { Scope } from "../core/anneal/scope";
import { pow } from "../core/math/pow";
import { Random } from "../core/math/random";
import type { Decisions } from "../core/model/decisions";
import { withScenarios } from "../core/model/problem";
import type { Stage, TaskControl } from "../core/tasks";
import { portionOf } from "../core/tasks";
import { movesFor } from "../engine/moves/plan-moves";
import { idleDecisions } from "../engine/problem/block-worth";
import type { FullProblem } from "../engine/problem/problem";
import { expectedPit } from "../engine/problem/problem";
import type { Effort } from "../engine/search/effort";
import { BUDGETS, FINEST_PIT, isErratic } from "../engine/search/effort";
import { searchOf } from "../engine/search/full-search";
import type { Job } from "../engine/search/job";
import {
  annealLeaves,
  annealStart,
  bestPath,
  retimeAndAnneal,
  type SolvedPath,
} from "../engine/search/steps";
import type { StartInput } from "../engine/search/tasks";
import { startTask } from "../engine/search/tasks";
import type { DesignSettings } from "./pushbacks/design-pushbacks";
import { designPushbacks } from "./pushbacks/design-pushbacks";

export interface DesignInput extends Scope, DesignSettings, Pick<StartInput, "scenarios" | "baseCase"> {
  seed: string;
}

/** For each block: the moves that fit a design's first plan before it is judged. */
const JUDGING_MOVES = 5;

export function designTask(whole: FullProblem, input: DesignInput, control: TaskControl): Promise<Decisions> {
  const problem = withScenarios(whole, input.scenarios);
  const blank = idleDecisions(problem, problem.reference, input.baseCase);
  const random = new Random(input.seed);
  return designPushbacks(problem, blank, input, random, control, async (decisions) => {
    const search = searchOf(whole, { ...input, leaves: [{ scenarios: input.scenarios, decisions }] });
    await anneal(search, movesFor(search), { moves: JUDGING_MOVES * problem.blocks.length }, random);
    return { decisions: search.decisions()[0], objective: search.objective };
  });
}

/** A larger pit has more wall, but each move on it is slower and a block of it matters less. So the moves grow slowly. */
const MOVES_GROWTH = 0.42;
/** A tiny pit has no use for more moves than this for each block. It gets more designs instead, each briefly varied. */
const TINY_PIT = { movesPerBlock: 100, moreDesigns: 2, mostVariations: 8 };

export function designSettingsOf(problem: FullProblem, effort: Effort): DesignSettings {
  const { moves, breadth, variedBlocks } = BUDGETS[effort].design;
  const blocks = Math.min(FINEST_PIT, expectedPit(problem).length);
  return {
    moves: Math.ceil(Math.min(moves * pow(blocks, MOVES_GROWTH), breadth * TINY_PIT.movesPerBlock * blocks)),
    breadth,
    variations: Math.floor(Math.min(variedBlocks / problem.blocks.length, breadth * TINY_PIT.mostVariations)),
  };
}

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
): Promise<SolvedPath> {
  const { problem, settings, budget } = job;
  if (!problem.geometry?.isDesigned) {
    const input = { ...scope, scenarios, baseCase, method: settings.start, iterations: budget.iterations };
    const started = await job.run(startTask, input, portionOf(stage, PROGRESS.start));
    return annealStart(job, { ...started, scenarios }, scope, portionOf(stage, 1 - PROGRESS.start));
  }
  const count =
    budget.design.count * (isErratic(problem) && settings.effort !== "quick" ? TINY_PIT.moreDesigns : 1);
  const sizes = designSettingsOf(problem, settings.effort);
  // Designs are judged by the full objective, since the quick model knows only mean grades and no modes.
  const judged = async (_: unknown, attempt: number): Promise<SolvedPath> => {
    const [name, part] = [`design/${attempt}`, portionOf(stage, 1 / count)];
    const input = { ...scope, ...sizes, scenarios, baseCase, seed: `${settings.seed}/${name}` };
    const decisions = await job.run(designTask, input, portionOf(part, PROGRESS.design));
    const { size } = budget.firstAnnealings;
    const rest = portionOf(part, 1 - PROGRESS.design);
    const search = await annealLeaves(
      job,
      { ...scope, leaves: [{ scenarios, decisions }] },
      name,
      size,
      rest,
    );
    const path = { scenarios, decisions: search.decisions[0], search, bound: null };
    return count > 1 && !isErratic(problem)
      ? retimeAndAnneal(job, path, scope, portionOf(rest, 0), { size, name })
      : path;
  };
  return bestPath(await Promise.all(Array.from({ length: count }, judged)));
}
