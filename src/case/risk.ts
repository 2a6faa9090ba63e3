/** What a case's `risk` asks for: the mean of the scenarios' totals, blended with the mean of their worst tail (the CVaR). */

import { z } from "zod";
import { type RiskMeasure, weighted } from "../core/anneal/risk";
import { mean } from "../core/math/lists";

const TAIL = "Give the share of the scenarios that count as the worst, above 0 and up to 1: 0.1 for a tenth";
const WEIGHT = "Give the tail's weight from 0, for the mean alone, to 1, for the tail alone";

export const riskSchema = z.strictObject({
  tail: z
    .number(TAIL)
    .gt(0, TAIL)
    .max(1, TAIL)
    .describe("The share of the scenarios that count as the worst"),
  weight: z
    .number(WEIGHT)
    .min(0, WEIGHT)
    .max(1, WEIGHT)
    .describe("Of the tail's mean. The mean has the rest"),
});

export type Risk = z.output<typeof riskSchema>;

declare module "../core/anneal/scope" {
  interface Scope {
    /** The risk that a search weighs. Default: none, so the objective is the mean. */
    aversion?: Risk;
  }
}

/** Whether the objective differs from the mean. */
export const isAverse = (risk?: Risk): risk is Risk => risk !== undefined && risk.weight > 0 && risk.tail < 1;

/** The measure of the core's seam. A scenario on the edge of the tail counts in part. */
export function measureOf({ tail, weight }: Risk): RiskMeasure {
  // From the worst scenario up. A move seldom changes the order, so it is kept, and mended by insertion.
  let order: number[] = [];
  return (totals) => {
    const count = totals.length;
    if (order.length !== count) order = [...totals.keys()].sort((a, b) => totals[a] - totals[b]);
    for (let next = 1; next < count; next++) {
      const scenario = order[next];
      let rank = next;
      for (; rank > 0 && totals[order[rank - 1]] > totals[scenario]; rank--) order[rank] = order[rank - 1];
      order[rank] = scenario;
    }
    const [weights, inTail] = [totals.slice(), tail * count];
    for (let rank = 0; rank < count; rank++)
      weights[order[rank]] =
        (1 - weight) / count + (weight * Math.max(0, Math.min(1, inTail - rank))) / inTail;
    return weights;
  };
}

/** The objective of some equally likely totals. */
export const riskAdjusted = (risk: Risk | undefined, totals: number[]): number =>
  isAverse(risk) ? weighted(measureOf(risk), totals) : mean(totals);

/** The mean of the worst share of some values. */
export const tailMean = (tail: number, values: number[]): number => riskAdjusted({ tail, weight: 1 }, values);

/** What a total counts for in a mean. */
export type Utility = (total: number) => number;

/**
 * Lets a method that compares means serve a risk measure (Rockafellar and Uryasev, 2000). The mean utility of these
 * `totals` is their objective, and that of any others is at most theirs. So a gain in mean utility is a true gain.
 */
export function utilityAround(risk: Risk | undefined, totals: ArrayLike<number>): Utility {
  if (!isAverse(risk)) return (total) => total;
  const { tail, weight } = risk;
  // Where the tail ends between two totals, the higher is taken: raising the worst ones then counts as a gain.
  const edge =
    Float64Array.from(totals).sort()[Math.min(totals.length - 1, Math.floor(tail * totals.length + 1e-9))];
  return (total) => (1 - weight) * total + weight * (edge - Math.max(0, edge - total) / tail);
}

/** The mean of fewer scenarios than this is mostly luck, and a plan can be fitted to each of them. */
const FEWEST_IN_TAIL = 5;

/** Warns of a tail that holds too few of the realizations that a plan is fitted to, or judged on. */
export function thinTailWarnings(
  { training, heldOut }: { training: number[]; heldOut: number[] },
  tail: number,
): string[] {
  const holds = (count: number): number => Number((tail * count).toPrecision(3));
  const thin = Object.entries({ training, "held-out": heldOut })
    .filter(([, { length }]) => length > 0 && holds(length) < FEWEST_IN_TAIL && tail < 1)
    .map(([set, { length }]) => `${holds(length)} of the ${length} ${set} realizations`);
  if (thin.length === 0) return [];
  const fitted =
    holds(training.length) < FEWEST_IN_TAIL ? ", and a plan may only be fitted to those few" : "";
  return [
    `The worst tail holds only ${thin.join(" and ")}. Its mean is then largely luck${fitted}. ` +
      `Widen the tail, or use at least ${Math.ceil(FEWEST_IN_TAIL / tail - 1e-9)} realizations in each set.`,
  ];
}
