import type { Stage } from "../core/tasks";
import type { Job } from "../engine/search/job";
import type { SolvedPath } from "../engine/search/steps";
import { adaptiveTree } from "../mine/adaptive/adaptive-tree";
import type { ForkTrial } from "../mine/adaptive/trials";
import { planOf } from "../plan/search-tree";
import { gainsOf, type PairedGain } from "./gains";
import { type Instruction, instructionsOf } from "./instructions";
import { type Solution, solutionOf, solutionOfPath } from "./solution";

/** A plan that a mine can follow: every realization, a training one too, goes down its tree by the rules alone. */
export interface AdaptiveSolution extends Solution {
  /** Over the static plan that it grew from. Exactly 0 without a fork. */
  gain: { objective: PairedGain; npv: PairedGain };
  /** One for each of the `forks`. */
  instructions: Instruction[];
  /** The purchases that were tried, and what came of them. Empty if no investment is branching. */
  trials: ForkTrial[];
}

export const isAdaptive = (solution: Solution): solution is AdaptiveSolution => "instructions" in solution;

/** The static plan, with the forks that pay. */
export async function planAdaptively(
  job: Job,
  staticPlan: SolvedPath,
  stage: Stage,
): Promise<AdaptiveSolution> {
  const { source, problem, settings } = job;
  const { tree, trials } = await adaptiveTree(job, staticPlan, stage);
  const unforked = solutionOfPath(job, staticPlan, "adaptive");
  const solution = tree
    ? solutionOf(source, planOf(source, problem, tree.root, "adaptive", settings, "rule"), {
        search: tree.search,
        interrupted: job.interrupted,
      })
    : unforked;
  return {
    ...solution,
    gain: gainsOf(unforked, solution),
    instructions: instructionsOf(solution.training, solution.heldOut),
    trials,
  };
}
