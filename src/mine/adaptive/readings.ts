/** What an adaptive rule may read: what has been measured, and what the realizations make of it. */

import { measurable, observe } from "../../core/branching/rule";
import { dot, mean, sum } from "../../core/math/lists";
import { type Complex, TONNES } from "../../core/model/complex";
import type { Forecast, Quantity } from "../../core/plan/plan";
import type { Ledger } from "../ledger";
import type { Reading } from "./policy";

/** A spread below this share of the mean is only rounding. */
const ROUNDING = 1e-9;
/** Significant digits. The intercept is large beside the differences between forecasts, so it needs more. */
const DIGITS = { weight: 3, intercept: 6 };

/** The least-squares slope of `ys` on `xs`; 0 if they differ only by rounding. */
export function slope(xs: number[], ys: number[]): number {
  const centre = mean(xs);
  const apart = xs.map((x) => x - centre);
  const spread = dot(apart, apart);
  return Math.sqrt(spread) > ROUNDING * Math.abs(centre) ? dot(apart, ys) / spread : 0;
}

/** Few digits, so that the forecast can be printed as it is used. */
const printable = (value: number, digits: number): number => Number(value.toPrecision(digits));

/**
 * Forecasts each realization's `future` from its `past`, period by period. A period is weighted by how well it
 * does alone. With a few dozen realizations, a regression on all of them at once would be mostly noise.
 */
export function fitForecast(past: number[][], future: number[]): Forecast {
  const alone = past[0].map((_, period) =>
    Math.max(
      0,
      slope(
        past.map((row) => row[period]),
        future,
      ),
    ),
  );
  const scale = Math.max(
    0,
    slope(
      past.map((row) => dot(row, alone)),
      future,
    ),
  );
  const weights = alone.map((weight) => printable(scale * weight, DIGITS.weight));
  return {
    intercept: printable(mean(future) - mean(past.map((row) => dot(row, weights))), DIGITS.intercept),
    weights,
  };
}

/** Each orebody's forecast is made without it, or the forecast would have seen the answer. */
function forecastReading(
  complex: Complex,
  ledgers: Ledger[],
  groups: number[][],
  through: number,
  mine: number,
  primary: number,
): Reading & { quantity: Quantity } {
  const mined = groups.map(([first]) => ledgers[first].periods.map(({ slots }) => slots[mine][primary]));
  const past = mined.map((row) => row.slice(0, through));
  const future = mined.map((row) => sum(row.slice(through)));
  const values = ledgers.map(() => 0);
  groups.forEach((group, leftOut) => {
    const { intercept, weights } = fitForecast(past.toSpliced(leftOut, 1), future.toSpliced(leftOut, 1));
    for (const sample of group) values[sample] = intercept + dot(past[leftOut], weights);
  });
  const [location, attribute] = [complex.sites[mine].name, complex.primaries[primary]];
  const quantity: Quantity = {
    kind: "forecast",
    location,
    attribute,
    through,
    forecast: fitForecast(past, future),
  };
  // Leaving a rich orebody out lowers the forecast made for it, so a rule that bought on low forecasts would
  // seem to gain.
  return { quantity, values, only: "above" };
}

/** All that is known when `period` (counted from 0) begins, in each of the ledgers. `groups` share an orebody. */
export function readingsOf(
  complex: Complex,
  ledgers: Ledger[],
  groups: number[][],
  period: number,
): (Reading & { quantity: Quantity })[] {
  if (period === 0) return [];
  const measured = measurable(complex, period).map((quantity) => ({
    quantity,
    values: ledgers.map((ledger) => observe(complex, ledger, quantity)),
    isPrice: complex.priceNames.includes(quantity.attribute),
  }));
  // A forecast from one period says no more than that period's total.
  if (period === 1 || groups.length < 3) return measured;
  const forecasts = complex.sites
    .slice(0, complex.mineCount)
    .flatMap((_, mine) =>
      [...complex.primaries.keys()]
        .filter((primary) => primary !== TONNES)
        .map((primary) => forecastReading(complex, ledgers, groups, period, mine, primary)),
    );
  return [...measured, ...forecasts];
}
