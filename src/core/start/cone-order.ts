/**
 * A greedy order of extraction, made backward (Wang and Sevim, 1995). A block's cone is the block and all that cannot
 * be mined before it. The poorest cone is left for last, then the poorest of what remains, and so on. Taking the
 * richest blocks first would overlook deep ore that pays only when many blocks share their waste.
 */

import { Random } from "../math/random";
import { type Adjacency, buildAdjacency, carryUpward, reverseAdjacency, smoothed } from "../model/adjacency";

/** Cones are listed in memory and compared at every turn, so a large model has only a sample of them. */
const MOST = { cones: 8000, members: 2e7 };

/**
 * Such an order has long runs of waste and then of ore, which would starve a plant and then flood it. Averaging each
 * block's place with its neighbours' blends the two, but puts off the best ore. So several amounts of it are offered.
 */
const BLENDING_PASSES = [0, 2, 6];

/** The blocks of the cone of each apex, for as many as fit in memory. */
function conesOf({ start, blocks }: Adjacency, apexes: number[]): Adjacency {
  const seenIn = new Int32Array(start.length - 1).fill(-1);
  let members = 0;
  return buildAdjacency(seenIn.length, (cone, add) => {
    for (
      const found = members < MOST.members ? apexes.slice(cone, cone + 1) : [];
      found.length > 0;
      members++
    ) {
      const block = found.pop() as number;
      add(block);
      for (let arc = start[block]; arc < start[block + 1]; arc++) {
        if (seenIn[blocks[arc]] !== cone) found.push(blocks[arc]);
        seenIn[blocks[arc]] = cone;
      }
    }
  });
}

/** Each block's turn to be mined. Turns count down from 0, and a block that no cone holds has 1. */
function turnsOf(predecessors: Adjacency, worth: Float64Array, tonnes: Float64Array): Float64Array {
  const random = new Random("cones");
  const draws = worth.map(() => random.uniform());
  const apexes = [...worth.keys()].sort((a, b) => draws[a] - draws[b]).slice(0, MOST.cones);
  const cones = conesOf(reverseAdjacency(predecessors), apexes);
  const holders = reverseAdjacency(cones);
  // Each begins with one tonne, since a cone of air weighs nothing.
  const [coneWorth, coneTonnes] = [worth.map(() => 0), worth.map(() => 1)];
  const book = (block: number, sign: number): void => {
    for (let arc = holders.start[block]; arc < holders.start[block + 1]; arc++) {
      coneWorth[holders.blocks[arc]] += sign * worth[block];
      coneTonnes[holders.blocks[arc]] += sign * tonnes[block];
    }
  };
  for (const block of worth.keys()) book(block, 1);
  const turn = worth.map(() => 1);
  let left = [...apexes.keys()].filter((cone) => cones.start[cone + 1] > cones.start[cone]);
  for (let next = 0; left.length > 0; next--) {
    const poorest = left.reduce((a, b) =>
      coneWorth[b] / coneTonnes[b] < coneWorth[a] / coneTonnes[a] ? b : a,
    );
    for (const block of cones.blocks.subarray(cones.start[poorest], cones.start[poorest + 1])) {
      if (turn[block] <= 0) continue;
      turn[block] = next;
      book(block, -1);
    }
    left = left.filter((cone) => turn[apexes[cone]] > 0);
  }
  return turn;
}

/** Some orders of all the blocks, each of which keeps the slope. */
export function coneOrders(predecessors: Adjacency, worth: Float64Array, tonnes: Float64Array): Int32Array[] {
  const sortedBy = (key: Float64Array): Int32Array => {
    carryUpward(key, predecessors);
    // Of equals, the higher block comes first.
    return Int32Array.from(key.keys()).sort((a, b) => key[a] - key[b] || b - a);
  };
  const place = new Float64Array(worth.length);
  for (const [index, block] of sortedBy(turnsOf(predecessors, worth, tonnes)).entries()) place[block] = index;
  return BLENDING_PASSES.map((passes) => sortedBy(smoothed(predecessors, place, passes)));
}
