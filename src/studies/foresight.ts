import { formatMoney } from "../support/wording";
import type { Solution } from "./solution";

/** A warning if a tree that was grown by votes does worse than the static plan once its rules have to choose the branch. */
export function lossesByRule(staticPlan: Solution, { byRule, heldOut, training }: Solution): string[] {
  const sets = [
    { where: "in training", forked: byRule, unforked: staticPlan },
    { where: "held out", forked: heldOut, unforked: staticPlan.heldOut },
  ];
  const losses = sets.flatMap(({ where, forked, unforked }) => {
    if (!forked || !unforked) return [];
    const shortfalls = Object.entries({
      "mean NPV": unforked.npv.mean - forked.npv.mean,
      objective: unforked.objective - forked.objective,
    }).flatMap(([value, loss]) =>
      loss > 0 ? `${formatMoney(loss, training.case.spec.currency)} of ${value}` : [],
    );
    return shortfalls.length > 0 ? `${shortfalls.join(" and ")} ${where}` : [];
  });
  return losses.length > 0
    ? [
        `Followed by its rules, this tree does worse than the static plan: it loses ${losses.join(", and ")}. The method "adaptive" forks only where that pays.`,
      ]
    : [];
}
