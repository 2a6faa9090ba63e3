import type { Case } from "../case/case";
import { isAverse } from "../case/risk";
import type { AnnealResult, AnnealStep } from "../core/anneal/annealer";
import type { VoteCount } from "../core/branching/votes";
import { sum } from "../core/math/lists";
import { nameOfPeriods } from "../core/model/complex";
import { nodesOf } from "../core/model/tree";
import type { Fork, Plan } from "../core/plan/plan";
import type { Job } from "../engine/search/job";
import type { SolvedPath } from "../engine/search/steps";
import { goesByRule } from "../plan/by-rule";
import { type Evaluation, evaluate } from "../plan/evaluation";
import type { Violation } from "../plan/fit";
import type { BranchBy } from "../plan/follow";
import { horizonWarnings } from "../plan/horizon";
import { limitWarnings } from "../plan/limit-warnings";
import type { Outlook } from "../plan/outlook";
import type { BranchRow, Values } from "../plan/rows";
import { planOf } from "../plan/search-tree";
import { roundOf, type VotingRound } from "../plan/voting-round";
import type { Gain } from "../support/statistics";
import { formatMoney, percent } from "../support/wording";

/** A plan's worth under one way of choosing its branches. */
export interface BranchChoiceRow {
  on: "training" | "heldOut";
  branchBy: BranchBy;
  objective: number;
  /** The mean. */
  npv: number;
}

/**
 * A plan with its values, and the record of its search. Its `objective` and NPVs are those on the training
 * realizations.
 */
export interface Solution extends Values {
  /** The method, or the step of the ladder. */
  name: string;
  plan: Plan;
  /** Each realization follows its vote, which has seen its future. In an adaptive plan it follows the rules. */
  training: Evaluation;
  /**
   * What the training realizations earn if they follow the rules, as a mine must. Null if `training` says
   * that already.
   */
  byRule: Values | null;
  /** Each realization follows the rules. Null if the case holds none out. */
  heldOut: Evaluation | null;
  /** On many fresh paths of prices, which is the figure to quote. Null unless some price follows a process. */
  outlook: Outlook | null;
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
  /**
   * No plan of this kind has a higher objective. Null unless the case is linear, gives no weight to `risk`, and the
   * plan was made from an LP start.
   */
  bound: number | null;
  /** How far the objective is below the bound, as a share of the bound. */
  gap: number | null;
  /** True if the job was aborted, and this is its best so far. */
  interrupted: boolean;
  warnings: string[];
  /** The baseline, from `solve` on a case with `mineable`. */
  conventional?: Conventional;
  /** From `solve` on a case with `scheduleColumn`: that schedule as it was given. */
  given?: GivenSchedule;
}

/** A schedule as it was given, with the hard limits that it breaks. */
export interface GivenSchedule extends Solution {
  violations: Violation[];
}

/** The plan that a planner would make from shells on the mean model, under the same limits. */
export interface Conventional extends Solution {
  /** What the optimised plan gains over it, in NPV. */
  gain: { training: Gain; heldOut: Gain | null; outlook: Gain | null };
}

export interface SearchRecord {
  search: AnnealResult;
  interrupted: boolean;
  bound?: number | null;
  counts?: VoteCount[];
  warnings?: string[];
}

/** The record of a plan that was not searched for. */
export const NO_SEARCH: SearchRecord = {
  search: { evaluated: 0, seconds: 0, steps: [] },
  interrupted: false,
};

/** Exceeding limits by more than this share, of the NPV or of the tonnes mined, is worth a warning. */
const MOST_OVERFILLING = 0.03;
/** The clock counts milliseconds, so a very short search would otherwise divide by zero. */
const LEAST_SECONDS = 1e-3;

/**
 * Warns of a mine that digs more than its fleet can. No reported value shows that, as `npvAtCapacity` does
 * for a processor.
 */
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

/** Says so if the plan mines nothing, or loses money. */
function nothingPays(training: Evaluation): string[] {
  const source = training.case;
  const { npv } = training.outlook ?? training;
  const money = formatMoney(npv.mean, source.spec.currency);
  if (training.workings().every(({ blocks }) => blocks === 0))
    return [
      `Nothing pays: the best plan found mines nothing, and has a mean NPV of ${money}. Check the prices, costs and units.`,
    ];
  return npv.mean < 0
    ? [
        `The project does not pay: the best plan found has a mean NPV of ${money}, and not building the mine is worth 0.`,
      ]
    : [];
}

function idleMines(training: Evaluation): string[] {
  const isIdle = (mine: string): boolean =>
    training.workings().every((row) => row.mine !== mine || row.blocks === 0);
  return training.case.spec.mines
    .filter(({ name, mineable }) => mineable?.width && isIdle(name))
    .map(
      ({ name, mineable }) =>
        `"${name}" is not mined: no pit of workings ${mineable?.width} m wide was found to pay. Try a smaller width.`,
    );
}

function warningsOf(source: Case, forks: Fork[], training: Evaluation): string[] {
  const { npv, npvAtCapacity } = training;
  const overfilling = (npv.mean - npvAtCapacity.mean) / Math.abs(npv.mean);
  return [
    ...nothingPays(training),
    ...horizonWarnings(training),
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
    ...idleMines(training),
    ...limitWarnings(training),
    ...training.edgeWarnings(),
  ];
}

/** Values a plan from its ledgers, independently of the search's running totals. */
export function solutionOf(
  source: Case,
  plan: Plan,
  { search, interrupted, bound: ofMean = null, counts = [], warnings = [] }: SearchRecord,
): Solution {
  const bound = isAverse(source.spec.risk) ? null : ofMean;
  const training = evaluate(source, plan);
  const heldOut = source.heldOut.length > 0 ? evaluate(source, plan, { on: "heldOut" }) : null;
  const forks = nodesOf(plan.root).flatMap(({ fork }) => fork ?? []);
  const hasVoted = forks.length > 0 && !goesByRule(plan);
  const ways: Record<BranchChoiceRow["on"], BranchBy[]> = {
    training: hasVoted ? ["vote", "rule", "hindsight"] : ["rule", "hindsight"],
    heldOut: heldOut ? ["rule", "hindsight"] : [],
  };
  const branchChoices = (forks.length > 0 ? (["training", "heldOut"] as const) : []).flatMap((on) =>
    ways[on].map((branchBy): BranchChoiceRow => {
      const { objective, npv } = evaluate(source, plan, { on, branchBy });
      return { on, branchBy, objective, npv: npv.mean };
    }),
  );
  return {
    name: plan.method,
    plan,
    ...training.values(),
    training,
    byRule: hasVoted ? evaluate(source, plan, { branchBy: "rule" }).values() : null,
    heldOut,
    outlook: training.outlook,
    branches: training.branches,
    forks,
    branchChoices,
    rounds: counts.map((count) => roundOf(source, count)),
    annealing: search.steps,
    movesPerSecond: search.evaluated / Math.max(search.seconds, LEAST_SECONDS),
    bound,
    gap: bound === null ? null : (bound - training.objective) / Math.abs(bound) || 0,
    interrupted,
    warnings: [...warnings, ...warningsOf(source, hasVoted ? forks : [], training)],
  };
}

/** A plan without forks, for all the training scenarios. */
export function solutionOfPath(
  job: Job,
  path: SolvedPath,
  name: string,
  record: Partial<SearchRecord> = {},
): Solution {
  const tree = { scenarios: job.training, decisions: path.decisions, children: [] };
  const plan = planOf(job.source, job.problem, tree, name, job.settings);
  return solutionOf(job.source, plan, { ...path, interrupted: job.interrupted, ...record });
}
