// How the exercises of the notebook with this name are marked. It gives the answers away.
import { type Case, evaluate, loadCase, type Solution } from "orebranch";

export function breakEven() {
  return {
    expected: 24 / ((0.9 * 1900) / 31.1035),
    tolerance: 0.0125,
    hint: "What does one gram in the feed earn, after the mill's recovery? How many grams pay for a tonne's milling?",
  };
}

export async function lowPriceNpv({ spec }: Case, { plan, heldOut }: Solution) {
  const slump = await loadCase({ ...spec, prices: { goldPrice: 1500 } });
  return {
    expected: evaluate(slump, plan, { on: heldOut ? "heldOut" : "training" }).npv.mean,
    hint: "Remember await before loadCase. The evaluation has .npv.mean, in dollars.",
  };
}
