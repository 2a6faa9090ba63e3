/** The money that belongs to the mine as a whole: fixed cost, closure, the worth of stock that is left, and tax. */
import type { Complex } from "../../core/model/complex";
import { type Decisions, purchaseCost } from "../../core/model/decisions";

/** Reclaiming fewer tonnes than this is rounding, and keeps no mine open. */
export const LEAST_RECLAIM = 1e-3;

/** One period's entries. Money is not yet discounted. */
export interface FinanceEntries {
  fixedCost: number;
  closureCost: number;
  /** What the stock that is left is worth, in the life's last period. */
  closingValue: number;
  depreciation: number;
  /** Losses that later periods may set against their profits. */
  lossCarried: number;
  tax: number;
}

/** Whether anything in the accounts depends on when the life ends. */
export const countsLife = ({ finance, sites }: Complex): boolean =>
  finance !== undefined || sites.some(({ closingValue }) => closingValue);

/** The number of periods up to the last in which a block is mined. */
export function miningLife({ periods }: Complex, period: Int16Array): number {
  let life = 0;
  for (let block = 0; block < period.length; block++)
    if (period[block] < periods.length && period[block] >= life) life = period[block] + 1;
  return life;
}

/** The share of an outlay at the start of period `bought` that is still on the books at the start of another. */
export function bookShare({ finance, periods }: Complex, bought: number, period: number): number {
  if (period === bought) return 1;
  const years = finance?.depreciationYears ?? 0;
  const now = periods[period]?.start ?? periods[period - 1].start + periods[period - 1].length;
  return years > 0 ? Math.max(0, 1 - (now - periods[bought].start) / years) : 0;
}

/** By period, for capital and investments: the straight-line charge, and the write-off if the life ends there. */
export function depreciationOf(complex: Complex, decisions: Decisions): { usual: number[]; last: number[] } {
  const [usual, last] = [complex.periods.map(() => 0), complex.periods.map(() => 0)];
  for (const bought of complex.periods.keys()) {
    const outlay =
      purchaseCost(complex, decisions, bought) + (bought === 0 ? (complex.finance?.capital ?? 0) : 0);
    for (let period = bought; outlay > 0 && period < usual.length; period++) {
      last[period] += outlay * bookShare(complex, bought, period);
      usual[period] += outlay * (bookShare(complex, bought, period) - bookShare(complex, bought, period + 1));
    }
  }
  return { usual, last };
}

/** The entries of each period, given its revenue less cost, and a life of so many periods. */
export function financeOf(
  complex: Complex,
  decisions: Decisions,
  cash: number[],
  life: number,
  stockValue: number,
): FinanceEntries[] {
  const { fixedCost: yearly = 0, closureCost: closure = 0, taxRate = 0 } = complex.finance ?? {};
  const charges = taxRate > 0 ? depreciationOf(complex, decisions) : undefined;
  let lossCarried = 0;
  return cash.map((earned, period) => {
    if (period >= life)
      return { fixedCost: 0, closureCost: 0, closingValue: 0, depreciation: 0, lossCarried: 0, tax: 0 };
    const isLast = period === life - 1;
    const fixedCost = yearly * complex.periods[period].length;
    const [closureCost, closingValue] = isLast ? [closure, stockValue] : [0, 0];
    const depreciation = charges?.[isLast ? "last" : "usual"][period] ?? 0;
    const profit = earned + closingValue - fixedCost - closureCost - depreciation - lossCarried;
    if (charges) lossCarried = Math.max(0, -profit);
    return {
      fixedCost,
      closureCost,
      closingValue,
      depreciation,
      lossCarried,
      tax: taxRate * Math.max(0, profit),
    };
  });
}
