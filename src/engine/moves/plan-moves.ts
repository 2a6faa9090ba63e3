import type { Move } from "../../core/anneal/annealer";
import { changeDestination } from "../../core/anneal/moves/change-destination";
import { changeFlow } from "../../core/anneal/moves/change-flow";
import { investmentMoves } from "../../core/anneal/moves/change-investment";
import { swapDestinations } from "../../core/anneal/moves/swap-destinations";
import { switchMode } from "../../core/anneal/moves/switch-mode";
import type { PlanSearch } from "../../core/anneal/plan-search";
import { freeInvestments } from "../../core/anneal/scope";
import { lifeMoves } from "../../mine/finance/change-life";
import { countsLife } from "../../mine/finance/finance";
import { shiftFace, swapFaces } from "../../mine/pushbacks/shift-face";
import { isSmall } from "../problem/problem";
import { blockMoves, smallBlockMoves } from "./block-moves";
import { changeSetup } from "./change-setup";
import { screened } from "./screened";
import { shiftAndReroute } from "./shift-and-reroute";
import { shiftSeveral } from "./shift-several";
import { swapAlike } from "./swap-alike";

/**
 * In a large problem a cluster is dozens of blocks a period, and rerouting it loses until the blocks have been
 * refitted. It runs much hotter than they do, or the first cut-offs would freeze in. It waits at first,
 * since in a rough plan any change that relieves an overfilled plant gains, however poor a cut-off it makes.
 */
const REROUTING = { scale: "blocks", heat: 20, weight: 5, waits: 0.02 };

/** With no more than these, a trial is valued about as fast as it is screened. */
const FEW_SCENARIOS = 3;

/** The moves of faces for mines that are dug in panels, and `onBlocks` for the others. */
export function scheduleMoves({ panels }: PlanSearch, onBlocks: Move<PlanSearch>[]): Move<PlanSearch>[] {
  if (!panels) return onBlocks;
  return [shiftFace, swapFaces, ...(panels.hasPanels.includes(false) ? onBlocks : [])];
}

/** The moves that have something to do in a search: the paper's own, with or without the larger ones. */
export function movesFor(search: PlanSearch, paperOnly = false): Move<PlanSearch>[] {
  const { problem, freedom } = search;
  const hasModes = freedom.modes && problem.complex.modes.length > 0;
  const rerouting = { ...shiftAndReroute, waits: isSmall(problem) ? 0 : REROUTING.waits };
  const isScreened = !isSmall(problem) && search.focus.problem.scenarios.length > FEW_SCENARIOS;
  const onBlocks = [...blockMoves, swapAlike].map((move) => (isScreened ? screened(move, search) : move));
  return [
    ...scheduleMoves(search, paperOnly ? smallBlockMoves : [...onBlocks, rerouting]),
    ...[changeDestination, swapDestinations].map((move) =>
      isSmall(problem) ? move : { ...move, ...REROUTING },
    ),
    ...(problem.complex.links.length > 0 ? [changeFlow] : []),
    ...(hasModes ? [switchMode] : []),
    ...(countsLife(problem.complex) ? lifeMoves : []),
    ...(freeInvestments(problem.complex, search).length > 0 ? investmentMoves : []),
    ...(isSmall(problem) && !paperOnly ? [shiftSeveral, ...(hasModes ? [changeSetup] : [])] : []),
  ];
}
