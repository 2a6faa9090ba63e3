import type { Case } from "../complex/case";
import { formatMoney } from "../plan/wording";
import type { Step } from "./comparison";

const CAUSES: Record<string, string> = {
  "two-stage": "Planning on the realizations rather than on their mean",
  fleet: "Choosing the fleet and paying for it",
  modes: "Choosing operating modes",
  "static-investments": "One decision on the big investments for all scenarios",
  dynamic: "Branching",
};

/**
 * One sentence for each step of the ladder. A gain is claimed only from realizations that the plans never saw,
 * only if its confidence interval lies above zero, and for a fork only if a rule can be followed.
 */
export function findingsOf({ spec }: Case, steps: Step[]): string[] {
  const money = (amount: number): string => formatMoney(amount, spec.currency);
  return steps.flatMap(({ name, gain, forks }) => {
    if (!gain) return [];
    const cause = CAUSES[name];
    const { training, heldOut } = gain.objective;
    if (training.mean === 0 && !heldOut?.mean) return `${cause} changes nothing.`;
    if (name === "dynamic" && forks.length === 0) return `${cause} shows no gain: the plan does not fork.`;
    if (!heldOut || heldOut.low === null || heldOut.high === null)
      return `${cause} changes the training objective by ${money(training.mean)}. Too few realizations are held out to confirm it.`;
    const figures = `${money(heldOut.mean)} held out (95% interval ${money(heldOut.low)} to ${money(heldOut.high)}), and ${money(training.mean)} in training`;
    if (heldOut.high < 0) return `${cause} loses: the objective changes by ${figures}.`;
    const canBeFollowed = name !== "dynamic" || forks.some(({ rule }) => rule.betterThanChance);
    if (heldOut.low > 0 && canBeFollowed) return `${cause} gains ${figures}.`;
    return `${cause} shows no gain${canBeFollowed ? "" : ", since no rule is better than chance"}: the objective changes by ${figures}.`;
  });
}
