import { InputError } from "../errors";
import { Random } from "../math/random";

export interface KMeansResult {
  centroids: number[][];
  /** The centroid of each point. */
  labels: number[];
  /** The sum of squared distances from points to their centroids. */
  inertia: number;
  /** The points that k-means++ chose as first centroids, in the order chosen. */
  seeds: number[];
}

/** After this many, the few points that still change cluster barely move the centroids. */
const MOST_ITERATIONS = 50;

export function squaredDistance(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let axis = 0; axis < a.length; axis++) sum += (a[axis] - b[axis]) * (a[axis] - b[axis]);
  return sum;
}

/** Finds the nearest centroid of each point; of equals, the first. `before` holds the last labels, if any. */
export type Labeller = (points: number[][], centroids: number[][], before?: number[]) => number[];

const tryEveryCentroid: Labeller = (points, centroids) =>
  points.map((point) => {
    let nearest = 0;
    let least = Number.POSITIVE_INFINITY;
    for (let index = 0; index < centroids.length; index++) {
      const distance = squaredDistance(point, centroids[index]);
      if (distance >= least) continue;
      nearest = index;
      least = distance;
    }
    return nearest;
  });

/** k-means++: each seed is drawn in proportion to its squared distance from the seeds so far. */
function chooseSeeds(points: number[][], count: number, random: Random): number[] {
  const seeds = [random.below(points.length)];
  const distance = new Float64Array(points.length).fill(Number.POSITIVE_INFINITY);
  while (seeds.length < count) {
    const latest = points[seeds[seeds.length - 1]];
    let total = 0;
    points.forEach((point, index) => {
      distance[index] = Math.min(distance[index], squaredDistance(point, latest));
      total += distance[index];
    });
    if (total === 0) break;
    let left = random.uniform() * total;
    const drawn = distance.findIndex((weight) => {
      left -= weight;
      return left < 0;
    });
    seeds.push(drawn < 0 ? distance.findLastIndex((weight) => weight > 0) : drawn);
  }
  return seeds;
}

/**
 * Clusters points by k-means with k-means++ seeding (Arthur and Vassilvitskii, 2007). Standardise the points
 * first if their axes have different units. There are fewer than `count` clusters if there are fewer distinct points.
 */
export function kMeans(points: number[][], count: number, seed: number | string = 1): KMeansResult {
  if (!Number.isInteger(count) || count < 1) throw new InputError("Ask kMeans for one cluster or more.");
  if (points.length === 0 || points.some((p) => p.length !== points[0].length || !p.every(Number.isFinite)))
    throw new InputError("Give kMeans one point or more, each with the same count of finite numbers.");
  return kMeansBy(tryEveryCentroid, points, count, seed);
}

export function kMeansBy(
  labelsOf: Labeller,
  points: number[][],
  count: number,
  seed: number | string,
): KMeansResult {
  const seeds = chooseSeeds(points, count, new Random(seed).derive("k-means"));
  let centroids = seeds.map((index) => [...points[index]]);
  let labels = labelsOf(points, centroids);
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const sums = centroids.map((centroid) => centroid.map(() => 0));
    const sizes = centroids.map(() => 0);
    points.forEach((point, index) => {
      sizes[labels[index]]++;
      for (let axis = 0; axis < point.length; axis++) sums[labels[index]][axis] += point[axis];
    });
    centroids = centroids.map((old, index) =>
      sizes[index] ? sums[index].map((s) => s / sizes[index]) : old,
    );
    const before = labels;
    labels = labelsOf(points, centroids, before);
    if (labels.every((label, index) => label === before[index])) break;
  }
  const inertia = points.reduce(
    (sum, point, index) => sum + squaredDistance(point, centroids[labels[index]]),
    0,
  );
  return { centroids, labels, inertia, seeds };
}
