/** What a rule reads of a campaign: the mean grade of some of its samples. */

import type { Case } from "../../case/case";
import { mean, sum } from "../../core/math/lists";
import type { Quantity } from "../../core/plan/plan";
import { blockFinder } from "../../deposit/block-model";
import type { Samples } from "../reacting/format";

/** The value of such a quantity in a realization, counted from 1. Grades are as they lie in the ground. */
export function sampledGrade(
  { mines }: Case,
  { location, attribute }: Quantity,
  { cells, plus }: Samples,
  realization: number,
): number {
  const [{ model, orebody }] = mines.filter(({ name }) => name === location);
  const blocks = cells.map(blockFinder(model));
  const weights = new Map([...Object.entries(plus ?? {}), [attribute, 1]]);
  return sum(
    orebody
      .grades(realization - 1)
      .map(([name, grades]) => (weights.get(name) ?? 0) * mean(blocks.map((block) => grades[block]))),
  );
}

/** Such as "copper + 0.6 × gold". */
export const nameOfSum = (first: string, plus: Record<string, number> = {}): string =>
  Object.entries(plus).reduce(
    (text, [name, weight]) => `${text} ${weight < 0 ? "-" : "+"} ${Math.abs(weight)} × ${name}`,
    first,
  );

export function samplesInWords(
  { spec }: Case,
  { location, attribute }: Quantity,
  { campaign, cells, plus }: Samples,
): { subject: string; unit: string } {
  const [{ grades }] = spec.mines.filter(({ name }) => name === location);
  const where = `in ${cells.length.toLocaleString("en-US")} sampled block${cells.length === 1 ? "" : "s"} of "${campaign}"`;
  if (!plus)
    return { subject: `the mean ${attribute} grade ${where}`, unit: unitAfter(grades[attribute].unit) };
  const units = [attribute, ...Object.keys(plus)].map((name) => `${name} in ${grades[name].unit}`);
  return { subject: `the mean of ${nameOfSum(attribute, plus)} (${units.join(", ")}) ${where}`, unit: "" };
}

const unitAfter = (unit: string): string => (unit === "%" ? unit : unit === "fraction" ? "" : ` ${unit}`);
