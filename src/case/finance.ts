/** What a case's `finance` and `closingValue` add to the paper's complex, and what follows from them alone. */

import type { Complex } from "../core/model/complex";
import { type Decisions, purchaseCost } from "../core/model/decisions";
import type { Formula } from "../core/model/formula";
import { drillingCost } from "./drilling";

/** The money of the mine as a whole. */
export interface Finance {
  capital: number;
  /** Per year of work, and per idle year. */
  fixedCost: number;
  idleCost: number;
  restartCost: number;
  closureCost: number;
  taxRate: number;
  depreciationYears: number;
  /** At time 0: what is not yet depreciated, each over so many more years, and the tax losses carried forward. */
  opening: { assets: { amount: number; years: number }[]; losses: number };
  /** In periods. It is 1 for a mine that is already running, which cannot escape its closure by mining nothing. */
  leastLife: number;
}

declare module "../core/model/complex" {
  interface Complex {
    finance?: Finance;
  }
  interface Site {
    /** What a stockpile's stock is worth when the life ends. */
    closingValue?: Formula;
  }
}

export type Bought = Pick<Decisions, "units" | "drilled">;

/** Reclaiming fewer tonnes than this is rounding, and keeps no mine open. */
export const LEAST_RECLAIM = 1e-3;

/** Whether some target limits a total over the whole life. */
export const countsLifeTotals = ({ targets }: Complex): boolean =>
  targets.some(({ isWholeLife }) => isWholeLife);

/** Whether anything in the accounts depends on when the life ends. */
export const countsLife = ({ finance, sites }: Complex): boolean =>
  finance !== undefined || sites.some(({ closingValue }) => closingValue);

/** What staying open costs in a period. An idle period is one in which nothing is mined or reclaimed. */
export const fixedCostOf = (finance: Finance, years: number, isIdle: boolean, wasIdle: boolean): number =>
  isIdle ? finance.idleCost * years : finance.fixedCost * years + (wasIdle ? finance.restartCost : 0);

/** What a period buys: investments, and drilling, which is paid for and written off as they are. */
export const outlayIn = (complex: Complex, decisions: Bought, period: number): number =>
  purchaseCost(complex, decisions, period) + drillingCost(complex, decisions, period);

/** The share of an outlay at the start of period `bought` that is still on the books at the start of another. */
export function bookShare(
  { finance, periods }: Complex,
  bought: number,
  period: number,
  years = finance?.depreciationYears ?? 0,
): number {
  if (period === bought) return 1;
  const now = periods[period]?.start ?? periods[period - 1].start + periods[period - 1].length;
  return years > 0 ? Math.max(0, 1 - (now - periods[bought].start) / years) : 0;
}

/**
 * By period, for capital, investments and what the mine begins with: the straight-line charge, and the write-off if the
 * life ends there.
 */
export function depreciationOf(complex: Complex, decisions: Bought): { usual: number[]; last: number[] } {
  const [usual, last] = [complex.periods.map(() => 0), complex.periods.map(() => 0)];
  const writeOff = (outlay: number, bought: number, years?: number): void => {
    for (let period = bought; outlay > 0 && period < usual.length; period++) {
      const share = bookShare(complex, bought, period, years);
      last[period] += outlay * share;
      usual[period] += outlay * (share - bookShare(complex, bought, period + 1, years));
    }
  };
  for (const bought of complex.periods.keys())
    writeOff(
      outlayIn(complex, decisions, bought) + (bought === 0 ? (complex.finance?.capital ?? 0) : 0),
      bought,
    );
  for (const { amount, years } of complex.finance?.opening.assets ?? []) writeOff(amount, 0, years);
  return { usual, last };
}
