import type { AnnealResult, AnnealStep } from "../anneal/annealer";
import type { Ballot } from "../branching/grow-tree";
import type { Case } from "../complex/case";
import { type Evaluation, evaluate } from "../plan/evaluation";
import { nodesOf } from "../plan/fit";
import type { BranchBy } from "../plan/follow";
import type { Fork, Plan } from "../plan/plan";
import type { BranchRow, Values } from "../plan/rows";
import { sum } from "../plan/statistics";
import { nameOfPeriods, nameOfTurn } from "../plan/tree";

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

/** A plan's worth under one way of choosing its branches. */
export interface BranchChoiceRow {
  on: "training" | "heldOut";
  branchBy: BranchBy;
  objective: number;
  /** The mean. */
  npv: number;
}

/** A plan with its values, and the record of its search. Its own values are those on the training realizations. */
export interface Solution extends Values {
  /** The method, or the step of the ladder. */
  name: string;
  plan: Plan;
  /** Each realization follows its vote. */
  training: Evaluation;
  /** Each realization follows the rules. Null if the case holds none out. */
  heldOut: Evaluation | null;
  branches: BranchRow[];
  /** From the root down, the investing side first. */
  forks: Fork[];
  /** Following the rules beside hindsight. Empty without a fork. */
  branchChoices: BranchChoiceRow[];
  /** Every round of Algorithm 1. Empty for other methods. */
  rounds: VotingRound[];
  /** The course of the last annealing. */
  annealing: AnnealStep[];
  /** Moves evaluated per second on one thread, in that annealing. */
  movesPerSecond: number;
  /** No plan of this kind has a higher objective. Null unless the case is linear and the plan was made from an LP start. */
  bound: number | null;
  /** How far the objective is below the bound, as a share of the bound. */
  gap: number | null;
  /** True if the job was aborted, and this is its best so far. */
  interrupted: boolean;
  warnings: string[];
}

export interface SearchRecord {
  search: AnnealResult;
  interrupted: boolean;
  bound?: number | null;
  ballots?: Ballot[];
  warnings?: string[];
}

/** Exceeding limits by more than this share, of the NPV or of the tonnes mined, is worth a warning. */
const MOST_OVERFILLING = 0.03;

export const percent = (share: number): string => `${Math.round(100 * share)}%`;

function roundOf({ complex, training }: Case, ballot: Ballot): VotingRound {
  const turns = ballot.turns.map(({ investment, period, invests }) =>
    nameOfTurn(complex, complex.investments[investment].name, period + 1, invests),
  );
  const verdict = ballot.isFinal ? ballot.verdict : "later";
  return {
    branch: turns.join(", ") || "all",
    investment: complex.investments[ballot.investment].name,
    frontier: ballot.frontier + 1,
    votes: ballot.votes.map((vote, index) => ({
      realization: training[ballot.scenarios[index]],
      period: vote === null ? null : vote + 1,
    })),
    window: [ballot.window[0] + 1, ballot.window[1] + 1],
    share: ballot.share,
    verdict,
    period: verdict === "fork" || verdict === "all" ? ballot.period + 1 : null,
  };
}

/** No value exposes a mine that digs more than its fleet can, as `npvAtCapacity` does for a processor. */
function overdigging(training: Evaluation): string[] {
  return training.case.spec.mines.flatMap(({ name }) => {
    const rows = training.riskProfile(name);
    const excess = sum(rows.map(({ mean, max }) => Math.max(0, mean - (max ?? mean))));
    const share = excess / sum(rows.map(({ mean }) => mean));
    return share > MOST_OVERFILLING
      ? `${percent(share)} of the tonnes from "${name}" are above its limit. Raise its surplusCost.`
      : [];
  });
}

function warningsOf(source: Case, forks: Fork[], training: Evaluation): string[] {
  const { npv, npvAtCapacity } = training;
  const overfilling = (npv.mean - npvAtCapacity.mean) / Math.abs(npv.mean);
  return [
    ...forks
      .filter(({ rule }) => !rule.betterThanChance)
      .map(
        ({ investment, period, rule }) =>
          `The rule for "${investment}" in ${nameOfPeriods(source.complex, period)} is no better than chance: it predicts ` +
          `${percent(rule.agreement)} of the votes, and always guessing the commoner one ${percent(rule.chance)}. Do not count on this fork.`,
      ),
    ...(overfilling > MOST_OVERFILLING
      ? [
          `${percent(overfilling)} of the mean NPV comes from feed above a processor's limit. Raise its surplusCost.`,
        ]
      : []),
    ...overdigging(training),
  ];
}

/** Values a plan from its ledger, which owes nothing to the search's own accounts. */
export function solutionOf(
  source: Case,
  plan: Plan,
  { search, interrupted, bound = null, ballots = [], warnings = [] }: SearchRecord,
): Solution {
  const training = evaluate(source, plan);
  const heldOut = source.heldOut.length > 0 ? evaluate(source, plan, { on: "heldOut" }) : null;
  const forks = nodesOf(plan.root).flatMap(({ fork }) => fork ?? []);
  const ways: Record<BranchChoiceRow["on"], BranchBy[]> = {
    training: ["vote", "rule", "hindsight"],
    heldOut: heldOut ? ["rule", "hindsight"] : [],
  };
  const branchChoices = (forks.length > 0 ? (["training", "heldOut"] as const) : []).flatMap((on) =>
    ways[on].map((branchBy): BranchChoiceRow => {
      const { objective, npv } = evaluate(source, plan, { on, branchBy });
      return { on, branchBy, objective, npv: npv.mean };
    }),
  );
  // Branches grow side by side, so the order in which they voted depends on the threads.
  const place = ({ turns }: Ballot): string => turns.map(({ invests }) => (invests ? "a" : "b")).join("");
  return {
    name: plan.method,
    plan,
    ...training.values(),
    training,
    heldOut,
    branches: training.branches,
    forks,
    branchChoices,
    rounds: ballots
      .toSorted((a, b) => place(a).localeCompare(place(b)))
      .map((ballot) => roundOf(source, ballot)),
    annealing: search.steps,
    movesPerSecond: search.evaluated / Math.max(search.seconds, 1e-3),
    bound,
    gap: bound === null ? null : (bound - training.objective) / Math.abs(bound) || 0,
    interrupted,
    warnings: [...warnings, ...warningsOf(source, forks, training)],
  };
}
