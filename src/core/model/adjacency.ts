/** A list of blocks for each block: those of `b` are `blocks[start[b]]` to `blocks[start[b + 1] - 1]`. */
export interface Adjacency {
  start: Int32Array;
  blocks: Int32Array;
}

/** Builds the lists by calling `collect` once per block, in order. */
export function buildAdjacency(
  count: number,
  collect: (block: number, add: (other: number) => void) => void,
): Adjacency {
  const start = new Int32Array(count + 1);
  let blocks = new Int32Array(1024);
  let size = 0;
  const add = (other: number): void => {
    if (size === blocks.length) {
      const larger = new Int32Array(2 * size);
      larger.set(blocks);
      blocks = larger;
    }
    blocks[size++] = other;
  };
  for (let block = 0; block < count; block++) {
    collect(block, add);
    start[block + 1] = size;
  }
  return { start, blocks: blocks.slice(0, size) };
}

/** The same arcs, turned around: successors from predecessors. */
export function reverseAdjacency(arcs: Adjacency): Adjacency {
  const count = arcs.start.length - 1;
  const start = new Int32Array(count + 1);
  for (let arc = 0; arc < arcs.blocks.length; arc++) start[arcs.blocks[arc] + 1]++;
  for (let block = 0; block < count; block++) start[block + 1] += start[block];
  const next = start.slice();
  const blocks = new Int32Array(arcs.blocks.length);
  for (let block = 0; block < count; block++)
    for (let arc = arcs.start[block]; arc < arcs.start[block + 1]; arc++)
      blocks[next[arcs.blocks[arc]]++] = block;
  return { start, blocks };
}

export function listOf({ start, blocks }: Adjacency, block: number): number[] {
  const list: number[] = [];
  for (let arc = start[block]; arc < start[block + 1]; arc++) list.push(blocks[arc]);
  return list;
}

/** Averages a value over each block and those that the slope ties to it. Each pass reaches one bench further. */
export function smoothed(
  { start, blocks }: Adjacency,
  values: ArrayLike<number>,
  passes: number,
): Float64Array {
  let smooth = Float64Array.from(values);
  const count = smooth.map((_, block) => 1 + start[block + 1] - start[block]);
  for (let arc = 0; arc < blocks.length; arc++) count[blocks[arc]]++;
  for (let pass = 0; pass < passes; pass++) {
    const total = smooth.slice();
    for (let block = 0; block < total.length; block++) {
      const value = smooth[block];
      let above = 0;
      for (let arc = start[block], end = start[block + 1]; arc < end; arc++) {
        above += smooth[blocks[arc]];
        total[blocks[arc]] += value;
      }
      total[block] += above;
    }
    for (let block = 0; block < total.length; block++) total[block] /= count[block];
    smooth = total;
  }
  return smooth;
}

/** Gives each block the least value among itself and all that lie under it. Blocks are numbered from the bottom up. */
export function carryUpward(
  values: Uint8Array | Int16Array | Float64Array,
  { start, blocks }: Adjacency,
): void {
  for (let block = 0; block < values.length; block++)
    for (let arc = start[block]; arc < start[block + 1]; arc++)
      if (values[blocks[arc]] > values[block]) values[blocks[arc]] = values[block];
}
