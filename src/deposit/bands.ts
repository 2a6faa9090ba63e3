/** Cuts a material into bands of one value, such as a grade or a net smelter return, with round numbers as their edges. */

import { sum } from "../core/math/lists";
import { pow } from "../core/math/pow";
import type { MaterialClusters } from "../core/plan/plan";

/** This share of the bands is narrow, and covers the range in which cut-offs fall. Each of the rest is twice as wide as the last. */
const NARROW = 0.8;
/** Values below this quantile are taken for outliers, and share the lowest band. */
const LOWEST = 0.01;
const ROUND_STEPS = [1, 1.5, 2, 2.5, 4, 5, 7.5, 10];
/** Centroids lie this share of a step low, so that a value that is exactly on an edge is in the band above it. */
const NUDGE = 1e-7;

/** Half of the material's worth lies above this value, if the worth of rock is taken to grow as the square of its value. */
function highestCutOff(sorted: number[], low: number): number {
  const weights = sorted.map((value) => pow(Math.max(0, value - low), 2));
  let left = sum(weights) / 2;
  return sorted[
    weights.findIndex((weight) => {
      left -= weight;
      return left <= 0;
    })
  ];
}

/**
 * The centroids of at most `count` bands. A block belongs to the nearest, as with any clusters, so they are placed to have
 * the edges halfway between them.
 */
export function bandCentroids(values: number[], count: number): number[] {
  const sorted = values.toSorted((a, b) => a - b);
  const distinct = [...new Set(sorted)];
  if (distinct.length <= count) return distinct;
  const low = sorted[Math.floor(LOWEST * sorted.length)];
  const narrow = Math.ceil(NARROW * count);
  const least = (highestCutOff(sorted, low) - low || sorted[sorted.length - 1] - sorted[0]) / narrow;
  const power = Number(`1e${least.toExponential().split("e")[1]}`);
  const step = power * (ROUND_STEPS.find((factor) => factor * power >= least) ?? 10);
  let edge = (Math.floor(low / step + NUDGE) + 1) * step;
  const centroids = [edge - step / 2];
  while (centroids.length < count && edge <= sorted[sorted.length - 1]) {
    centroids.push(2 * edge - centroids[centroids.length - 1]);
    edge += step * pow(2, Math.max(0, centroids.length - narrow));
  }
  return centroids.map((centroid) => centroid - NUDGE * step);
}

/** Where clusters on a single attribute meet, from the lowest up, in that attribute's unit. */
export function edgesOf({ mean: [mean], deviation: [deviation], centroids }: MaterialClusters): number[] {
  return centroids.slice(1).map(([above], index) => {
    const [below] = centroids[index];
    const [edge, gap] = [mean + (deviation * (below + above)) / 2, deviation * (above - below)];
    // Enough digits to drop the nudge, and no others.
    const digits = Math.floor(Math.log10(Math.abs(edge))) - Math.floor(Math.log10(gap)) + 5;
    return digits > 0 ? Number(edge.toPrecision(Math.min(17, digits))) : 0;
  });
}
