/** What a case's `firstYear` makes of its periods' names. */

import { type Complex, TIME_TOLERANCE } from "../core/model/complex";

/** The `year` of a row for something that ends so many years from the start. With `firstYear` it is the calendar year. */
export const yearAt = ({ firstYear }: Complex, years: number): number =>
  firstYear === undefined ? years : firstYear - 1 + Math.ceil(years - TIME_TOLERANCE);

export const isAnnual = ({ periods }: Pick<Complex, "periods">, count = periods.length): boolean =>
  periods.slice(0, count).every(({ length }) => Math.abs(length - 1) < TIME_TOLERANCE);

/** What tables call a period, counted from 1: its year where periods are years, and else its number. */
export const labelOfPeriod = (complex: Complex, period: number): number =>
  isAnnual(complex) ? yearAt(complex, period) : period;

/** The years from the start until a `byYear` ends. One that lies beyond the last period can only be a calendar year. */
export function yearsUntil(
  { firstYear, periods }: Pick<Complex, "firstYear" | "periods">,
  year: number,
): number {
  const { start, length } = periods[periods.length - 1];
  return firstYear !== undefined && firstYear > start + length && year > start + length
    ? year - firstYear + 1
    : year;
}
