/** The life and tax, as far as a linear program can see them. It assumes that every period makes a taxable profit. */

import { bookShare } from "../../case/finance";
import type { Complex } from "../../core/model/complex";
import type { Decisions } from "../../core/model/decisions";
import { miningLife } from "../../core/model/decisions";
import { CASH, type Margins } from "../problem/margins";

/** The share of a profit that tax leaves. */
export const afterTax = ({ finance }: Complex): number => 1 - (finance?.taxRate ?? 0);

/** What spending 1 in a period costs today, less the tax that its depreciation saves within a life. */
export function netOutlay(complex: Complex, bought: number, life: number): number {
  const { finance, periods } = complex;
  let cost = periods[bought].discount;
  for (let period = bought; finance && period < life; period++) {
    const left = period === life - 1 ? 0 : bookShare(complex, bought, period + 1);
    cost -= finance.taxRate * periods[period].discount * (bookShare(complex, bought, period) - left);
  }
  return cost;
}

/** What a life of so many periods adds to the program's value, whatever is mined in it. */
function worthOfLife(complex: Complex, margins: Margins, life: number): number {
  const { capital = 0, closureCost = 0, fixedCost = 0 } = complex.finance ?? {};
  const cash = complex.periods
    .slice(0, life)
    .reduce(
      (sum, { discount, length }, period) =>
        sum +
        discount *
          (margins.idle[period][CASH] - fixedCost * length - (period === life - 1 ? closureCost : 0)),
      0,
    );
  return afterTax(complex) * cash + capital * (complex.periods[0].discount - netOutlay(complex, 0, life));
}

/** A plan that the program made, and its value there. */
export interface Retimed {
  decisions: Decisions;
  value: number;
}

/** From a plan's present life, tries longer ones and then shorter ones, for as long as they gain. */
export async function retimeOverLives(
  complex: Complex,
  margins: Margins,
  { period }: Decisions,
  firstFree: number,
  retimeWithin: (life: number) => Promise<Retimed>,
): Promise<Decisions> {
  const [least, most] = [Math.max(1, firstFree), complex.periods.length];
  const price = async (life: number): Promise<Retimed & { life: number }> => {
    const { decisions, value } = await retimeWithin(life);
    return { decisions, life, value: value + worthOfLife(complex, margins, life) };
  };
  const current = await price(Math.min(most, Math.max(least, miningLife(complex, period))));
  let best = current;
  for (const step of [1, -1])
    for (
      let life = current.life + step;
      best.life === life - step && life >= least && life <= most;
      life += step
    ) {
      const tried = await price(life);
      if (tried.value > best.value) best = tried;
    }
  return best.decisions;
}
