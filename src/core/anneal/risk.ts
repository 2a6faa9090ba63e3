/** The risk measure seam. */

import { dot } from "../math/lists";

/** Given each scenario's total, the weight that each gets in the objective. The weights add up to 1. */
export type RiskMeasure = (totals: number[]) => number[];

/** The paper's objective is the mean over equally likely scenarios (Eq. 3). */
export const MEAN: RiskMeasure = (totals) => totals.map(() => 1 / totals.length);

export const weighted = (risk: RiskMeasure, totals: number[]): number => dot(risk(totals), totals);
