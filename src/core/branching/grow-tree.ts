import type { Branching } from "../../case/schema";
import type { Problem } from "../../engine/problem/problem";
import { type Job, type Part, partOf } from "../../engine/search/job";
import { type LookedAhead, lookAheadAll } from "../../engine/search/look-ahead";
import type { SearchNode } from "../../plan/search-tree";
import type { Leaf } from "../anneal/plan-search";
import { freedomOf } from "../anneal/scope";
import { decide, moveFrontier, type OpenBranch, refit, undecided } from "./open-branch";
import { countVotes, type VoteCount } from "./votes";

/** A tree, and the votes that shaped it: from the root down, the investing side of each fork first. */
export interface GrownTree {
  root: SearchNode;
  counts: VoteCount[];
}

/** A plan without forks, as the branch that Algorithm 1 begins with. */
export function rootBranch({ complex }: Problem, { scenarios, decisions }: Leaf): OpenBranch {
  const { buyFrom: openFrom } = freedomOf(complex, true, ({ branching }) => branching);
  return { scenarios, decisions, turns: [], frontier: 0, openFrom, isFitted: true };
}

/**
 * Algorithm 1 of the paper, for one branch. A frontier moves through time, the scenarios vote beyond it, and the plan
 * forks where they split. `firstVotes` are those at the branch's frontier, if they are known already.
 */
export async function growTree(
  job: Job,
  start: OpenBranch,
  branching: Branching,
  part: Part,
  firstVotes?: LookedAhead[],
): Promise<GrownTree> {
  const { problem } = job;
  const { investments, periods } = problem.complex;
  const counts: VoteCount[] = [];
  let [branch, left, known] = [start, part, firstVotes];

  // While T-alpha <= T.
  while (!job.interrupted && undecided(problem, branch).length > 0) {
    // Solve the sub-problem, which has no non-anticipativity constraints beyond T-alpha.
    const buyFrom = branch.openFrom.map((first, index) => (investments[index].branching ? first : 0));
    const scope = { firstFree: branch.frontier, freedom: { modes: true, buyFrom } };
    const voting = { stage: `look-ahead from period ${branch.frontier + 1}`, share: left.share * 0.25 };
    const looked = known ?? (await lookAheadAll(job, branch, scope, voting));
    [left, known] = [known ? left : partOf(left, 0.75), undefined];
    if (job.interrupted) break;

    // Update t* (Eq. 18 to 21), and move T-alpha to it, or on to the next window.
    const { decision, frontier, ...round } = countVotes(problem, branch, looked, branching);
    counts.push(...round.counts);
    if (frontier >= periods.length) break;
    branch = moveFrontier(problem, branch, frontier);
    if (!decision) continue;
    const { investment, period, investors } = decision;
    if (decision.verdict === "all") {
      branch = decide(problem, branch, { investment, period, invests: true });
      continue;
    }

    // Set u = 1: partition the scenarios by their votes, and go on with each partition.
    const shared = await refit(job, branch, partOf(left, branch.isFitted ? 0 : 0.2));
    const sides = await Promise.all(
      [true, false].map((invests) => {
        const turn = { investment, period, invests };
        const scenarios = shared.scenarios.filter((_, position) => investors.includes(position) === invests);
        const side = {
          ...decide(problem, shared, turn),
          scenarios,
          turns: [...shared.turns, turn],
          isFitted: false,
        };
        return growTree(job, side, branching, partOf(left, 0.4));
      }),
    );
    const { scenarios, decisions } = shared;
    return {
      root: { scenarios, decisions, fork: { investment, period }, children: sides.map(({ root }) => root) },
      counts: [...counts, ...sides.flatMap((side) => side.counts)],
    };
  }
  const { scenarios, decisions } = await refit(job, moveFrontier(problem, branch, periods.length), left);
  return { root: { scenarios, decisions, children: [] }, counts };
}
