import { edgesTouched } from "../deposit/extent";
import type { Case } from "./case";

/** Warnings for each mine whose pit reaches the floor or a side of its model. `isInside` takes the case's block numbers. */
export const edgeWarnings = (source: Case, isInside: (block: number) => boolean, pit?: string): string[] =>
  source.mines.flatMap(({ name, model, firstBlock }) =>
    edgesTouched(model, (block) => isInside(firstBlock + block), pit).map((warning) => `${name}: ${warning}`),
  );
