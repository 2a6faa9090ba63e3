import type { RetimeOptions } from "../lp/retime";
import type { Problem } from "../problem/problem";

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
  openings: { count: number; size: number };
  /** Short rounds of retiming and annealing that a fresh plan gets before its full one. */
  rounds: number;
  fleet: RetimeOptions["fleet"];
}

export const BUDGETS: Record<Effort, Budget> = {
  quick: {
    movesPerBlock: 22,
    leastMoves: 60_000,
    iterations: 3,
    openings: { count: 1, size: 0.3 },
    rounds: 0,
    fleet: "round",
  },
  standard: {
    movesPerBlock: 230,
    leastMoves: 300_000,
    iterations: 10,
    openings: { count: 2, size: 1 },
    rounds: 1,
    fleet: "polish",
  },
  thorough: {
    movesPerBlock: 1200,
    leastMoves: 1_500_000,
    iterations: 30,
    openings: { count: 4, size: 0.5 },
    rounds: 3,
    fleet: "polish",
  },
};

/** The moves of one full annealing. */
export function movesOf({ shell, expectedShells }: Problem, effort: Effort): number {
  const blocks = shell.reduce((count, own) => count + Number(own < expectedShells), 0);
  return Math.max(BUDGETS[effort].leastMoves, BUDGETS[effort].movesPerBlock * blocks);
}
