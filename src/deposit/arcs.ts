import { type Adjacency, buildAdjacency } from "../core/model/adjacency";

/** The arcs among `kept` blocks, renumbered by their position in `kept`. */
export function restrictAdjacency(arcs: Adjacency, kept: Int32Array): Adjacency {
  const position = new Int32Array(arcs.start.length - 1).fill(-1);
  kept.forEach((block, index) => {
    position[block] = index;
  });
  return buildAdjacency(kept.length, (index, add) => {
    const block = kept[index];
    for (let arc = arcs.start[block]; arc < arcs.start[block + 1]; arc++)
      if (position[arcs.blocks[arc]] >= 0) add(position[arcs.blocks[arc]]);
  });
}
