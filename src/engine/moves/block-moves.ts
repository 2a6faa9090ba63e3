import type { Move } from "../../core/anneal/annealer";
import { shiftBlock } from "../../core/anneal/moves/shift-block";
import { swapBlocks } from "../../core/anneal/moves/swap-blocks";
import { shiftCone } from "./shift-cone";

/** The paper's two moves on the schedule. */
export const smallBlockMoves: Move[] = [shiftBlock, swapBlocks];

/** Every move on the schedule. */
export const blockMoves: Move[] = [...smallBlockMoves, shiftCone];
