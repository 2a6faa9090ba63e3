/** Greedy orders of extraction. A block's cone is the block and all that must be mined before it. */

import { Random } from "../math/random";
import { type Adjacency, buildAdjacency, reverseAdjacency } from "../model/adjacency";

/** Cones are listed in memory, so a large model has them for only a sample of its blocks: this number over its blocks. */
const MOST_CONES_TIMES_BLOCKS = 5e7;

/** Takes the cone whose remaining blocks are worth most per tonne, again and again. Returns each block's turn. */
function takeCones(arcs: Adjacency, value: Float64Array, tonnes: Float64Array): Int32Array {
  const count = value.length;
  const random = new Random("cones");
  const isApex = value.map(() => Number(random.uniform() * count * count < MOST_CONES_TIMES_BLOCKS));
  const seenFrom = new Int32Array(count).fill(-1);
  const cones = buildAdjacency(count, (apex, add) => {
    for (const found = isApex[apex] ? [apex] : []; found.length > 0; ) {
      const block = found.pop() as number;
      add(block);
      for (let arc = arcs.start[block]; arc < arcs.start[block + 1]; arc++)
        if (seenFrom[arcs.blocks[arc]] !== apex) seenFrom[found[found.push(arcs.blocks[arc]) - 1]] = apex;
    }
  });
  const holders = reverseAdjacency(cones);
  const [coneValue, coneTonnes] = [new Float64Array(count), new Float64Array(count)];
  const book = (block: number, sign: number): void => {
    for (let arc = holders.start[block]; arc < holders.start[block + 1]; arc++) {
      coneValue[holders.blocks[arc]] += sign * value[block];
      coneTonnes[holders.blocks[arc]] += sign * tonnes[block];
    }
  };
  for (let block = 0; block < count; block++) book(block, 1);

  const turn = new Int32Array(count).fill(count);
  // The extra tonne is for cones of air, which weigh nothing.
  const perTonne = (apex: number): number => coneValue[apex] / (coneTonnes[apex] + 1);
  let apexes = [...isApex.keys()].filter((block) => isApex[block]);
  for (let taken = 0; apexes.length > 0; taken++) {
    const best = apexes.reduce((best, apex) => (perTonne(apex) > perTonne(best) ? apex : best));
    for (const block of cones.blocks.subarray(cones.start[best], cones.start[best + 1])) {
      if (turn[block] < count) continue;
      turn[block] = taken;
      book(block, -1);
    }
    apexes = apexes.filter((apex) => turn[apex] === count);
  }
  return turn;
}

/**
 * Two orders of all the blocks, each of which keeps the slope. The first digs the richest cone first. It overlooks
 * deep ore that pays only when several cones share their waste. The second is made backward, and leaves the poorest
 * block, with all that lies under it, for last (Wang and Sevim, 1995). Which is better depends on the deposit.
 */
export function coneOrders(predecessors: Adjacency, value: Float64Array, tonnes: Float64Array): Int32Array[] {
  const losses = value.map((worth) => -worth);
  const turns = [
    takeCones(predecessors, value, tonnes),
    takeCones(reverseAdjacency(predecessors), losses, tonnes).map((turn) => -turn),
  ];
  // Within a cone, from the top down.
  return turns.map((turn) => Int32Array.from(turn.keys()).sort((a, b) => turn[a] - turn[b] || b - a));
}
