/** Sentences about forks, shared by the text summary and the HTML report. */

import type { AdaptiveSolution } from "../studies/adaptive";
import { formatMoney } from "../support/wording";

/** Whether the plan forks, and what that earns. */
export function verdictOnForks({ forks, gain, trials, training, interrupted }: AdaptiveSolution): string {
  if (forks.length === 0) {
    if (interrupted) return "The search for forks was interrupted, so this is the static plan.";
    return trials.length === 0
      ? 'No investment is "branching", so this is the static plan.'
      : "No fork was found to pay, so this is the static plan.";
  }
  const money = (amount: number): string => formatMoney(amount, training.case.spec.currency);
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
