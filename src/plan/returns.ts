/** The rate of return and the payback of a series of cash flows. */

/** Cash, and the time in years at which it falls. */
export interface DatedCash {
  year: number;
  cash: number;
}

/** Rates are searched as the logarithm of 1 + rate, from about -99% to 100,000%. */
const [LOWEST, HIGHEST, STEP] = [-4.6, 7, 0.01];
/** Bisection stops at this step, close to the precision of a number. */
const LAST_STEP = 1e-13;

/**
 * The highest rate at which the NPV is zero. A closure cost gives a second, lower one, which means nothing.
 * Infinity if no rate is high enough, as when nothing is laid out first, and -Infinity if none is low enough.
 */
export function internalRate(flows: DatedCash[]): number {
  const pays = (logRate: number): boolean =>
    flows.reduce((npv, { year, cash }) => npv + cash * Math.exp(-logRate * year), 0) > 0;
  if (pays(HIGHEST)) return Number.POSITIVE_INFINITY;
  let low = HIGHEST;
  while (!pays(low)) {
    low -= STEP;
    if (low < LOWEST) return Number.NEGATIVE_INFINITY;
  }
  for (let step = STEP / 2; step > LAST_STEP; step /= 2) if (pays(low + step)) low += step;
  return Math.exp(low) - 1;
}

/**
 * The years until undiscounted cash has repaid all outlays for good, taking it to come evenly through its period.
 * Infinity if it never does.
 */
export function payback(flows: DatedCash[]): number {
  let [total, start, repaid] = [0, 0, 0];
  for (const { year, cash } of flows) {
    if (total < 0 && total + cash >= 0) repaid = start + ((year - start) * -total) / cash;
    [total, start] = [total + cash, year];
  }
  return total < 0 ? Number.POSITIVE_INFINITY : repaid;
}
