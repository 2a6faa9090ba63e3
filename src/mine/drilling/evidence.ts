/** Whether a rule on a few dozen orebodies has found something, and where its threshold belongs. */

import { mean } from "../../core/math/lists";
import { slope } from "../adaptive/readings";

/** The t statistic that a reading must reach. It is high, since a fork is the best of many readings and dates. */
const LEAST_T = 3.3;

/** The share of the variance of one list that a straight line in the other explains. */
export const explainedBy = (xs: number[], ys: number[]): number => slope(xs, ys) * slope(ys, xs);

/**
 * Samples that foretell one stretch of ground can still fit a decision on another by luck, and cross-validation cannot
 * tell: the luck is in every fold. So a fork's own gain must follow its reading, orebody by orebody.
 */
export function foretellsGain(
  reading: Float64Array,
  futures: number[],
  gains: number[],
  orebodies: number[],
): boolean {
  const byOrebody = new Map<number, number[]>();
  for (const [at, future] of futures.entries())
    if (!byOrebody.get(orebodies[future])?.push(at)) byOrebody.set(orebodies[future], [at]);
  const groups = [...byOrebody.values()];
  const explained = explainedBy(
    groups.map(([first]) => reading[futures[first]]),
    groups.map((group) => mean(group.map((at) => gains[at]))),
  );
  return explained * (groups.length - 2) > LEAST_T * LEAST_T * (1 - explained);
}

/** A threshold keeps this share of the gap clear of the readings on either side, so that rounding moves neither. */
const CLEARANCE = 0.02;

/**
 * Any threshold between two neighbouring readings earns the same in training, and with few orebodies they are far
 * apart. This is the one nearest to where the forecast gain is zero.
 */
export function breakEvenBetween(threshold: number, readings: number[], gains: number[]): number {
  const low = readings.reduce(
    (most, value) => (value <= threshold ? Math.max(most, value) : most),
    -Infinity,
  );
  const high = readings.reduce(
    (least, value) => (value > threshold ? Math.min(least, value) : least),
    Infinity,
  );
  const zero = mean(readings) - mean(gains) / slope(readings, gains);
  const margin = CLEARANCE * (high - low);
  return Number.isFinite(zero + margin) ? Math.min(high - margin, Math.max(low + margin, zero)) : threshold;
}
