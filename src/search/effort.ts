import type { RetimeOptions } from "../lp/retime";
import { expectedPit, isSmall, type Problem } from "../problem/problem";

/** How hard to search. Effort is counted in moves, never in seconds, so a plan does not depend on the machine. */
export type Effort = "quick" | "standard" | "thorough";

export interface Budget {
  /** Moves in one full annealing, for each block of the expected pit. */
  movesPerBlock: number;
  /** A small deposit gets this many all the same, and spends them on restarts. */
  leastMoves: number;
  /** The most iterations of Bienstock-Zuckerberg. */
  iterations: number;
  /** The annealings of a start, of which the best goes on, and the size of each as a share of a full one. */
  firstAnnealings: { count: number; size: number };
  /** Short rounds of retiming and annealing that a fresh plan gets before its full one. */
  rounds: number;
  fleet: RetimeOptions["fleet"];
}

export const BUDGETS: Record<Effort, Budget> = {
  quick: {
    movesPerBlock: 22,
    leastMoves: 60_000,
    iterations: 3,
    firstAnnealings: { count: 1, size: 0.3 },
    rounds: 0,
    fleet: "round",
  },
  standard: {
    movesPerBlock: 230,
    leastMoves: 300_000,
    iterations: 10,
    firstAnnealings: { count: 2, size: 1 },
    rounds: 1,
    fleet: "polish",
  },
  thorough: {
    movesPerBlock: 1200,
    leastMoves: 1_500_000,
    iterations: 30,
    firstAnnealings: { count: 4, size: 0.5 },
    rounds: 3,
    fleet: "polish",
  },
};

/** A small problem spends its effort on basin hopping, and not on more annealings and rounds. */
export function budgetOf(problem: Problem, effort: Effort): Budget {
  const { firstAnnealings, rounds } = BUDGETS[isSmall(problem) ? "quick" : effort];
  return { ...BUDGETS[effort], firstAnnealings, rounds };
}

/** The moves of one full annealing. */
export const movesOf = (problem: Problem, effort: Effort): number =>
  Math.max(BUDGETS[effort].leastMoves, BUDGETS[effort].movesPerBlock * expectedPit(problem).length);
