import type { Move } from "../annealer";
import type { PlanSearch } from "../plan-search";
import { freeInvestments, isSmall } from "../problem";
import { blockMoves, smallBlockMoves } from "./block-moves";
import { changeDestination } from "./change-destination";
import { changeFlow } from "./change-flow";
import { investmentMoves } from "./change-investment";
import { changeSetup } from "./change-setup";
import { shiftAndReroute } from "./shift-and-reroute";
import { shiftSeveral } from "./shift-several";
import { swapAlike } from "./swap-alike";
import { swapDestinations } from "./swap-destinations";
import { switchMode } from "./switch-mode";

/** The moves that have something to do in a search: the paper's own, with or without the larger ones. */
export function movesFor(search: PlanSearch, paperOnly = false): Move<PlanSearch>[] {
  const { problem, freedom } = search;
  const hasModes = freedom.modes && problem.complex.modes.length > 0;
  return [
    ...(paperOnly ? smallBlockMoves : [...blockMoves, swapAlike, shiftAndReroute]),
    changeDestination,
    swapDestinations,
    ...(problem.complex.links.length > 0 ? [changeFlow] : []),
    ...(hasModes ? [switchMode] : []),
    ...(freeInvestments(problem.complex, search).length > 0 ? investmentMoves : []),
    ...(isSmall(problem) && !paperOnly ? [shiftSeveral, ...(hasModes ? [changeSetup] : [])] : []),
  ];
}
