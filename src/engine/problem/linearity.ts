import { orderOf } from "../../case/formula-shape";
import type { Complex } from "../../core/model/complex";
import type { FullProblem } from "./problem";

/** Whether the given slots of a site are linear in its primary attributes. */
export function areLinear(complex: Complex, site: number, slots: number[]): boolean {
  const { attributes, slotNames } = complex.sites[site];
  const orders = slotNames.map((_, slot): number => (slot < complex.primaries.length ? 1 : 0));
  for (const { slot, formula } of attributes) orders[slot] = orderOf(formula, orders);
  return slots.every((slot) => orders[slot] <= 1);
}

export const pricesAreCertain = ({ scenarios }: Pick<FullProblem, "scenarios">): boolean =>
  scenarios.every(({ prices }) => prices.flat().join() === scenarios[0].prices.flat().join());
