import type { Complex, Investment } from "../model/complex";

/** What the search may decide, besides the schedule, the destinations and the flows. */
export interface Freedom {
  modes: boolean;
  /** By investment, the first period whose purchases may change; the number of periods if none may. */
  buyFrom: number[];
}

/** Which decisions a search may change. */
export interface Scope {
  /** Earlier periods are past. */
  firstFree: number;
  freedom: Freedom;
}

/** The investments of which some purchase may change. */
export const freeInvestments = ({ investments, periods }: Complex, { firstFree, freedom }: Scope): number[] =>
  [...investments.keys()].filter((index) => Math.max(firstFree, freedom.buyFrom[index]) < periods.length);

/** The freedom to buy the chosen investments whenever the case allows. */
export function freedomOf(
  { investments, periods }: Complex,
  modes: boolean,
  mayBuy: (investment: Investment) => boolean,
): Freedom {
  const buyFrom = investments.map((investment) =>
    mayBuy(investment) ? (investment.firstPeriod ?? 0) : periods.length,
  );
  return { modes, buyFrom };
}

export const fullFreedom = (complex: Complex): Freedom => freedomOf(complex, true, () => true);

/** What a plan without forks may choose. The base case chooses no modes or purchases. */
export type Choices = Freedom | "base case";

export const scopeOfChoices = (complex: Complex, choices: Choices): Scope => ({
  firstFree: 0,
  freedom: choices === "base case" ? freedomOf(complex, false, () => false) : choices,
});

/** The freedom of a branch, whose branching purchases the tree has decided. */
export const nonBranchingFreedom = (complex: Complex): Freedom =>
  freedomOf(complex, true, ({ branching }) => !branching);
