import type { Case } from "../../case/case";
import { metalUnitOf } from "../../case/orebody";

/** Brings amounts to a size that reads well on an axis. */
export interface Scale {
  /** Such as "Mt" or "US$M". */
  unit: string;
  of(value: number): number;
}

/** Seven digits are more than any screen shows, and keep figures small. */
export const rounded = (value: number): number => Number(value.toPrecision(7));

function scaleWith(values: number[], units: [one: string, thousand: string, million: string]): Scale {
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const power = largest >= 1e6 ? 2 : largest >= 1e5 ? 1 : 0;
  return { unit: units[power].trim(), of: (value) => rounded(value / 1000 ** power) };
}

export const moneyScale = ({ spec: { currency } }: { spec: { currency: string } }, values: number[]): Scale =>
  scaleWith(values, [currency, `${currency} thousand`, `${currency}M`]);

export const amountScale = (unit: string, values: number[]): Scale =>
  scaleWith(
    values,
    unit === "t" || unit === "oz"
      ? [unit, `k${unit}`, `M${unit}`]
      : [unit, `thousand ${unit}`, `million ${unit}`],
  );

/** The scale of an attribute of a mine or location. One that a formula defines has no unit, unless `unit` gives it. */
export function attributeScale(source: Case, name: string, values: number[], unit?: string): Scale {
  const attribute = name.replace(/ToDate$/, "");
  if (unit !== undefined) return amountScale(unit, values);
  if (attribute === "revenue" || attribute === "cost") return moneyScale(source, values);
  if (["tonnes", "received", "reclaimed"].includes(attribute)) return amountScale("t", values);
  const mine = source.spec.mines.find(({ grades }) => Object.hasOwn(grades, attribute));
  return amountScale(mine ? metalUnitOf(mine.grades[attribute]) : "", values);
}

export const withUnit = (name: string, unit: string): string => (unit ? `${name} (${unit})` : name);

/** The smallest of 1, 2, 2.5 and 5 times a power of ten that is at least `least`. */
export function roundStep(least: number): number {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 2.5, 5].find((factor) => factor * power >= least * (1 - 1e-9)) ?? 10);
}

/** An axis of counts, which has no ticks between whole numbers. */
export const countAxis = (
  title: string,
  most: number,
): { title: string; range: number[]; dtick: number } => ({
  title,
  range: [0, 1.15 * Math.max(1, most)],
  dtick: Math.floor(roundStep(Math.max(1, most / 6))),
});
