import type { Move } from "../../core/anneal/annealer";
import { paperBlockMoves } from "../../core/anneal/moves/paper-moves";
import { shiftCone } from "./shift-cone";

/** Every move on the schedule. */
export const blockMoves: Move[] = [...paperBlockMoves, shiftCone];
