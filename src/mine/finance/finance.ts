/** The money that belongs to the mine as a whole: fixed cost, closure, the worth of stock that is left, and tax. */
import { type Bought, depreciationOf, fixedCostOf } from "../../case/finance";
import type { Complex } from "../../core/model/complex";

/** One period's entries. Money is not yet discounted. */
export interface FinanceEntries {
  /** With the cost of idling or of restarting. */
  fixedCost: number;
  closureCost: number;
  /** What the stock that is left is worth, in the life's last period. */
  closingValue: number;
  depreciation: number;
  /** Losses that later periods may set against their profits. */
  lossCarried: number;
  tax: number;
}

/** The entries of each period, given its revenue less cost, whether it is idle, and a life of so many periods. */
export function financeOf(
  complex: Complex,
  decisions: Bought,
  cash: number[],
  isIdle: boolean[],
  life: number,
  stockValue: number,
): FinanceEntries[] {
  const { finance, periods } = complex;
  const { closureCost: closure = 0, taxRate = 0 } = finance ?? {};
  const charges = taxRate > 0 ? depreciationOf(complex, decisions) : undefined;
  let lossCarried = finance?.opening.losses ?? 0;
  return cash.map((earned, period) => {
    if (period >= life)
      return { fixedCost: 0, closureCost: 0, closingValue: 0, depreciation: 0, lossCarried: 0, tax: 0 };
    const isLast = period === life - 1;
    const fixedCost = finance
      ? fixedCostOf(finance, periods[period].length, isIdle[period], period > 0 && isIdle[period - 1])
      : 0;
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
