/** The parts of a risk-adjusted objective, kept apart so that none is taken for another. */

import { type Risk, tailMean } from "../case/risk";
import { mean } from "../core/math/lists";
import type { Worth } from "../mine/reacting/valuer";

/** With the case's `risk`, the objective is 1 - `weight` times `mean`, plus `weight` times `worst`. */
export interface RiskValues extends Risk {
  /** Of the scenarios' totals, which are their NPVs less penalties: the mean of all, and that of the worst `tail`. */
  mean: number;
  worst: number;
  /** The mean of the worst `tail` of the NPVs. */
  worstNpv: number;
  /** How many scenarios the tail holds. It need not be whole. */
  inTail: number;
}

export function riskValuesOf({ tail, weight }: Risk, worths: Worth[]): RiskValues {
  const [totals, npvs] = [worths.map(({ objective }) => objective), worths.map(({ npv }) => npv)];
  return {
    tail,
    weight,
    mean: mean(totals),
    worst: tailMean(tail, totals),
    worstNpv: tailMean(tail, npvs),
    inTail: Number((tail * worths.length).toPrecision(12)),
  };
}
