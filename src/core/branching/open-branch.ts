import type { Leaf } from "../anneal/plan-search";
import type { Option } from "./option";

/** The side that a branch took at one fork. */
export interface Turn {
  option: Option;
  period: number;
  takes: boolean;
}

/** An option that a branch has not taken yet. */
export interface OpenOption {
  option: Option;
  /** The first period in which it may still be taken. */
  from: number;
}

/** A branch that Algorithm 1 has not finished with. */
export interface OpenBranch extends Leaf {
  /** The forks that led here. The periods before the last are shared with other branches. */
  turns: Turn[];
  /** The paper's T-alpha: before it, all the branch's scenarios share their decisions. */
  frontier: number;
  open: OpenOption[];
  /** Whether the schedule suits the options that the decisions now take. */
  isFitted: boolean;
}

/** A plan without forks, as the branch that Algorithm 1 begins with. */
export function rootBranch({ scenarios, decisions }: Leaf, options: Option[]): OpenBranch {
  const open = options.map((option) => ({ option, from: 0 }));
  return { scenarios, decisions, turns: [], frontier: 0, open, isFitted: true };
}

/** The options that a branch may still take, each from the first period that is also beyond the frontier. */
export const undecided = ({ open, frontier }: OpenBranch, periods: number): OpenOption[] =>
  open
    .map(({ option, from }) => ({ option, from: Math.max(frontier, from) }))
    .filter(({ from }) => from < periods);

function taking(branch: OpenBranch, option: Option, period: number): OpenBranch {
  const decisions = option.takeIn(branch.decisions, period);
  return decisions === branch.decisions ? branch : { ...branch, decisions, isFitted: false };
}

/** Moves the frontier. An option that the plan takes before it was never agreed on, so it is put off until then. */
export function moveFrontier(branch: OpenBranch, frontier: number, periods: number): OpenBranch {
  let moved = { ...branch, frontier };
  for (const { option } of undecided(branch, periods))
    if ((option.periodIn(branch.decisions) ?? periods) < frontier) moved = taking(moved, option, frontier);
  return moved;
}

/** The branch once it has taken an option in a period, or has passed that period over. */
export function decide(branch: OpenBranch, { option, period, takes }: Turn, periods: number): OpenBranch {
  const open = branch.open.map((entry) =>
    entry.option === option ? { option, from: takes ? periods : period + 1 } : entry,
  );
  return { ...taking(branch, option, takes ? period : periods), open };
}
