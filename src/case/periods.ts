import { pow } from "../core/math/pow";
import type { Period } from "../core/model/complex";

export function periodsOf(lengths: number[], discountRate: number, riskDiscountRate: number): Period[] {
  let end = 0;
  return lengths.map((length) => {
    const start = end;
    end =
      Math.abs(start + length - Math.round(start + length)) < 1e-9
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
