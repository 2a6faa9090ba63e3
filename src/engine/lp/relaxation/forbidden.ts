import { reverseAdjacency } from "../../../core/model/adjacency";
import { blockCountOf, type LinearMine, selectOptions } from "./linear-mine";

/**
 * An equivalent problem with finite profits. A forbidden destination becomes a copy of an allowed one, and
 * blocks with nowhere to go are dropped with all that lies under them.
 */
export function withoutForbidden(mine: LinearMine): { mine: LinearMine; kept: Int32Array } {
  const { destinations, profit } = mine;
  const blocks = new Int32Array(blockCountOf(mine)).map((_, block) => block);
  if (profit.every(Number.isFinite)) return { mine, kept: blocks };
  const allowed = blocks.map((block) =>
    profit.subarray(block * destinations, (block + 1) * destinations).findIndex(Number.isFinite),
  );
  const below = reverseAdjacency(mine.predecessors);
  const unmineable = [...blocks.filter((block) => allowed[block] < 0)];
  for (const block of unmineable)
    for (const under of below.blocks.subarray(below.start[block], below.start[block + 1]))
      if (allowed[under] >= 0) {
        allowed[under] = -1;
        unmineable.push(under);
      }
  const kept = blocks.filter((block) => allowed[block] >= 0);
  const options = new Int32Array(kept.length * destinations).map((_, index) => {
    const block = kept[Math.floor(index / destinations)];
    const option = block * destinations + (index % destinations);
    return Number.isFinite(profit[option]) ? option : block * destinations + allowed[block];
  });
  return { mine: selectOptions(mine, kept, options), kept };
}
