/** The searches that Algorithm 1 asks for, run as tasks of a job. */

import { nonBranchingFreedom } from "../../core/anneal/scope";
import type { TreeSteps } from "../../core/branching/grow-tree";
import { type SearchNode, scopeOf } from "../../core/branching/tree";
import { portionOf, type Stage } from "../../core/tasks";
import type { Job } from "./job";
import { lookAheadAll } from "./look-ahead";
import type { Searched } from "./search-plan";
import { annealLeaves, bestSearch, retimeAndAnneal } from "./steps";

/** A branch starts from a good plan and has fewer periods to search, so it gets this share of a full annealing. */
const BRANCH_SIZE = 0.5;

/** The branches are good already, so the whole tree starts cool. Its annealing is for the periods that they share. */
const TREE_HEATS = [0.5, 0.25];

export function treeSteps(job: Job): TreeSteps {
  const { complex } = job.problem;
  return {
    isInterrupted: () => job.interrupted,
    async lookAhead(branch, options, stage) {
      const buyFrom = complex.investments.map(({ branching, firstPeriod = 0 }, index) =>
        branching
          ? (branch.open.find(({ option }) => option.investment === index)?.from ?? complex.periods.length)
          : firstPeriod,
      );
      const scope = { firstFree: branch.frontier, freedom: { modes: true, buyFrom } };
      const looked = await lookAheadAll(job, branch, scope, stage);
      return options.map(({ option }) => looked.map(({ votes }) => votes[option.investment as number]));
    },
    async refit(branch, stage) {
      const scope = { firstFree: branch.turns.at(-1)?.period ?? 0, freedom: nonBranchingFreedom(complex) };
      return (await retimeAndAnneal(job, branch, scope, stage, { size: BRANCH_SIZE })).decisions;
    },
  };
}

/** Anneals all the branches of a tree together. Its forks and branching purchases stay. */
export function annealTree(job: Job, root: SearchNode, stage: Stage): Promise<Searched> {
  const { complex } = job.problem;
  const scope = {
    ...scopeOf(root, complex.periods.length),
    firstFree: 0,
    freedom: nonBranchingFreedom(complex),
  };
  return bestSearch(
    TREE_HEATS.map((heat, attempt) =>
      annealLeaves(job, scope, `tree/${attempt}`, 1, portionOf(stage, 1 / TREE_HEATS.length), heat),
    ),
  );
}
