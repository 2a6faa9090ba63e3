import type { Gain } from "../support/statistics";
import type { AdaptiveSolution } from "./adaptive";
import type { Gains, PairedGain } from "./gains";
import type { Conventional, Solution } from "./solution";

export type { PairedGain };

/** A step of the ladder. */
export interface Step extends Solution {
  /** Over the step before. Null for the first. */
  gain: Gains | null;
}

/** The ladder of plans, and what their differences are worth. */
export interface Comparison {
  /** average-model, two-stage, fleet, modes, static-investments and dynamic, in that order. */
  steps: Step[];
  /** The paper's base case: the second step. */
  twoStage: Step;
  /** The last step. */
  dynamic: Step;
  /** The plan to follow: that of `static-investments`, with the forks that pay. It is no step of the ladder. */
  adaptive: AdaptiveSolution;
  /** That of the adaptive plan. Each step has its own. */
  outlook: Solution["outlook"];
  /** The baseline, on a case with `mineable`. Its `gain` is that of the adaptive plan over it. */
  conventional?: Conventional;
  /** The two-stage plan, paying for its base units just in time. Where they cannot be had in time, it is penalised. */
  twoStageCharged: Solution;
  /** By how much the dynamic plan's P50 and P90 NPV exceed the two-stage plan's on the training realizations, as fractions. */
  upliftP50: number;
  upliftP90: number;
  /** The NPV of the two-stage plan less that of the plan made on mean grades. */
  npvOfStochasticSolution: PairedGain;
  /** The NPV that a training realization gains over the best plan without forks, when it is planned alone. No mine can earn it. */
  npvOfPerfectInformation: Gain;
  /** The realizations that were planned alone for that. Unless the case is small, they are a sample. */
  plannedAlone: number[];
  /** The same two in the objective, so with the penalties avoided, which are not money. */
  valueOfStochasticSolution: PairedGain;
  valueOfPerfectInformation: Gain;
  /** What the figures support, in sentences. */
  findings: string[];
  interrupted: boolean;
  /** Those of the case, and of every step from two-stage on. */
  warnings: string[];
}
