/** Sentences about forks, shared by the text summary and the HTML report. */

import type { Case } from "../case/case";
import { nameOfPeriods } from "../core/model/complex";
import type { PeriodPlan } from "../core/plan/plan";
import type { Evaluation } from "../plan/evaluation";
import type { AdaptiveSolution } from "../studies/adaptive";
import { formatMoney } from "../support/wording";
import { share, whole } from "./numbers";

/** Whether the plan reacts, and what that earns. */
export function verdictOnForks({
  options,
  gain,
  trials,
  training,
  interrupted,
  outlook,
}: AdaptiveSolution): string {
  if (options.length === 0) {
    if (interrupted) return "The search for forks was interrupted, so this is the static plan.";
    return trials.length === 0
      ? 'No investment is "branching", and no other option was found to pay, so this is the static plan.'
      : "No fork was found to pay, so this is the static plan.";
  }
  const money = (amount: number): string => formatMoney(amount, training.case.spec.currency);
  if (outlook && gain.outlook) {
    const { mean, low, high } = gain.outlook;
    const before = outlook.npv.mean - mean;
    const judgement =
      (low ?? 0) > 0
        ? "confirm a gain"
        : (high ?? 0) < 0
          ? "show a loss: prefer the static plan"
          : "neither confirm a gain nor show a loss";
    return (
      `Every future follows the rules alone. Against the static plan's ${money(before)}, the outlook's mean NPV changes by ${money(mean)}${before > 0 ? `, or ${share(mean / before, 1)}` : ""} ` +
      `(95% interval ${money(low ?? mean)} to ${money(high ?? mean)}). The fresh paths ${judgement}.`
    );
  }
  const { heldOut } = gain.npv;
  const trained = `${money(gain.npv.training.mean)} in training`;
  const opening = "Every realization follows the rules alone. Against the static plan, the NPV changes by";
  if (!heldOut || heldOut.low === null || heldOut.high === null)
    return `${opening} ${trained}. Too few realizations are held out to confirm it.`;
  const judgement =
    heldOut.low > 0
      ? "The held-out realizations confirm a gain."
      : heldOut.high < 0
        ? "The held-out realizations show a loss: prefer the static plan."
        : "The held-out realizations neither confirm a gain nor show a loss.";
  return `${opening} ${money(heldOut.mean)} held out (95% interval ${money(heldOut.low)} to ${money(heldOut.high)}), and ${trained}. ${judgement}`;
}

/** The caveat that goes with every value in which realizations follow their votes. */
export const FORESIGHT =
  "A vote has seen the future, so no mine could earn the value by vote. By rule, a realization has only its past to go on.";

/** That the cut-off follows the price, if it does. */
export function cutOffAdvice(training: Evaluation): string | undefined {
  const rows = training.cutOffRules();
  const watched = [...new Set(rows.map(({ watch }) => watch))].join(" or ");
  if (rows.length === 0) return undefined;
  const periods = rows.map(({ period }) => period);
  const span = nameOfPeriods(training.case.complex, Math.min(...periods), Math.max(...periods));
  return `In ${span}, the last known value of ${watched} sets the cut-off. The table in cut-off-rules.csv says how.`;
}

/** When a branch that lives on its stockpiles is to close. Empty if it never does so. */
export function stoppingAdvice({ complex }: Case, periods: PeriodPlan[]): string[] {
  const ruled = periods.filter(({ leastStock }) => leastStock);
  if (ruled.length === 0) return [];
  const span = nameOfPeriods(complex, ruled[0].period, ruled[ruled.length - 1].period);
  return [
    `Go on into ${span} only while the stockpiles hold ${whole(ruled[0].leastStock ?? 0)} t or more. Otherwise close.`,
  ];
}
