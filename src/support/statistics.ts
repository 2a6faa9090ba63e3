import { mean, sum } from "../core/math/lists";
import { pow } from "../core/math/pow";

/** The mean, and the values that 10%, 50% and 90% of realizations stay under. */
export interface Profile {
  mean: number;
  p10: number;
  p50: number;
  p90: number;
}

/** A mean difference over paired realizations, with its 95% confidence interval. */
export interface Gain {
  mean: number;
  /** Null with a single realization, which says nothing of the spread. */
  low: number | null;
  high: number | null;
}

/** Percentiles interpolate between ranks, as a spreadsheet's PERCENTILE does. */
export function profileOf(values: number[]): Profile {
  const sorted = values.toSorted((a, b) => a - b);
  const percentile = (share: number): number => {
    const rank = share * (sorted.length - 1);
    const below = Math.floor(rank);
    return sorted[below] + (rank - below) * (sorted[Math.ceil(rank)] - sorted[below]);
  };
  return { mean: mean(values), p10: percentile(0.1), p50: percentile(0.5), p90: percentile(0.9) };
}

/** The 97.5th percentile of Student's t: tabled for few degrees of freedom, then by its expansion about the normal. */
function studentT(degreesOfFreedom: number): number {
  // The same percentile of the normal distribution.
  const z = 1.959964;
  const terms = [
    z,
    (pow(z, 3) + z) / 4,
    (5 * pow(z, 5) + 16 * pow(z, 3) + 3 * z) / 96,
    (3 * pow(z, 7) + 19 * pow(z, 5) + 17 * pow(z, 3) - 15 * z) / 384,
  ];
  return (
    [12.706, 4.303, 3.182, 2.776, 2.571, 2.447][degreesOfFreedom - 1] ??
    sum(terms.map((term, power) => term / pow(degreesOfFreedom, power)))
  );
}

/** How much `after` exceeds `before`. Pairing by realization cancels the geology that both share. */
export function pairedGain(before: number[], after: number[]): Gain {
  const differences = after.map((value, index) => value - before[index]);
  const [centre, count] = [mean(differences), differences.length];
  if (count < 2) return { mean: centre, low: null, high: null };
  const margin =
    studentT(count - 1) *
    Math.sqrt(sum(differences.map((value) => pow(value - centre, 2))) / (count - 1) / count);
  return { mean: centre, low: centre - margin, high: centre + margin };
}

/** A 95% interval. Null leaves an end open: the sample is too small to bound it. */
export type Interval = Pick<Gain, "low" | "high">;

/** The chance that is left outside an interval at each end. */
const TAIL = 0.025;

/**
 * Between which of a sample's values a percentile of its population lies, whatever the distribution. The number of
 * values below the percentile is binomial.
 */
export function percentileInterval(values: number[], share: number): Interval {
  const sorted = values.toSorted((a, b) => a - b);
  const count = sorted.length;
  const valuesBeyond = (chance: number): number => {
    let [logChance, total] = [count * Math.log(1 - chance), 0];
    for (let below = 0; ; below++) {
      total += Math.exp(logChance);
      if (total > TAIL) return below;
      logChance += Math.log(((count - below) * chance) / ((below + 1) * (1 - chance)));
    }
  };
  return {
    low: sorted[valuesBeyond(share) - 1] ?? null,
    high: sorted[count - valuesBeyond(1 - share)] ?? null,
  };
}

/** The 95% interval of each figure of a profile, if the values are taken as a sample. */
export function intervalsOf(values: number[]): Record<keyof Profile, Interval> {
  const { low, high } = pairedGain(
    values.map(() => 0),
    values,
  );
  const [p10, p50, p90] = [0.1, 0.5, 0.9].map((share) => percentileInterval(values, share));
  return { mean: { low, high }, p10, p50, p90 };
}
