/** Sets a plan beside the conventional one, in the same words for the summary and the page. */

import type { Comparison } from "../studies/comparison";
import type { NpvGain } from "../studies/gains";
import type { Solution } from "../studies/solution";
import { formatMoney, measuredOn } from "../support/wording";
import { share } from "./numbers";

/** What a plan gains over a baseline. A gain is claimed only on held-out realizations, and only if its interval is clear of zero. */
export function gainFinding(name: string, title: string, baseline: Solution, gain: NpvGain): string {
  const { training, heldOut, outlook } = baseline;
  const money = (amount: number): string => formatMoney(amount, training.case.spec.currency);
  const [{ mean, low, high }, { npv }] = [
    gain.outlook ?? gain.heldOut ?? gain.training,
    outlook ?? heldOut ?? training,
  ];
  const where = measuredOn({ outlook, heldOut });
  if (mean === 0) return `The ${name} has the same mean NPV as ${title}, ${where}.`;
  const relative = npv.mean > 0 ? ` (${share(Math.abs(mean) / npv.mean, 1)})` : "";
  const its = title.endsWith("plan") ? `${title}'s` : `that of ${title}`;
  const difference = `The ${name}'s mean NPV is ${money(Math.abs(mean))}${relative} ${mean > 0 ? "above" : "below"} ${its}, ${where}`;
  if (!heldOut || low === null || high === null)
    return `${difference}. Too few realizations are held out to confirm it.`;
  const interval = `the 95% interval of the gain is ${money(low)} to ${money(high)}`;
  return low > 0 || high < 0
    ? `${difference}: ${interval}.`
    : `${difference}. That may be chance: ${interval}.`;
}

/** What the plan gains over the conventional one, if there is one. */
export function conventionalFinding(result: Solution | Comparison): string | undefined {
  const [{ conventional }, { name }] = [result, "steps" in result ? result.adaptive : result];
  return (
    conventional && gainFinding(`${name} plan`, "the conventional plan", conventional, conventional.gain)
  );
}
