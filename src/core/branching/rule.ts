/** A rule at a fork: a threshold on one quantity that is known by then, fitted to the votes. */

import type { Case } from "../../case/case";
import { metalUnitOf } from "../../case/orebody";
import type { Ledger } from "../../mine/ledger";
import { observe, ruleInvests } from "../../plan/follow";
import { nameOfPeriods } from "../../plan/tree";
import { mean, sum } from "../../support/statistics";
import { pow } from "../math/pow";
import { type Complex, TONNES, yearsSlot } from "../model/complex";
import type { Quantity, Rule } from "./plan";

type Split = Pick<Rule, "threshold" | "investIf"> & { candidate: number };

/** A rule counts as better than chance if guessing would agree as often less than this share of the time. */
const SIGNIFICANCE = 0.05;

/** What a planner has measured by the end of a period: what was mined and treated, stocks, and prices. */
export function measurable(complex: Complex, through: number): Quantity[] {
  const quantity = (kind: Quantity["kind"], site: number, slot: number): Quantity => {
    const { name, slotNames } = complex.sites[site];
    return { kind, location: name, attribute: slotNames[slot], through };
  };
  return [
    ...complex.sites.flatMap(({ kind, capacity }, site) => {
      if (kind === "stockpile") return [quantity("latest", site, TONNES)];
      const isWatched = kind === "mine" || (kind === "processor" && capacity >= 0);
      return isWatched ? complex.primaries.map((_, primary) => quantity("total", site, primary)) : [];
    }),
    ...complex.priceNames.map((_, price) => quantity("latest", 0, yearsSlot(complex) + 1 + price)),
  ];
}

function correlation(values: number[], votes: boolean[]): number {
  const [centre, share] = [mean(values), mean(votes.map(Number))];
  const spread = Math.sqrt(sum(values.map((value) => pow(value - centre, 2))));
  // A quantity that is the same in every scenario still differs by rounding.
  if (spread <= 1e-9 * Math.abs(centre) || share === 0 || share === 1) return 0;
  return sum(values.map((value, index) => (value - centre) * (Number(votes[index]) - share))) / spread;
}

/** The quantity most correlated with the votes, cut where the fewest disagree. Choosing by disagreements alone overfits more. */
function fitSplit(observed: number[][], votes: boolean[]): Split {
  const strengths = observed.map((values) => correlation(values, votes));
  const candidate = strengths.reduce(
    (best, strength, index) => (Math.abs(strength) > Math.abs(strengths[best]) * (1 + 1e-9) ? index : best),
    0,
  );
  if (!strengths[candidate])
    return { candidate: -1, threshold: 0, investIf: mean(votes.map(Number)) > 0.5 ? "always" : "never" };
  const values = observed[candidate];
  const investIf = strengths[candidate] > 0 ? "above" : "below";
  const sorted = [...new Set(values)].sort((a, b) => a - b);
  const cuts = sorted.slice(1).map((value, index) => roundedBetween(sorted[index], value));
  const agreeing = cuts.map(
    (threshold) =>
      values.filter((value, index) => ruleInvests({ investIf, threshold }, value) === votes[index]).length,
  );
  const best = cuts.filter((_, index) => agreeing[index] === Math.max(...agreeing));
  return { candidate, investIf, threshold: best[(best.length - 1) >> 1] };
}

/** A number near the middle of two others, with few enough digits to be printed exactly. */
export function roundedBetween(low: number, high: number): number {
  const middle = (low + high) / 2;
  for (let digits = 3; digits < 16; digits++) {
    const rounded = Number(middle.toPrecision(digits));
    if (Math.abs(rounded - middle) < (high - low) / 10) return rounded;
  }
  return middle;
}

/** The chance of at least `hits` in `count` tries. */
function binomialTail(hits: number, count: number, chance: number): number {
  let [logTerm, tail] = [count * Math.log(chance), 0];
  for (let found = count; found >= hits; found--) {
    tail += Math.exp(logTerm);
    logTerm += Math.log((found / (count - found + 1)) * ((1 - chance) / chance));
  }
  return tail;
}

const inFull = (value: number): string => value.toLocaleString("en-US", { maximumSignificantDigits: 15 });

export const conditionOf = (
  { threshold, investIf }: Pick<Rule, "threshold" | "investIf">,
  unit: string,
): string => `${investIf === "above" ? "exceeds" : "is at most"} ${inFull(threshold)}${unit}`;

export function inWords(
  source: Case,
  { kind, location, attribute, through, forecast }: Quantity,
): { subject: string; unit: string } {
  const { complex, spec } = source;
  if (complex.priceNames.includes(attribute))
    return { subject: `${attribute} in ${nameOfPeriods(complex, through)}`, unit: "" };
  const grade = spec.mines.map(({ grades }) => grades[attribute]).find((given) => given?.unit);
  const unit = attribute === "tonnes" ? " t" : grade ? ` ${metalUnitOf(grade)}` : "";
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
  const verb = spec.mines.some(({ name }) => name === location) ? "mined at" : "fed to";
  return {
    subject: `the ${attribute === "tonnes" ? "tonnage" : attribute} ${verb} "${location}" in ${nameOfPeriods(complex, 1, through)}`,
    unit,
  };
}

/**
 * Fits the rule of a fork in `period` (counted from 1). `ledgers` hold the periods before it and no others.
 * Agreement is cross-validated: each vote is predicted by a rule whose quantity and threshold were chosen without it.
 */
export function fitRule(
  source: Case,
  investment: string,
  period: number,
  ledgers: Ledger[],
  votes: boolean[],
): Rule {
  const { complex } = source;
  const candidates = measurable(complex, period - 1);
  const observed = candidates.map((quantity) => ledgers.map((ledger) => observe(complex, ledger, quantity)));
  const hits = votes.filter((vote, left) => {
    const split = fitSplit(
      observed.map((values) => values.toSpliced(left, 1)),
      votes.toSpliced(left, 1),
    );
    return ruleInvests(split, observed[split.candidate]?.[left] ?? 0) === vote;
  }).length;
  const { candidate, investIf, threshold } = fitSplit(observed, votes);
  const test = { quantity: candidates[candidate] ?? null, threshold, investIf };
  return {
    ...test,
    sentence: sentenceOf(source, investment, period, test),
    ...agreementOf(test, hits, votes),
  };
}

/** A rule in words. `period` counts from 1. */
export function sentenceOf(
  source: Case,
  investment: string,
  period: number,
  { quantity, threshold, investIf }: Pick<Rule, "quantity" | "threshold" | "investIf">,
): string {
  const purchase = `"${investment}" in ${nameOfPeriods(source.complex, period)}`;
  if (!quantity)
    return `${investIf === "always" ? "Buy" : "Do not buy"} ${purchase}: nothing known by then tells the scenarios apart.`;
  const { subject, unit } = inWords(source, quantity);
  return `Buy ${purchase} if ${subject} ${conditionOf({ threshold, investIf }, unit)}.`;
}

/** How a rule compares with guessing, if it predicted `hits` of the votes when each was left out. */
export function agreementOf(
  { quantity }: Pick<Rule, "quantity">,
  hits: number,
  votes: boolean[],
): Pick<Rule, "agreement" | "chance" | "betterThanChance"> {
  const share = mean(votes.map(Number)) || 0;
  const chance = Math.max(share, 1 - share);
  return {
    agreement: quantity && votes.length > 0 ? hits / votes.length : chance,
    chance,
    betterThanChance: quantity !== null && binomialTail(hits, votes.length, chance) < SIGNIFICANCE,
  };
}
