import type { RetimeOptions } from "../lp/retime";
import { expectedPit, isSmall, type Problem } from "../problem/problem";
import type { DesignSettings } from "../pushbacks/design-pushbacks";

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
  /** For pushbacks: the designs made side by side, each one's moves, and its layouts as a share of the usual number. */
  design: { count: number; moves: number; breadth: number };
}

export const BUDGETS: Record<Effort, Budget> = {
  quick: {
    movesPerBlock: 22,
    leastMoves: 60_000,
    iterations: 3,
    firstAnnealings: { count: 1, size: 0.3 },
    rounds: 0,
    fleet: "round",
    design: { count: 1, moves: 200, breadth: 0.3 },
  },
  standard: {
    movesPerBlock: 230,
    leastMoves: 300_000,
    iterations: 10,
    firstAnnealings: { count: 2, size: 1 },
    rounds: 1,
    fleet: "polish",
    design: { count: 2, moves: 900, breadth: 1 },
  },
  thorough: {
    movesPerBlock: 1200,
    leastMoves: 1_500_000,
    iterations: 30,
    firstAnnealings: { count: 4, size: 0.5 },
    rounds: 3,
    fleet: "polish",
    design: { count: 4, moves: 5000, breadth: 3 },
  },
};

/** A small problem spends its effort on basin hopping, and not on more annealings and rounds. */
export function budgetOf(problem: Problem, effort: Effort): Budget {
  const { firstAnnealings, rounds } = BUDGETS[isSmall(problem) ? "quick" : effort];
  return { ...BUDGETS[effort], firstAnnealings, rounds };
}

/** Where every mine is dug in panels, a schedule is a few hundred faces, and needs this share of the moves. */
const PANEL_SHARE = 0.02;

/** The moves of one full annealing. */
export function movesOf(problem: Problem, effort: Effort): number {
  const { leastMoves, movesPerBlock } = BUDGETS[effort];
  const moves = Math.max(leastMoves, movesPerBlock * expectedPit(problem).length);
  return problem.geometry?.hasPanels.every(Boolean) ? Math.max(leastMoves / 3, PANEL_SHARE * moves) : moves;
}

/** The moves grow as the root of the blocks: a larger pit has more wall, but a block of it matters less. */
export function designSettingsOf(problem: Problem, effort: Effort): DesignSettings {
  const { moves, breadth } = BUDGETS[effort].design;
  return { moves: Math.ceil(moves * Math.sqrt(expectedPit(problem).length)), breadth };
}
