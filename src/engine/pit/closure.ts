import type { Adjacency } from "../../core/model/adjacency";
import { Pseudoflow, type StepGraph } from "./pseudoflow";

/** A set of blocks that holds every predecessor of its members. */
export interface Closure {
  value: number;
  inside: Uint8Array;
}

/**
 * One copy of the blocks per layer: node `layer * blocks + block` needs its predecessors in the same
 * layer, and the same block in the next layer.
 */
export function layeredGraph(predecessors: Adjacency, layers: number): StepGraph {
  const { start } = predecessors;
  const blocks = start.length - 1;
  const steps = new Int32Array(start[blocks] + blocks);
  const firstStep = new Int32Array(layers * blocks);
  const endStep = new Int32Array(layers * blocks);
  let size = 0;
  for (let block = 0; block < blocks; block++) {
    const first = size;
    for (let arc = start[block]; arc < start[block + 1]; arc++)
      steps[size++] = predecessors.blocks[arc] - block;
    steps[size++] = blocks;
    for (let layer = 0; layer < layers; layer++) {
      firstStep[layer * blocks + block] = first;
      endStep[layer * blocks + block] = layer === layers - 1 ? size - 1 : size;
    }
  }
  return { firstStep, endStep, steps };
}

/** The ultimate pit: the closure of most value, and the smallest one if several tie. */
export function maximumClosure(values: Float64Array, predecessors: Adjacency): Closure {
  return closureOf(values, new Pseudoflow(layeredGraph(predecessors, 1)).solve(values).inside as Uint8Array);
}

export function closureOf(values: Float64Array, inside: Uint8Array): Closure {
  let value = 0;
  for (let block = 0; block < values.length; block++) if (inside[block]) value += values[block];
  return { value, inside };
}

/** The blocks that a mask marks. */
export function membersOf(inside: Uint8Array): Int32Array {
  const members = new Int32Array(inside.length);
  let count = 0;
  for (let block = 0; block < inside.length; block++) if (inside[block]) members[count++] = block;
  return members.slice(0, count);
}
