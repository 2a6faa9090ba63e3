import type { Move } from "../../core/anneal/annealer";
import {
  freePurchaseMoves,
  operatingMoves,
  paperBlockMoves,
  REROUTING,
} from "../../core/anneal/moves/paper-moves";
import { isSmall } from "../../core/model/problem";
import type { FullSearch } from "../problem/problem";
import { blockMoves } from "./block-moves";
import { changeSetup } from "./change-setup";
import { screened } from "./screened";
import { shiftAndReroute } from "./shift-and-reroute";
import { shiftSeveral } from "./shift-several";
import { swapAlike } from "./swap-alike";

/** With this few scenarios, valuing a trial costs about as much as screening it, so moves are not `screened`. */
const FEW_SCENARIOS = 3;

/** The moves that have something to do in a search: the paper's, with or without the larger ones. */
export function movesFor(search: FullSearch, paperOnly = false): Move<FullSearch>[] {
  const { problem, freedom } = search;
  const hasModes = freedom.modes && problem.complex.modes.length > 0;
  const rerouting = { ...shiftAndReroute, waits: isSmall(problem) ? 0 : REROUTING.waits };
  const isScreened = !isSmall(problem) && search.focus.problem.scenarios.length > FEW_SCENARIOS;
  const onBlocks = [...blockMoves, swapAlike].map((move) => (isScreened ? screened(move, search) : move));
  return problem.rules.suitedToPanels(search, [
    ...problem.rules.scheduleMoves(search, paperOnly ? paperBlockMoves : [...onBlocks, rerouting]),
    ...operatingMoves(search),
    ...problem.rules.lifeMoves(search),
    ...freePurchaseMoves(search),
    ...(isSmall(problem) && !paperOnly ? [shiftSeveral, ...(hasModes ? [changeSetup] : [])] : []),
  ]);
}
