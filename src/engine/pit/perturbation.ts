import { pow } from "../../core/math/pow";
import type { Random } from "../../core/math/random";
import { type Adjacency, reverseAdjacency } from "../../core/model/adjacency";
import { drawScale } from "../scales";

/**
 * The ranges of a perturbation's spread, as a share of the blocks' profit per unit of size. One that refines an
 * order is gentler.
 */
const SPREAD_WITHOUT_ORDER = [0.1, 0.8];
const SPREAD_WITH_ORDER = [0.015, 0.3];
/** The spread of the random trend, as a multiple of that of the order it is blended with. */
const NOISE = [0.2, 2.5];

/**
 * A random trend to charge against the blocks' values, so that a pit grows from one side. It rises away from one block,
 * or from one block to another. Given each block's place in an `order` of extraction, it stays close to that order.
 */
export function drawPerturbation(
  predecessors: Adjacency,
  random: Random,
  order?: Float64Array,
): Float64Array {
  const arcsBothWays = [predecessors, reverseAdjacency(predecessors)];
  const distances = (): Float64Array =>
    distancesFrom(random.below(predecessors.start.length - 1), arcsBothWays);
  const [near, far] = [distances(), random.uniform() < 0.5 ? distances() : undefined];
  const trend = standardised(near.map((distance, block) => distance - (far?.[block] ?? 0)));
  const spread = drawScale(random, order ? SPREAD_WITH_ORDER : SPREAD_WITHOUT_ORDER);
  if (!order) return trend.map((value) => spread * value);
  const noise = drawScale(random, NOISE);
  return standardised(order).map((value, block) => spread * (value + noise * trend[block]));
}

/**
 * Each block's distance from `origin`, or -1 if no path leads there. It is counted in arcs, so it needs no
 * positions.
 */
function distancesFrom(origin: number, arcSets: Adjacency[]): Float64Array {
  const distance = new Float64Array(arcSets[0].start.length - 1).fill(-1);
  const queue = [origin];
  distance[origin] = 0;
  for (const block of queue)
    for (const { start, blocks } of arcSets)
      for (let arc = start[block]; arc < start[block + 1]; arc++)
        if (distance[blocks[arc]] < 0) {
          distance[blocks[arc]] = distance[block] + 1;
          queue.push(blocks[arc]);
        }
  return distance;
}

function standardised(values: Float64Array): Float64Array {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  const deviation = Math.sqrt(values.reduce((sum, value) => sum + pow(value - mean, 2), 0) / values.length);
  return values.map((value) => (value - mean) / (deviation || 1));
}
