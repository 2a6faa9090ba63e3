/** The option seam: what a fork decides. In the paper it is always a purchase. */

import { copyDecisions, type Decisions, purchasePeriod } from "../model/decisions";
import type { Problem } from "../model/problem";
import { fillToCapacity } from "../start/capacity";

/** Something that a plan may do once, in a period of its choice, or never. */
export interface Option {
  name: string;
  /** For a rule's sentence, such as `buy "crusher"`. */
  action: string;
  /** The position of the investment that it buys, if it is a purchase. */
  investment?: number;
  /** The period in which some decisions take it, or null. */
  periodIn(decisions: Decisions): number | null;
  /** The same decisions with the option taken in `period`, where the number of periods means never. They must be legal. */
  takeIn(decisions: Decisions, period: number): Decisions;
  /** Whether these decisions may mine a block in a period. Default: always. */
  allows?(decisions: Decisions, block: number, period: number): boolean;
}

export const buying = (investment: string): string => `buy "${investment}"`;

/** The option to buy an investment: as many units as `sized` buys, or else as the plan does, or else the fewest allowed. */
export function purchaseOption(problem: Problem, investment: number, sized?: Decisions): Option {
  const { investments, periods } = problem.complex;
  const { name, minUnits } = investments[investment];
  const periodIn = (decisions: Decisions): number | null =>
    purchasePeriod(problem.complex, decisions, investment);
  const entryOf = (period: number | null): number =>
    (period ?? periods.length) * investments.length + investment;
  return {
    name,
    action: buying(name),
    investment,
    periodIn,
    takeIn(given, period) {
      const before = periodIn(given) ?? periods.length;
      if (before === period) return given;
      const [decisions, model] = [copyDecisions(given), sized ?? given];
      if (before < periods.length) decisions.units[entryOf(before)] = 0;
      if (period < periods.length)
        decisions.units[entryOf(period)] = model.units[entryOf(periodIn(model))] ?? minUnits;
      fillToCapacity(problem, decisions, Math.min(before, period));
      return decisions;
    },
  };
}

/** The paper's options: the branching investments. */
export const purchaseOptions = (problem: Problem): Option[] =>
  problem.complex.investments.flatMap(({ branching }, index) =>
    branching ? purchaseOption(problem, index) : [],
  );
