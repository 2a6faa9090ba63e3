import type { Case } from "../../case/case";
import type { Branching } from "../../case/schema";
import type { Problem } from "../../engine/problem/problem";
import type { LookedAhead } from "../../engine/search/look-ahead";
import { nameOfTurn } from "../../plan/tree";
import { type OpenBranch, undecided } from "./open-branch";
import { nextDecision, type Tally, tally, type Vote } from "./threshold";

/** One investment's votes at one frontier, and what came of them. */
export interface VoteCount extends Tally, Pick<OpenBranch, "scenarios" | "turns" | "frontier"> {
  investment: number;
  votes: Vote[];
  /** False if the frontier moved on and the scenarios voted again. */
  isFinal: boolean;
}

/**
 * Decides on the investment whose turn comes first, if its window opens at the frontier. Otherwise the frontier
 * jumps to where the next window opens, which saves the look-aheads of the periods between.
 */
export function countVotes(
  problem: Problem,
  branch: OpenBranch,
  looked: LookedAhead[],
  branching: Branching,
): { counts: VoteCount[]; decision?: VoteCount; frontier: number } {
  const { periods } = problem.complex;
  const { scenarios, turns, frontier } = branch;
  const firstOf = (investment: number): number => Math.max(frontier, branch.openFrom[investment]);
  const counts = undecided(problem, branch).map((investment): VoteCount => {
    const votes = looked.map((scenario) => scenario.votes[investment]);
    const next = nextDecision(votes, periods, branching);
    const cast = votes.filter((vote) => vote !== null);
    const result =
      next ?? tally(votes, cast.length > 0 ? Math.min(...cast) : firstOf(investment), periods, branching);
    return { ...result, scenarios, turns, frontier, investment, votes, isFinal: next === null };
  });
  const live = counts.filter(({ verdict }) => verdict !== "none");
  const isDue = ({ window, investment }: VoteCount): boolean => window[0] <= firstOf(investment);
  const nextOpening = Math.min(
    periods.length,
    ...live.filter((count) => !isDue(count)).map(({ window }) => window[0]),
  );
  const [decision] = live.filter(isDue).sort((a, b) => a.period - b.period);
  if (!decision || decision.period > nextOpening) {
    for (const count of counts) count.isFinal &&= nextOpening === periods.length;
    return { counts, frontier: nextOpening };
  }
  for (const count of counts) count.isFinal = count === decision;
  return { counts, decision, frontier: decision.period };
}

/** How the scenarios of one branch voted on one investment, with the frontier in one place. Periods count from 1. */
export interface VotingRound {
  /** The branch that voted; "all" before any fork. */
  branch: string;
  investment: string;
  /** The first period that each scenario was free to plan alone. */
  frontier: number;
  /** The period in which each would buy, or null for never. */
  votes: { realization: number; period: number | null }[];
  /** The first and last period of the window that was counted. Votes before it count as votes for its first. */
  window: [number, number];
  /** The share of the votes in it. */
  share: number;
  /** "later" means that the frontier moved on, and the scenarios voted again. */
  verdict: "none" | "fork" | "all" | "later";
  /** t*, if the verdict is to fork or that all invest. */
  period: number | null;
}

export function roundOf(source: Case, count: VoteCount): VotingRound {
  const { complex, training } = source;
  const turns = count.turns.map(({ investment, period, invests }) =>
    nameOfTurn(complex, complex.investments[investment].name, period + 1, invests),
  );
  const verdict = count.isFinal ? count.verdict : "later";
  return {
    branch: turns.join(", ") || "all",
    investment: complex.investments[count.investment].name,
    frontier: count.frontier + 1,
    votes: count.votes.map((vote, index) => ({
      realization: training[count.scenarios[index]],
      period: vote === null ? null : vote + 1,
    })),
    window: [count.window[0] + 1, count.window[1] + 1],
    share: count.share,
    verdict,
    period: verdict === "fork" || verdict === "all" ? count.period + 1 : null,
  };
}
