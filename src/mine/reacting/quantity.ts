/** The core's quantities, a campaign's samples, and equivalent prices, which let one rule read several prices. */

import type { Case } from "../../case/case";
import type { Future } from "../../case/prices";
import { observe } from "../../core/branching/rule";
import type { Accounts } from "../../core/ledger/ledger";
import { type Complex, nameOfPeriods } from "../../core/model/complex";
import type { Quantity, Rule } from "../../core/plan/plan";
import { conditionOf, inWords, sentenceOf } from "../../core/plan/sentence";
import { nameOfSum, sampledGrade, samplesInWords } from "../drilling/samples";
import "./format";

export const isPrice = ({ priceNames }: Complex, { kind, attribute }: Quantity): boolean =>
  kind === "latest" && priceNames.includes(attribute);

/** The value of a price, or of an equivalent price, on the path `prices[period][price]`. */
export function priceIn(
  { priceNames }: Complex,
  prices: number[][],
  { attribute, plus, through }: Quantity,
): number {
  const known = prices[through - 1];
  let total = known[priceNames.indexOf(attribute)];
  for (const name in plus) total += plus[name] * known[priceNames.indexOf(name)];
  return total;
}

/** The value of any quantity. Accounts are kept only as far as it may read, so it cannot see past its fork. */
export function measure(
  source: Case,
  quantity: Quantity,
  { realization, prices }: Future,
  accountsThrough: (count: number) => Accounts,
): number {
  const { complex } = source;
  if (quantity.samples) return sampledGrade(source, quantity, quantity.samples, realization);
  return isPrice(complex, quantity)
    ? priceIn(complex, prices, quantity)
    : observe(complex, accountsThrough(quantity.through), quantity);
}

/** Such as "copperPrice + 67 × goldPrice". */
export const nameOfPrice = ({ attribute, plus }: Quantity): string => nameOfSum(attribute, plus);

export function quantityInWords(source: Case, quantity: Quantity): { subject: string; unit: string } {
  if (quantity.samples) return samplesInWords(source, quantity, quantity.samples);
  return quantity.plus
    ? { subject: `${nameOfPrice(quantity)} in ${nameOfPeriods(source.complex, quantity.through)}`, unit: "" }
    : inWords(source, quantity);
}

/** `period` counts from 1. */
export function ruleInWords(
  source: Case,
  action: string,
  period: number,
  test: Pick<Rule, "quantity" | "threshold" | "investIf">,
): string {
  if (!test.quantity?.plus && !test.quantity?.samples) return sentenceOf(source, action, period, test);
  const order = `${action[0].toUpperCase()}${action.slice(1)} in ${nameOfPeriods(source.complex, period)}`;
  const { subject, unit } = quantityInWords(source, test.quantity);
  return `${order} if ${subject} ${conditionOf(test, unit)}.`;
}

/** Rounding a threshold may send this share of the futures to its other side. */
const MOVED_BY_ROUNDING = 0.005;

/** A threshold with as few digits as some values allow. Between thousands of them it would have seven. */
export function readable(threshold: number, values: ArrayLike<number>): number {
  const all = Array.from(values);
  for (let digits = 3; digits < 8; digits++) {
    const rounded = Number(threshold.toPrecision(digits));
    const moved = all.filter((value) => value > rounded !== value > threshold);
    if (moved.length < MOVED_BY_ROUNDING * all.length) return rounded;
  }
  return threshold;
}
