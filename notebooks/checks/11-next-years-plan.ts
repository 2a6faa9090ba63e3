// How the exercises of the notebook with this name are marked. It gives the answers away.
import { type Case, loadCase, type Solution, study } from "orebranch";

export function taxToSave() {
  const hint = (answer: number) =>
    answer > 1000
      ? "Answer in millions."
      : answer === 40
        ? "That is what is left to write off. How much tax does each dollar of it save?"
        : answer === 6
          ? "That is the tax that it has saved already."
          : "How much of the capital is not yet written off?";
  return { expected: 12, hint };
}

export async function evenGoldPrice(mine: Case, { plan }: Solution) {
  const cheap = await loadCase({
    ...mine.spec,
    prices: { ...mine.spec.prices, copperPrice: Number(mine.spec.prices.copperPrice) / 2 },
  });
  const { breakEven } = await study(cheap, { plan, breakEven: "prices.goldPrice" });
  const hint = () =>
    'Change copperPrice in the case, keep first.plan, and seek the break-even of "prices.goldPrice".';
  return { expected: breakEven ?? Number.NaN, tolerance: 0.005, hint };
}
