import type { Random } from "../../math/random";
import type { Move } from "../annealer";
import type { PlanSearch } from "../plan-search";

/** The schedule is fitted to the purchases, so changing one nearly always loses. That is tried rarely, and kept only if it gains. */
const RARE_AND_COLD = { scale: "investments", weight: 0.002, heat: 0 };

/** Where a purchase is made, or could be. */
interface Purchase {
  period: number;
  investment: number;
}

const unitsIn = (search: PlanSearch, { period, investment }: Purchase): number =>
  search.focus.decisions.units[period * search.problem.complex.investments.length + investment];

function buy(search: PlanSearch, { period, investment }: Purchase, units: number): void {
  search.change(period, (branch) => branch.setUnits(period, investment, units));
}

/** The purchases that may change: all the possible ones, or only those that are made. */
function purchasesOf(search: PlanSearch, madeOnly: boolean): Purchase[] {
  const found: Purchase[] = [];
  for (let period = search.firstFree; period < search.schedule.periods; period++)
    search.freedom.buyFrom.forEach((first, investment) => {
      if (period >= first && (!madeOnly || unitsIn(search, { period, investment }) > 0))
        found.push({ period, investment });
    });
  return found;
}

const drawFrom = (list: Purchase[], random: Random): Purchase | undefined => list[random.below(list.length)];

/** Buys an investment in a period, or changes how many units are bought there. */
export const addInvestment: Move<PlanSearch> = {
  name: "add investment",
  ...RARE_AND_COLD,
  propose(search, random) {
    const purchase = drawFrom(purchasesOf(search, false), random);
    if (!purchase) return false;
    const { minUnits, maxUnits } = search.problem.complex.investments[purchase.investment];
    const units = minUnits + random.below(maxUnits - minUnits + 1);
    if (units === unitsIn(search, purchase)) return false;
    buy(search, purchase, units);
    return search.purchasesAreLegal(purchase.investment);
  },
};

/** Cancels a purchase, or one unit of it. */
export const removeInvestment: Move<PlanSearch> = {
  name: "remove investment",
  ...RARE_AND_COLD,
  propose(search, random) {
    const purchase = drawFrom(purchasesOf(search, true), random);
    if (!purchase) return false;
    const fewer = unitsIn(search, purchase) - 1;
    const canShrink = fewer >= search.problem.complex.investments[purchase.investment].minUnits;
    buy(search, purchase, canShrink && random.below(2) === 0 ? fewer : 0);
    return true;
  },
};

/** Exchanges what two periods buy: of one investment, which moves a purchase in time, or of two. */
export const swapInvestments: Move<PlanSearch> = {
  name: "swap investments",
  ...RARE_AND_COLD,
  propose(search, random) {
    const first = drawFrom(purchasesOf(search, true), random);
    const second = drawFrom(purchasesOf(search, random.below(2) === 0), random);
    if (!first || !second || first.period === second.period) return false;
    const swapped = [...new Set([first.investment, second.investment])];
    if (swapped.some((index) => Math.min(first.period, second.period) < search.freedom.buyFrom[index]))
      return false;
    for (const investment of swapped) {
      const pair = [first.period, second.period].map((period) => ({ period, investment }));
      const units = pair.map((purchase) => unitsIn(search, purchase));
      buy(search, pair[0], units[1]);
      buy(search, pair[1], units[0]);
    }
    return swapped.every((investment) => search.purchasesAreLegal(investment));
  },
};

export const investmentMoves: Move<PlanSearch>[] = [addInvestment, removeInvestment, swapInvestments];
