import type { Random } from "../../math/random";
import type { Move } from "../annealer";
import type { PlanSearch } from "../plan-search";

/** A schedule is fitted to its capacity, so purchases that wandered would wreck it. They change only for gain. */
const RARE_AND_COLD = { scale: "investments", weight: 0.002, heat: 0 };

interface Slot {
  period: number;
  investment: number;
}

const unitsIn = (search: PlanSearch, { period, investment }: Slot): number =>
  search.focus.decisions.units[period * search.problem.complex.investments.length + investment];

function buy(search: PlanSearch, { period, investment }: Slot, units: number): void {
  search.change(period, (branch) => branch.setUnits(period, investment, units));
}

/** The purchases that may change: all the possible ones, or only those that are made. */
function slots(search: PlanSearch, madeOnly: boolean): Slot[] {
  const found: Slot[] = [];
  for (let period = search.firstFree; period < search.schedule.periods; period++)
    search.freedom.buyFrom.forEach((first, investment) => {
      if (period >= first && (!madeOnly || unitsIn(search, { period, investment }) > 0))
        found.push({ period, investment });
    });
  return found;
}

const drawFrom = (list: Slot[], random: Random): Slot | undefined => list[random.below(list.length)];

/** Buys an investment in a period, or changes how many units are bought there. */
export const addInvestment: Move<PlanSearch> = {
  name: "add investment",
  ...RARE_AND_COLD,
  propose(search, random) {
    const slot = drawFrom(slots(search, false), random);
    if (!slot) return false;
    const { minUnits, maxUnits } = search.problem.complex.investments[slot.investment];
    const units = minUnits + random.below(maxUnits - minUnits + 1);
    if (units === unitsIn(search, slot)) return false;
    buy(search, slot, units);
    return search.purchasesAreLegal(slot.investment);
  },
};

/** Cancels a purchase, or one unit of it. */
export const removeInvestment: Move<PlanSearch> = {
  name: "remove investment",
  ...RARE_AND_COLD,
  propose(search, random) {
    const slot = drawFrom(slots(search, true), random);
    if (!slot) return false;
    const fewer = unitsIn(search, slot) - 1;
    const canShrink = fewer >= search.problem.complex.investments[slot.investment].minUnits;
    buy(search, slot, canShrink && random.below(2) === 0 ? fewer : 0);
    return true;
  },
};

/** Exchanges what two periods buy: of one investment, which moves a purchase in time, or of two. */
export const swapInvestments: Move<PlanSearch> = {
  name: "swap investments",
  ...RARE_AND_COLD,
  propose(search, random) {
    const first = drawFrom(slots(search, true), random);
    const second = drawFrom(slots(search, random.below(2) === 0), random);
    if (!first || !second || first.period === second.period) return false;
    const swapped = [...new Set([first.investment, second.investment])];
    if (swapped.some((index) => Math.min(first.period, second.period) < search.freedom.buyFrom[index]))
      return false;
    for (const investment of swapped) {
      const pair = [first.period, second.period].map((period) => ({ period, investment }));
      const units = pair.map((slot) => unitsIn(search, slot));
      buy(search, pair[0], units[1]);
      buy(search, pair[1], units[0]);
    }
    return swapped.every((investment) => search.purchasesAreLegal(investment));
  },
};

export const investmentMoves: Move<PlanSearch>[] = [addInvestment, removeInvestment, swapInvestments];
