/** A rule at a fork: a threshold on one quantity that is known by then, fitted to the votes. */

import type { Accounts } from "../ledger/ledger";
import { mean, sum } from "../math/lists";
import { pow } from "../math/pow";
import { type Complex, TONNES, yearsSlot } from "../model/complex";
import type { Outline } from "../plan/outline";
import type { Quantity, Rule } from "../plan/plan";
import { sentenceOf } from "../plan/sentence";
import { bestThresholds, SAME_VALUE } from "./best-threshold";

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

/** The value of a quantity in one scenario. */
export function observe(
  { sites }: Complex,
  ledger: Accounts,
  { kind, location, attribute, through, forecast }: Quantity,
): number {
  const site = sites.findIndex(({ name }) => name === location);
  const slot = sites[site].slotNames.indexOf(attribute);
  const values = ledger.periods.slice(0, through).map(({ slots }) => slots[site][slot]);
  if (forecast)
    return forecast.intercept + sum(values.map((value, period) => forecast.weights[period] * value));
  return kind === "total" ? sum(values) : values[through - 1];
}

export function ruleInvests(
  { investIf, threshold }: Pick<Rule, "investIf" | "threshold">,
  observed: number,
): boolean {
  return investIf === "above"
    ? observed > threshold
    : investIf === "below"
      ? observed <= threshold
      : investIf === "always";
}

function correlation(values: number[], votes: boolean[]): number {
  const [centre, share] = [mean(values), mean(votes.map(Number))];
  const spread = Math.sqrt(sum(values.map((value) => pow(value - centre, 2))));
  if (spread <= SAME_VALUE * Math.abs(centre) || share === 0 || share === 1) return 0;
  return sum(values.map((value, index) => (value - centre) * (Number(votes[index]) - share))) / spread;
}

/** The quantity most correlated with the votes, cut where the fewest disagree. Choosing the quantity by that count too would overfit. */
function fitSplit(observed: number[][], votes: boolean[]): Split {
  const strengths = observed.map((values) => correlation(values, votes));
  const candidate = strengths.reduce(
    (best, strength, index) =>
      Math.abs(strength) > Math.abs(strengths[best]) * (1 + SAME_VALUE) ? index : best,
    0,
  );
  const investIf = strengths[candidate] > 0 ? "above" : "below";
  const gains = votes.map((vote) => (vote ? 1 : -1));
  const { thresholds } = bestThresholds(strengths[candidate] ? observed[candidate] : [], gains, investIf, 1);
  if (thresholds.length === 0)
    return { candidate: -1, threshold: 0, investIf: mean(votes.map(Number)) > 0.5 ? "always" : "never" };
  return { candidate, investIf, threshold: thresholds.sort((a, b) => a - b)[(thresholds.length - 1) >> 1] };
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

/**
 * Fits the rule of a fork in `period` (counted from 1). `ledgers` hold the periods before it and no others.
 * Agreement is cross-validated: each vote is predicted by a rule whose quantity and threshold were chosen without it.
 */
export function fitRule(
  source: Outline,
  action: string,
  period: number,
  ledgers: Accounts[],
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
    sentence: sentenceOf(source, action, period, test),
    ...agreementOf(test, hits, votes),
  };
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
