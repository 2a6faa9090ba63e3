import type { Move } from "../annealer";
import { shiftBlock } from "./shift-block";
import { shiftCone } from "./shift-cone";
import { swapBlocks } from "./swap-blocks";

/** The paper's two moves on the schedule. */
export const smallBlockMoves: Move[] = [shiftBlock, swapBlocks];

/** Every move on the schedule. */
export const blockMoves: Move[] = [...smallBlockMoves, shiftCone];
