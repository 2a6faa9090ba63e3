import type { Case } from "../../case/case";
import type { Admission } from "../../case/hard-limits";
import type { Move } from "../../core/anneal/annealer";
import type { ScheduleLimits } from "../../core/anneal/branch-search";
import type { Evaluator } from "../../core/anneal/evaluator";
import type { Leaf, PlanSearch } from "../../core/anneal/plan-search";
import { costOfWaiting } from "../../core/anneal/plan-search";
import type { PeriodFlow } from "../../core/ledger/flow";
import type { Adjacency } from "../../core/model/adjacency";
import type { Decisions } from "../../core/model/decisions";
import type { Problem } from "../../core/model/problem";
import { membersOf } from "../pit/closure";
import type { RouteOrder } from "../search/route-order";
import type { Neighbourhoods } from "./neighbourhoods";
import type { Reblocked } from "./reblocked";
import type { Reference } from "./reference";

/** A case cut down to the blocks that might pay. All threads share its large parts. */
export interface ProblemData extends Problem {
  /** The case's number for each block here. */
  blocks: Int32Array;
  /** The arcs of the slope alone. Under a design of pushbacks, `predecessors` follow the order of digging instead. */
  slope: Adjacency;
  /** By mine: whether it is dug in the panels of pushbacks, rather than block by block. */
  hasPanels: boolean[];
  neighbourhoods: Neighbourhoods;
  /** Only if some location overflows. */
  admission?: Admission;
  /** Only if some location overflows, or some mine has `cutOffOn`. */
  routeOrder?: RouteOrder;
  reference: Reference;
  /** What each block is expected to earn, roughly. */
  worth: Float64Array;
  /** Each block's nested pit, from the richest. The first `expectedShells` make up the expected pit. */
  shell: Uint8Array;
  expectedShells: number;
  /** Only if the expected pit is too large for the linear relaxation. */
  reblocked?: Reblocked;
}

/** A search whose evaluator also knows for how many periods the mine stays open. */
export type FullSearch = PlanSearch<FullProblem, Evaluator & { readonly life: number }>;

/** What the engine asks of the mine, whose limits and accounts go beyond the paper's. */
export interface MineRules {
  /** The problem in which blocks are dug in the order of the decisions' pushbacks, if they have any. */
  underDesign(problem: FullProblem, decisions: Decisions): FullProblem;
  /** The decisions with the nearest schedule that keeps the limits on digging. */
  withinDigLimits(problem: FullProblem, decisions: Decisions, firstFree: number): Decisions;
  limitsOf(problem: FullProblem, decisions: Decisions): ScheduleLimits | undefined;
  /** The moves on the schedule, given those for mines that are dug block by block. */
  scheduleMoves(search: FullSearch, onBlocks: Move<FullSearch>[]): Move<FullSearch>[];
  /** All the moves, with the weights and heats that suit a schedule in panels, if it is one. */
  suitedToPanels(search: FullSearch, moves: Move<FullSearch>[]): Move<FullSearch>[];
  /** The moves that change when the mine closes, if that matters. */
  lifeMoves(search: FullSearch): Move<FullSearch>[];
  /** What a path will gain when its plan is written and says when to stop. It cannot close in its first `leastLife` periods. */
  gainFromStopping(source: Case, problem: FullProblem, leaf: Leaf, leastLife: number): number;
  /** The flow of a period that mines these `totals`, by cluster, and sends each cluster to its `destination`. */
  flowOf(problem: FullProblem, totals: Float64Array[], destination: Uint8Array): PeriodFlow;
}

export interface FullProblem extends ProblemData {
  rules: MineRules;
}

/** Decisions on a problem's blocks, restated on all the case's. */
export function overAllBlocks(source: Case, problem: FullProblem, decisions: Decisions): Decisions {
  const period = new Int16Array(source.blockCount).fill(source.complex.periods.length);
  for (const [index, block] of problem.blocks.entries()) period[block] = decisions.period[index];
  return { ...decisions, period };
}

/** Decisions on all a case's blocks, restated on a problem's, which must hold all that they mine. */
export const overProblemBlocks = (problem: FullProblem, decisions: Decisions): Decisions => ({
  ...decisions,
  period: Int16Array.from(problem.blocks, (block) => decisions.period[block]),
});

/** The blocks of the pit that pays on expected values. */
export const expectedPit = ({
  shell,
  expectedShells,
}: Pick<FullProblem, "shell" | "expectedShells">): Int32Array =>
  membersOf(shell.map((rank) => Number(rank < expectedShells)));

/** The first temperature of the moves on blocks. */
export const blockTemperatureOf = (problem: FullProblem): number =>
  costOfWaiting(problem.complex, problem.worth, expectedPit(problem));
