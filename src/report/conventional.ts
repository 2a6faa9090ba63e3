/** Sets a plan beside the conventional one, in the same words for the summary and the page. */

import type { Comparison } from "../studies/comparison";
import type { Solution } from "../studies/solution";
import { formatMoney, measuredOn } from "../support/wording";
import { share } from "./numbers";

/** What the plan gains over the conventional one, if there is one. A gain is claimed only on held-out realizations, and only if its interval is clear of zero. */
export function conventionalFinding(result: Solution | Comparison): string | undefined {
  if (!result.conventional) return undefined;
  const { gain, training, heldOut, outlook } = result.conventional;
  const { name } = "steps" in result ? result.adaptive : result;
  const money = (amount: number): string => formatMoney(amount, training.case.spec.currency);
  const [{ mean, low, high }, { npv }] = [
    gain.outlook ?? gain.heldOut ?? gain.training,
    outlook ?? heldOut ?? training,
  ];
  const where = measuredOn({ outlook, heldOut });
  if (mean === 0) return `The ${name} plan has the same mean NPV as the conventional plan, ${where}.`;
  const relative = npv.mean > 0 ? ` (${share(Math.abs(mean) / npv.mean, 1)})` : "";
  const difference = `The ${name} plan's mean NPV is ${money(Math.abs(mean))}${relative} ${mean > 0 ? "above" : "below"} the conventional plan's, ${where}`;
  if (!heldOut || low === null || high === null)
    return `${difference}. Too few realizations are held out to confirm it.`;
  const interval = `the 95% interval of the gain is ${money(low)} to ${money(high)}`;
  return low > 0 || high < 0
    ? `${difference}: ${interval}.`
    : `${difference}. That may be chance: ${interval}.`;
}
