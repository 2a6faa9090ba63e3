import { pow } from "../../core/math/pow";
import { isSmall } from "../../core/model/problem";
import type { RetimeOptions } from "../lp/retime";
import { expectedPit, type FullProblem } from "../problem/problem";

/** How hard to search. Effort is counted in moves, never in seconds, so a plan does not depend on the machine. */
export type Effort = "quick" | "standard" | "thorough";

export interface Budget {
  /**
   * Moves in one full annealing: for each block of the expected pit, or if that is fewer, for each on a face of it.
   * Where every mine is dug in panels, a schedule is a few hundred faces, and needs far fewer.
   */
  movesPer: { block: number; faceBlock: number; blockInPanels: number };
  /** A small deposit gets this many all the same, and spends them on restarts. */
  leastMoves: number;
  /** The most iterations of Bienstock-Zuckerberg. */
  iterations: number;
  /** The annealings of a start, of which the best goes on, and the size of each as a share of a full one. */
  firstAnnealings: { count: number; size: number };
  /** How many blocks may be ordered in the search for where to divide the relaxation's fractional pits. */
  recut: { perBlock: number; most: number };
  /** The most rounds of retiming and annealing that a fresh plan gets: first short ones, then full ones. */
  rounds: { short: number; full: number };
  /** How often an adaptive tree's branches are fitted anew to its rules. */
  refits: number;
  fleet: RetimeOptions["fleet"];
  /**
   * For pushbacks: a factor on the moves on walls, the number of designs as a share of the usual one, the most that
   * are kept to the end in a small pit and in a tiny one, and the variations on a tiny pit's designs that are
   * judged by the full objective.
   */
  design: { moves: number; breadth: number; finalists: [small: number, tiny: number]; variations: number };
}

export const BUDGETS: Record<Effort, Budget> = {
  quick: {
    movesPer: { block: 22, faceBlock: 580, blockInPanels: 0.44 },
    leastMoves: 60_000,
    iterations: 3,
    firstAnnealings: { count: 1, size: 0.3 },
    recut: { perBlock: 0, most: 0 },
    rounds: { short: 0, full: 1 },
    refits: 0,
    fleet: "round",
    design: { moves: 400, breadth: 0.25, finalists: [1, 3], variations: 0 },
  },
  standard: {
    movesPer: { block: 500, faceBlock: 1700, blockInPanels: 4.6 },
    leastMoves: 300_000,
    iterations: 6,
    firstAnnealings: { count: 2, size: 0.35 },
    recut: { perBlock: 50, most: 300_000 },
    rounds: { short: 4, full: 3 },
    refits: 1,
    fleet: "polish",
    design: { moves: 10_000, breadth: 1, finalists: [10, 28], variations: 96 },
  },
  thorough: {
    movesPer: { block: 2500, faceBlock: 12_000, blockInPanels: 24 },
    leastMoves: 1_500_000,
    iterations: 30,
    firstAnnealings: { count: 4, size: 0.5 },
    recut: { perBlock: 300, most: 2_000_000 },
    rounds: { short: 6, full: 4 },
    refits: 3,
    fleet: "polish",
    design: { moves: 50_000, breadth: 3, finalists: [30, 60], variations: 900 },
  },
};

/** Budgets are for 30 scenarios. A move costs as much as valuing 8 more than it has, so with fewer there is time for more. */
const SCENARIOS = { budgeted: 30, overhead: 8 };

const savingWith = (scenarios: number): number =>
  Math.max(1, (SCENARIOS.budgeted + SCENARIOS.overhead) / (scenarios + SCENARIOS.overhead));

/** A small problem spends its effort on basin hopping, or on variations of its pushbacks, and not on more rounds. */
export function budgetOf(problem: FullProblem, effort: Effort, scenarios: number): Budget {
  const { firstAnnealings, refits } = BUDGETS[isSmall(problem) ? "quick" : effort];
  const isVaried = isErratic(problem) && problem.hasPanels.includes(true);
  const { rounds } = BUDGETS[isSmall(problem) || isVaried ? "quick" : effort];
  const count = 1 + (firstAnnealings.count - 1) * Math.floor(savingWith(scenarios));
  return { ...BUDGETS[effort], firstAnnealings: { ...firstAnnealings, count }, rounds, refits };
}

/** A schedule of panels has so few faces that its least number of moves is divided by this. */
const FEWER_IN_PANELS = 4;
/** The same for a tiny pit of which only some mines have panels. Its designs have been fitted many times already. */
const FEWER_IF_VARIED = 5;
/** A tiny pit has only a few faces, and needs no more than this many times the usual moves for each block. */
const ENOUGH_IN_PANELS = 20;

/** The moves of one full annealing. Only the blocks on the faces between periods can move. */
export function movesOf(problem: FullProblem, effort: Effort, scenarios: number): number {
  const { leastMoves, movesPer } = BUDGETS[effort];
  const blocks = expectedPit(problem).length;
  if (problem.hasPanels.every(Boolean))
    return Math.max(
      Math.min(leastMoves / FEWER_IN_PANELS, ENOUGH_IN_PANELS * movesPer.blockInPanels * blocks),
      movesPer.blockInPanels * Math.min(FINEST_PIT, blocks),
    );
  if (problem.hasPanels.some(Boolean) && isErratic(problem)) return leastMoves / FEWER_IF_VARIED;
  const onFaces = Math.ceil(savingWith(scenarios) * movesPer.faceBlock * pow(blocks, 2 / 3));
  return Math.max(leastMoves, Math.min(movesPer.block * blocks, onFaces));
}

/** A pit of more blocks than this has smaller blocks, and not more pushbacks, so it gets no more moves. */
const FINEST_PIT = 100_000;

/** With this few blocks, one block more or less moves the objective so much that a short search says little. */
const ERRATIC_BLOCKS = 1000;

export const isErratic = ({ blocks }: FullProblem): boolean => blocks.length <= ERRATIC_BLOCKS;
