/** The one fitter of thresholds, for rules that follow votes and for rules that earn money. */

export type Side = "above" | "below";

/** Sums that are equal on paper differ by rounding, so values within this share of each other count as equal. */
export const SAME_VALUE = 1e-9;

/** A number near the middle of two others, with few enough digits to be printed exactly. */
function roundedBetween(low: number, high: number): number {
  const middle = (low + high) / 2;
  for (let digits = 3; digits < 16; digits++) {
    const rounded = Number(middle.toPrecision(digits));
    if (Math.abs(rounded - middle) < (high - low) / 10) return rounded;
  }
  return middle;
}

/**
 * The thresholds on `values` at which the scenarios on one side gain most in all, and that total. There are several
 * if they tie, the one that picks the fewest scenarios first. There are none if no cut leaves `fewest` on each side.
 */
export function bestThresholds(
  values: number[],
  gains: number[],
  side: Side,
  fewest: number,
): { thresholds: number[]; total: number } {
  const sign = side === "above" ? -1 : 1;
  const order = [...values.keys()].sort((a, b) => sign * (values[a] - values[b]));
  let best = { counts: [] as number[], total: Number.NEGATIVE_INFINITY };
  for (let count = 1, total = 0; count <= order.length - fewest; count++) {
    total += gains[order[count - 1]];
    const [last, next] = [values[order[count - 1]], values[order[count]]];
    if (count < fewest || !(Math.abs(last - next) > SAME_VALUE * Math.abs(last))) continue;
    if (total > best.total) best = { counts: [], total };
    if (total === best.total) best.counts.push(count);
  }
  const thresholds = best.counts.map((count) => {
    const edges = [values[order[count - 1]], values[order[count]]];
    return roundedBetween(Math.min(...edges), Math.max(...edges));
  });
  return { thresholds, total: best.total };
}
