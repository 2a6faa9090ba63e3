/** Rules in words. */

import type { Complex } from "../model/complex";
import { nameOfPeriods } from "../model/complex";
import type { Outline } from "./outline";
import type { Quantity, Rule } from "./plan";

const inFull = (value: number): string => value.toLocaleString("en-US", { maximumSignificantDigits: 15 });

export const conditionOf = (
  { threshold, investIf }: Pick<Rule, "threshold" | "investIf">,
  unit: string,
): string => `${investIf === "above" ? "exceeds" : "is at most"} ${inFull(threshold)}${unit}`;

export function inWords(
  source: Outline,
  { kind, location, attribute, through, forecast }: Quantity,
): { subject: string; unit: string } {
  const { complex, metalUnits, mines } = source;
  if (complex.priceNames.includes(attribute))
    return { subject: `${attribute} in ${nameOfPeriods(complex, through)}`, unit: "" };
  const metal = metalUnits.get(attribute);
  const unit = attribute === "tonnes" ? " t" : metal ? ` ${metal}` : "";
  if (forecast) {
    const terms = forecast.weights.flatMap((weight, period) =>
      weight === 0 ? [] : `${inFull(weight)} times that mined in ${nameOfPeriods(complex, period + 1)}`,
    );
    const formula = [inFull(forecast.intercept) + unit, ...terms].join(", plus ");
    return {
      subject: `the forecast of the ${attribute} still to be mined at "${location}" (${formula})`,
      unit,
    };
  }
  if (kind === "latest")
    return { subject: `the stock on "${location}" at the end of ${nameOfPeriods(complex, through)}`, unit };
  const verb = mines.some(({ name }) => name === location) ? "mined at" : "fed to";
  return {
    subject: `the ${attribute === "tonnes" ? "tonnage" : attribute} ${verb} "${location}" in ${nameOfPeriods(complex, 1, through)}`,
    unit,
  };
}

/** `period` counts from 1. */
export function sentenceOf(
  source: Outline,
  action: string,
  period: number,
  { quantity, threshold, investIf }: Pick<Rule, "quantity" | "threshold" | "investIf">,
): string {
  const deed = `${action} in ${nameOfPeriods(source.complex, period)}`;
  const order = deed[0].toUpperCase() + deed.slice(1);
  if (!quantity)
    return `${investIf === "always" ? order : `Do not ${deed}`}: nothing known by then tells the scenarios apart.`;
  const { subject, unit } = inWords(source, quantity);
  return `${order} if ${subject} ${conditionOf({ threshold, investIf }, unit)}.`;
}

/** One side of a fork, such as "no crusher in year 4". */
export const nameOfTurn = (complex: Complex, investment: string, period: number, invests: boolean): string =>
  `${invests ? "" : "no "}${investment} in ${nameOfPeriods(complex, period)}`;
