import { InputError } from "../../core/errors";
import { type BlockLayout, centroidOf } from "../../deposit/block-model";
import { counted, dimensions } from "./wording";

/** Centroids in two models are the same block within this share of its size, which allows for rounding. */
const CENTROID_TOLERANCE = 0.02;

/** Refuses two realizations, or two metals, that are not of the same blocks. The names are for the message. */
export function checkSameBlocks(
  first: BlockLayout,
  firstName: string,
  model: BlockLayout,
  name: string,
  file: string,
  kind: "realization" | "metal",
): void {
  const { blockSize } = first.grid;
  const isSame = (block: number): boolean => {
    const [here, there] = [centroidOf(model, block), centroidOf(first, block)];
    return here.every((value, axis) => Math.abs(value - there[axis]) <= CENTROID_TOLERANCE * blockSize[axis]);
  };
  const shared = Math.min(first.blockCount, model.blockCount);
  let block = 0;
  while (block < shared && isSame(block)) block++;
  if (block === shared && first.blockCount === model.blockCount) return;
  const describe = (some: BlockLayout): string =>
    `${counted(some.blockCount, "block")} on a grid of ${dimensions(some.grid.size)}`;
  const larger = model.blockCount > first.blockCount ? model : first;
  throw new InputError(
    `The ${kind}s disagree on their blocks, first at ${centroidOf(larger, block).join(", ")}: ${name} has ` +
      `${describe(model)}, and ${firstName} has ${describe(first)}. Export the same blocks in every ${kind}.`,
    { file },
  );
}
