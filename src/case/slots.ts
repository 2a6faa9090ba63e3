import type { Site } from "../core/model/complex";

/** A site's slots, with its totals, the period's length and the prices filled in. */
export function slotsFor(
  site: Site,
  totals: ArrayLike<number>,
  years: number,
  prices: ArrayLike<number>,
): Float64Array {
  const slots = new Float64Array(site.slotNames.length);
  slots.set(totals);
  slots[totals.length] = years;
  slots.set(prices, totals.length + 1);
  return slots;
}
