import type { Case } from "../case/case";
import type { VoteCount } from "../core/branching/votes";
import { nameOfTurn } from "../core/plan/sentence";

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
  const turns = count.turns.map(({ option, period, takes }) =>
    nameOfTurn(complex, option.name, period + 1, takes),
  );
  const verdict = count.isFinal ? count.verdict : "later";
  return {
    branch: turns.join(", ") || "all",
    investment: count.option.name,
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
