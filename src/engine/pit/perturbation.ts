import { pow } from "../../core/math/pow";
import type { Random } from "../../core/math/random";
import { type Adjacency, reverseAdjacency } from "../../core/model/adjacency";
import { drawScale } from "../scales";

/** The ranges of a perturbation's spread, as a share of the blocks' profit per unit of size. */
const FRESH_SPREAD = [0.1, 0.8];
const KEPT_SPREAD = [0.015, 0.3];
/** The spread of the random slope, as a multiple of that of the order it is blended with. */
const NOISE = [0.2, 2.5];

/** A random slope over the blocks: away from one block, or from one to another. It may be blended with an order. */
export function drawPerturbation(
  predecessors: Adjacency,
  random: Random,
  order?: Float64Array,
): Float64Array {
  const sides = [predecessors, reverseAdjacency(predecessors)];
  const distances = (): Float64Array => distancesFrom(random.below(predecessors.start.length - 1), sides);
  const [near, far] = [distances(), random.uniform() < 0.5 ? distances() : undefined];
  const slope = standardised(near.map((distance, block) => distance - (far?.[block] ?? 0)));
  const spread = drawScale(random, order ? KEPT_SPREAD : FRESH_SPREAD);
  if (!order) return slope.map((value) => spread * value);
  const noise = drawScale(random, NOISE);
  return standardised(order).map((value, block) => spread * (value + noise * slope[block]));
}

/** Counted in arcs, so that it needs no positions. -1 where no arcs lead. */
function distancesFrom(origin: number, sides: Adjacency[]): Float64Array {
  const distance = new Float64Array(sides[0].start.length - 1).fill(-1);
  const queue = [origin];
  distance[origin] = 0;
  for (const block of queue)
    for (const { start, blocks } of sides)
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
