/**
 * The perturbations that the paper names. Each is in a file beside this one. A move's `weight` is only its first chance of
 * being drawn. Moves on blocks have most, because a plan has thousands of blocks to place and few other decisions.
 */

import { isSmall } from "../../model/problem";
import type { Move } from "../annealer";
import type { PlanSearch } from "../plan-search";
import { freeInvestments } from "../scope";
import { changeDestination } from "./change-destination";
import { changeFlow } from "./change-flow";
import { investmentMoves } from "./change-investment";
import { shiftBlock } from "./shift-block";
import { swapBlocks } from "./swap-blocks";
import { swapDestinations } from "./swap-destinations";
import { switchMode } from "./switch-mode";

/**
 * How destinations move unless the problem is small. A cluster is then dozens of blocks a period, and rerouting it
 * loses money until those blocks have been rearranged. So it accepts losses 20 times as large as a block's move
 * does. It sits out the first 2% of a run, when any change that relieves an overfilled plant would gain.
 */
export const REROUTING = { scale: "blocks", heat: 20, weight: 5, waits: 0.02 };

export const paperBlockMoves: Move[] = [shiftBlock, swapBlocks];

/** The moves on destinations, flows and modes that have something to do in a search. */
export const operatingMoves = ({ problem, freedom }: PlanSearch): Move<PlanSearch>[] => [
  ...[changeDestination, swapDestinations].map((move) =>
    isSmall(problem) ? move : { ...move, ...REROUTING },
  ),
  ...(problem.complex.links.length > 0 ? [changeFlow] : []),
  ...(freedom.modes && problem.complex.modes.length > 0 ? [switchMode] : []),
];

export const freePurchaseMoves = (search: PlanSearch): Move<PlanSearch>[] =>
  freeInvestments(search.problem.complex, search).length > 0 ? investmentMoves : [];

export const paperMoves = (search: PlanSearch): Move<PlanSearch>[] => [
  ...paperBlockMoves,
  ...operatingMoves(search),
  ...freePurchaseMoves(search),
];
