import type { Branching, Period } from "../model/complex";
import type { Decisions } from "../model/decisions";
import { portionOf, type Stage, stageOf } from "../tasks";
import { decide, moveFrontier, type OpenBranch, type OpenOption, undecided } from "./open-branch";
import type { Vote } from "./threshold";
import type { SearchNode } from "./tree";
import { countVotes, type VoteCount } from "./votes";

/** The two searches that Algorithm 1 asks for. */
export interface TreeSteps {
  isInterrupted(): boolean;
  /** Optimises each of a branch's scenarios alone beyond the frontier. Returns, by option and scenario, when it is taken. */
  lookAhead(branch: OpenBranch, options: OpenOption[], stage: Stage): Promise<Vote[][]>;
  /** Fits the periods after a branch's last fork to its scenarios, and to the options that it takes. */
  refit(branch: OpenBranch, stage: Stage): Promise<Decisions>;
}

/** A tree, and the votes that shaped it: from the root down, the investing side of each fork first. */
export interface GrownTree {
  root: SearchNode;
  counts: VoteCount[];
}

/** Shares of what is left of the progress bar. They affect no plan. */
const PROGRESS = { lookAhead: 0.25, sharedPeriods: 0.2, side: 0.4 };

/**
 * Algorithm 1 of the paper, for one branch. A frontier moves through time, the scenarios vote beyond it, and the plan
 * forks where they split.
 */
export async function growTree(
  steps: TreeSteps,
  start: OpenBranch,
  periods: Period[],
  branching: Branching,
  stage: Stage,
): Promise<GrownTree> {
  const never = periods.length;
  const fitted = async (branch: OpenBranch, share: Stage): Promise<OpenBranch> =>
    branch.isFitted ? branch : { ...branch, decisions: await steps.refit(branch, share), isFitted: true };
  const counts: VoteCount[] = [];
  let [branch, left] = [start, stage];

  // While T-alpha <= T.
  while (!steps.isInterrupted() && undecided(branch, never).length > 0) {
    // Solve the sub-problem, which has no non-anticipativity constraints beyond T-alpha.
    const label = `look-ahead from period ${branch.frontier + 1}`;
    const voting = stageOf("ahead", left.share * PROGRESS.lookAhead, label);
    const votes = await steps.lookAhead(branch, undecided(branch, never), voting);
    left = portionOf(left, 1 - PROGRESS.lookAhead);
    if (steps.isInterrupted()) break;

    // Update t* (Eq. 18 to 21), and move T-alpha to it, or on to the next window.
    const { decision, frontier, ...round } = countVotes(branch, votes, periods, branching);
    counts.push(...round.counts);
    if (frontier >= never) break;
    branch = moveFrontier(branch, frontier, never);
    if (!decision) continue;
    const { option, period, investors } = decision;
    if (decision.verdict === "all") {
      branch = decide(branch, { option, period, takes: true }, never);
      continue;
    }

    // Set u = 1: partition the scenarios by their votes (Eq. 20), and go on with each partition.
    const shared = await fitted(branch, portionOf(left, PROGRESS.sharedPeriods));
    const sides = await Promise.all(
      [true, false].map((takes) => {
        const turn = { option, period, takes };
        const scenarios = shared.scenarios.filter((_, position) => investors.includes(position) === takes);
        const side = {
          ...decide(shared, turn, never),
          scenarios,
          turns: [...shared.turns, turn],
          isFitted: false,
        };
        return growTree(steps, side, periods, branching, portionOf(left, PROGRESS.side));
      }),
    );
    const { scenarios, decisions } = shared;
    return {
      root: { scenarios, decisions, fork: { option, period }, children: sides.map(({ root }) => root) },
      counts: [...counts, ...sides.flatMap((side) => side.counts)],
    };
  }
  const { scenarios, decisions } = await fitted(moveFrontier(branch, never, never), left);
  return { root: { scenarios, decisions, children: [] }, counts };
}
