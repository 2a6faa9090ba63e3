import { type Adjacency, buildAdjacency, reverseAdjacency } from "../../core/model/adjacency";

/**
 * The greedy start's ranking, lowest first. Each block hands its worth, if positive, in equal shares to the
 * blocks above it, so that waste over rich ore is stripped first.
 */
export function greedyRank(predecessors: Adjacency, worth: Float64Array): Float64Array {
  const { start, blocks } = predecessors;
  const successors = reverseAdjacency(predecessors).start;
  const waiting = Int32Array.from(worth, (_, block) => successors[block + 1] - successors[block]);
  const priority = worth.slice();
  const ready = [...worth.keys()].filter((block) => waiting[block] === 0);
  for (const block of ready) {
    const share = Math.max(0, priority[block]) / (start[block + 1] - start[block]);
    for (let arc = start[block]; arc < start[block + 1]; arc++) {
      priority[blocks[arc]] += share;
      if (--waiting[blocks[arc]] === 0) ready.push(blocks[arc]);
    }
  }
  return priority.map((value) => -value);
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

/**
 * An order that respects the slope, and takes the lowest key first among the blocks that lie open. Blocks with
 * equal keys are taken as a cone that deepens and then widens, so a period's cut through them is one pit.
 */
export function extractionOrder(predecessors: Adjacency, key: Float64Array): Int32Array {
  const successors = reverseAdjacency(predecessors);
  const rank = coneRank(predecessors, key);
  const byKey = rank.map((_, block) => block).sort((a, b) => key[a] - key[b] || rank[a] - rank[b]);
  const waiting = rank.map((_, block) => predecessors.start[block + 1] - predecessors.start[block]);
  const position = new Int32Array(key.length);
  for (let index = 0; index < key.length; index++) position[byKey[index]] = index;
  const order = new Int32Array(key.length);
  let size = 0;
  // Positions in `byKey` of blocks that are uncovered and that the sweep has reached. The lowest is last, to be
  // popped first.
  const overdue: number[] = [];
  for (let sweep = 0; sweep < key.length; sweep++) {
    if (waiting[byKey[sweep]] === 0) overdue.push(sweep);
    while (overdue.length > 0) {
      const block = byKey[overdue.pop() as number];
      order[size++] = block;
      for (let arc = successors.start[block]; arc < successors.start[block + 1]; arc++) {
        const under = successors.blocks[arc];
        if (--waiting[under] > 0 || position[under] > sweep) continue;
        overdue.splice(overdue.findLastIndex((other) => other > position[under]) + 1, 0, position[under]);
      }
    }
  }
  return order.subarray(0, size);
}

/** Numbers blocks depth first, from the deepest block of each key up through its most central predecessors. */
function coneRank(predecessors: Adjacency, key: Float64Array): Int32Array {
  const { start, blocks } = predecessors;
  const sameKey = buildAdjacency(key.length, (block, add) => {
    for (let arc = start[block]; arc < start[block + 1]; arc++)
      if (key[blocks[arc]] === key[block]) add(blocks[arc]);
  });
  // With equal worths, the blocks that cover the most others rank lowest, and those are the central ones.
  const offCentre = greedyRank(sameKey, new Float64Array(key.length).fill(1));
  const rank = new Int32Array(key.length);
  const depth = new Int32Array(key.length);
  const walk = (targets: Int32Array): void => {
    const seen = new Uint8Array(key.length);
    let count = 0;
    for (const target of targets) {
      const path = seen[target] ? [] : [target];
      while (path.length > 0) {
        const block = path[path.length - 1];
        seen[block] = 1;
        let next = -1;
        for (let arc = sameKey.start[block]; arc < sameKey.start[block + 1]; arc++) {
          const above = sameKey.blocks[arc];
          depth[block] = Math.max(depth[block], depth[above] + 1);
          if (!seen[above] && (next < 0 || offCentre[above] < offCentre[next])) next = above;
        }
        if (next >= 0) path.push(next);
        else rank[path.pop() as number] = count++;
      }
    }
  };
  const all = rank.map((_, block) => block);
  // The first walk only measures depths.
  walk(all);
  walk(all.sort((a, b) => depth[b] - depth[a] || a - b));
  return rank;
}
