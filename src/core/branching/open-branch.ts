import type { Problem } from "../../engine/problem/problem";
import type { Job, Part } from "../../engine/search/job";
import { retimeAndAnneal } from "../../engine/search/steps";
import type { Leaf } from "../anneal/plan-search";
import { freedomOf } from "../anneal/scope";
import { copyDecisions, type Decisions, purchasePeriod } from "../model/decisions";
import { fillToCapacity } from "../start/capacity";

export interface Turn {
  investment: number;
  period: number;
  invests: boolean;
}

/** A branch that Algorithm 1 has not finished with. */
export interface OpenBranch extends Leaf {
  /** The forks that led here. The periods before the last are shared with other branches. */
  turns: Turn[];
  /** The paper's T-alpha: before it, all the branch's scenarios share their decisions. */
  frontier: number;
  /** By investment: the first period in which a branching one may still be bought; the number of periods if in none. */
  openFrom: number[];
  /** Whether the schedule suits the branching purchases that the decisions now hold. */
  isFitted: boolean;
}

const BRANCH_SIZE = 0.5;

/** The branching investments that a branch may still buy. */
export const undecided = ({ complex }: Problem, { openFrom, frontier }: OpenBranch): number[] =>
  [...openFrom.keys()].filter((index) => Math.max(frontier, openFrom[index]) < complex.periods.length);

/**
 * Decisions with a branching investment bought in `period`, where the number of periods means never.
 * It is as many units as `sized` buys, or else the fewest allowed.
 */
export function withPurchaseIn(
  problem: Problem,
  given: Decisions,
  index: number,
  period: number,
  sized = given,
): Decisions {
  const { investments, periods } = problem.complex;
  const [bought, model] = [given, sized].map(
    (own) => purchasePeriod(problem.complex, own, index) ?? periods.length,
  );
  if (bought === period) return given;
  const decisions = copyDecisions(given);
  const units = sized.units[model * investments.length + index] ?? investments[index].minUnits;
  if (bought < periods.length) decisions.units[bought * investments.length + index] = 0;
  if (period < periods.length) decisions.units[period * investments.length + index] = units;
  fillToCapacity(problem, decisions, Math.min(bought, period));
  return decisions;
}

function withPurchase(problem: Problem, branch: OpenBranch, index: number, period: number): OpenBranch {
  const decisions = withPurchaseIn(problem, branch.decisions, index, period);
  return decisions === branch.decisions ? branch : { ...branch, decisions, isFitted: false };
}

/** Moves the frontier. A branching purchase that it passes was never agreed on, so it is pushed ahead of it. */
export function moveFrontier(problem: Problem, branch: OpenBranch, frontier: number): OpenBranch {
  let moved = { ...branch, frontier };
  for (const index of undecided(problem, branch)) {
    const bought = purchasePeriod(problem.complex, branch.decisions, index);
    if (bought !== null && bought < frontier) moved = withPurchase(problem, moved, index, frontier);
  }
  return moved;
}

/** The branch once it has bought an investment in a period, or has passed that period over. */
export function decide(
  problem: Problem,
  branch: OpenBranch,
  { investment, period, invests }: Turn,
): OpenBranch {
  const never = problem.complex.periods.length;
  const openFrom = branch.openFrom.with(investment, invests ? never : period + 1);
  return { ...withPurchase(problem, branch, investment, invests ? period : never), openFrom };
}

/** Fits the periods that are a branch's own to its scenarios and its branching purchases. */
export async function refit(job: Job, branch: OpenBranch, part: Part): Promise<OpenBranch> {
  if (branch.isFitted) return branch;
  const freedom = freedomOf(job.problem.complex, true, ({ branching }) => !branching);
  const scope = { firstFree: branch.turns.at(-1)?.period ?? 0, freedom };
  const { decisions } = await retimeAndAnneal(job, branch, scope, part, { size: BRANCH_SIZE });
  return { ...branch, decisions, isFitted: true };
}
