/**
 * The usual weights and heats of the moves are for a run of millions, nearly all on single blocks. A schedule in panels
 * has few faces and a run of thousands, in which those would hardly try a mode or a purchase at all.
 */

import type { Move } from "../../core/anneal/annealer";
import { changeDestination } from "../../core/anneal/moves/change-destination";
import { changeFlow } from "../../core/anneal/moves/change-flow";
import { swapDestinations } from "../../core/anneal/moves/swap-destinations";
import { switchMode } from "../../core/anneal/moves/switch-mode";
import type { FullSearch } from "../../engine/problem/problem";

/**
 * The share of a run that passes before faces move, and before the life or the purchases change. Until the cut-offs fit
 * the scenarios, a plant is overfilled, and dropping good panels for ever would seem a gain.
 */
const WAITS = { faces: 0.1, lifeAndPurchases: 0.2 };
const WEIGHTS = {
  [changeDestination.name]: 3,
  [swapDestinations.name]: 1.2,
  [changeFlow.name]: 0.7,
  [switchMode.name]: 0.7,
};
/** For the moves that accept no loss, which are those on purchases and on the life. */
const LEAST_RARE_WEIGHT = 0.1;

/** For faces and routes alike, in costs of waiting. Blocks in panels cannot be rearranged to suit a new route. */
const HEAT = 10;

export function inPanels({ blockTemperature }: FullSearch, move: Move<FullSearch>): Move<FullSearch> {
  // Moves on a single block keep their heat of 1, and a temperature that is measured keeps its scale.
  const isHeated = blockTemperature !== undefined && move.scale === "blocks" && (move.heat ?? 1) > 1;
  const heat = isHeated ? HEAT : move.heat;
  if (WEIGHTS[move.name]) return { ...move, weight: WEIGHTS[move.name], heat, waits: 0 };
  if (heat !== 0) return { ...move, heat, waits: WAITS.faces };
  return { ...move, weight: Math.max(move.weight ?? 1, LEAST_RARE_WEIGHT), waits: WAITS.lifeAndPurchases };
}
