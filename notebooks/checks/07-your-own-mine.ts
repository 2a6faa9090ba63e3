// How the exercises of the notebook with this name are marked. It gives the answers away.
import type { Case, Solution } from "orebranch";

export function breakEven() {
  return {
    expected: 24 / ((0.9 * 1900) / 31.1035),
    tolerance: 0.0125,
    hint: "What does one gram in the feed earn, after the mill's recovery? How many grams pay for a tonne's milling?",
  };
}

export function lowPriceNpv(mine: Case, { heldOut }: Solution) {
  const revenues = heldOut.ledger().filter(({ attribute }) => attribute === "revenue");
  const discounted = revenues.reduce((sum, { value, period }) => sum + value / 1.08 ** period, 0);
  return {
    expected: heldOut.npv.mean - ((1 - 1500 / 1900) * discounted) / mine.heldOut.length,
    hint: "Remember await before loadCase. The evaluation has .npv.mean.",
  };
}
