import { pow } from "../core/math/pow";
import type { Period } from "../core/model/complex";

/** Lengths such as 1/3 add up inexactly, so an end this close to a whole year is moved onto it. */
const YEAR_TOLERANCE = 1e-9;

/** Periods of the given lengths in years, each discounted from its end. */
export function periodsOf(lengths: number[], discountRate: number, riskDiscountRate: number): Period[] {
  let end = 0;
  return lengths.map((length) => {
    const start = end;
    end =
      Math.abs(start + length - Math.round(start + length)) < YEAR_TOLERANCE
        ? Math.round(start + length)
        : start + length;
    return {
      start,
      length,
      discount: pow(1 + discountRate, -end),
      riskDiscount: pow(1 + riskDiscountRate, -end),
    };
  });
}
