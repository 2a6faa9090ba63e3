/** The blocks that one plan mines in another period than another plan does. */

import { bestOf, mean } from "../core/math/lists";
import { centroidOf } from "../deposit/block-model";
import type { Evaluation } from "../plan/evaluation";

/** A block that has moved. A period of null means that it is never mined. */
export interface MovedBlock {
  mine: string;
  x: number;
  y: number;
  z: number;
  /** The mean over the training realizations. */
  tonnes: number;
  from: number | null;
  to: number | null;
  change: Exclude<Move, "unchanged">;
}

export const MOVES = ["unchanged", "earlier", "later", "added", "dropped"] as const;
export type Move = (typeof MOVES)[number];

/** How a block's period has changed. Undefined if neither plan mines it. */
export function moveOf(from: number, to: number, never: number): Move | undefined {
  if (from === to) return from === never ? undefined : "unchanged";
  return from === never ? "added" : to === never ? "dropped" : to < from ? "earlier" : "later";
}

/** By mine, each block's period on the branch that the most training realizations take. */
export function likeliestSchedule(evaluation: Evaluation): Int16Array[] {
  const { branches } = evaluation;
  const branch = branches.indexOf(bestOf(branches, ({ probability }) => probability));
  return evaluation.case.mines.map((mine) => evaluation.periodsMined(mine)[branch]);
}

/** The two plans must be of one case. */
export function movedBlocks(before: Evaluation, after: Evaluation): MovedBlock[] {
  const source = after.case;
  const never = source.complex.periods.length;
  const [was, now] = [before, after].map(likeliestSchedule);
  const tonnes = source.training.map((realization) => source.tonnesInGround(source.scenario(realization)));
  return source.mines.flatMap(({ name, model, firstBlock }, mine) =>
    [...was[mine].keys()].flatMap((block): MovedBlock[] => {
      const change = moveOf(was[mine][block], now[mine][block], never);
      if (!change || change === "unchanged") return [];
      const [x, y, z] = centroidOf(model, block);
      const [from, to] = [was, now].map((own) => (own[mine][block] < never ? own[mine][block] + 1 : null));
      return [
        { mine: name, x, y, z, tonnes: mean(tonnes.map((own) => own[firstBlock + block])), from, to, change },
      ];
    }),
  );
}
