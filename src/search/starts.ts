import { type Adjacency, reverseAdjacency } from "../deposit/adjacency";

/**
 * The greedy start's ranking, lowest first. Each block hands its worth, if positive, in equal shares to the
 * blocks above it, so that waste over rich ore is stripped first.
 */
export function greedyRank(predecessors: Adjacency, worth: Float64Array): Float64Array {
  const { start, blocks } = predecessors;
  const successors = reverseAdjacency(predecessors).start;
  const waiting = Int32Array.from(worth, (_, block) => successors[block + 1] - successors[block]);
  const pull = worth.slice();
  const ready = [...worth.keys()].filter((block) => waiting[block] === 0);
  for (const block of ready) {
    const share = Math.max(0, pull[block]) / (start[block + 1] - start[block]);
    for (let arc = start[block]; arc < start[block + 1]; arc++) {
      pull[blocks[arc]] += share;
      if (--waiting[blocks[arc]] === 0) ready.push(blocks[arc]);
    }
  }
  return pull.map((value) => -value);
}

/**
 * Turns an order of extraction into a schedule: each block goes to the first period that the slope allows
 * and that `place` accepts. `place` books the block when it returns true.
 */
export function fillPeriods(
  predecessors: Adjacency,
  order: Int32Array,
  periods: number,
  place: (block: number, period: number) => boolean,
): Int16Array {
  const { start, blocks } = predecessors;
  const period = new Int16Array(start.length - 1).fill(periods);
  for (const block of order) {
    let first = 0;
    for (let arc = start[block]; arc < start[block + 1]; arc++) first = Math.max(first, period[blocks[arc]]);
    while (first < periods && !place(block, first)) first++;
    period[block] = first;
  }
  return period;
}
