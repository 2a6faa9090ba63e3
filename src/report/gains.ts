/** What each step of a comparison gains, as rows for the summary and the page alike. */

import type { Evaluation } from "../plan/evaluation";
import type { Comparison } from "../studies/comparison";
import { type Gains, gainOf, type PairedGain } from "../studies/gains";
import type { Solution } from "../studies/solution";
import { type Gain, pairedGain } from "../support/statistics";

export const stepGains = ({ steps }: Comparison, value: keyof Gains): ({ name: string } & PairedGain)[] =>
  steps.slice(1).map((step, index) => ({ name: step.name, ...gainOf(steps[index], step, value) }));

/** Whether some step's NPV holds feed above a limit, so that its gains differ at capacity. */
export const overfills = ({ steps }: Comparison): boolean =>
  steps.some(({ npv, npvAtCapacity }) => Math.abs(npv.mean - npvAtCapacity.mean) > 1e-4 * Math.abs(npv.mean));

/** What a tree's training realizations gain in NPV over a plan without forks, when they follow the rules. */
export const gainByRule = ({ training }: Solution, byRule: Evaluation): Gain =>
  pairedGain(
    training.realizations.map(({ npv }) => npv),
    byRule.realizations.map(({ npv }) => npv),
  );
