/** Whether a policy has found something, or has only been fitted to noise. */

import { bestOf, mean, sum } from "../../core/math/lists";
import type { Random } from "../../core/math/random";
import { type Gain, pairedGain } from "../../support/statistics";
import {
  type DecisionDate,
  fitPolicy,
  gainOf,
  isThresholdRule,
  type Policy,
  type PolicyLimits,
  type Reading,
  type Signal,
  singleDatePolicy,
} from "./policy";

/** The significance level: how often pure noise may be taken for a signal, over all years and quantities together. */
const SIGNIFICANCE = 0.02;
/** The bar for `mayForetellGain`, in standard deviations of the correlation that noise alone gives. */
const LENIENT_DEVIATIONS = 2.3;
/** Permutations in the test: enough for ten of them to lie beyond the significance level. */
const SHUFFLES = 500;
/** Cross-validation is repeated with other folds, since one division of a few dozen orebodies is a matter of luck. */
const [FOLDS, REPEATS] = [10, 3];
/** Values that differ by less than this differ only by rounding, and count as tied. */
const ROUNDING = 1e-9;

export interface Learnt {
  policy: Policy;
  /** By date: the readings that foretell its gain. */
  signals: Signal[][];
  /**
   * Over the best single year, on scenarios that took no part in choosing the rules. Null if the policy has
   * no fork.
   */
  crossValidated: Gain | null;
}

export function shuffled<Item>(items: Item[], random: Random): Item[] {
  const order = [...items];
  for (let last = order.length - 1; last > 0; last--) {
    const other = random.below(last + 1);
    [order[last], order[other]] = [order[other], order[last]];
  }
  return order;
}

function unitLength(values: number[]): number[] {
  const length = Math.sqrt(sum(values.map((value) => value * value)));
  return values.map((value) => value / length || 0);
}

/** Ranks, centred and scaled so that the sum of the products of two lists is Spearman's correlation. */
function scores(values: number[]): number[] {
  const order = [...values.keys()].sort((a, b) => values[a] - values[b]);
  const ranks = values.map(() => 0);
  for (let first = 0, end = 1; first < order.length; first = end++) {
    const value = values[order[first]];
    while (values[order[end]] - value <= ROUNDING * Math.abs(value)) end++;
    for (const tied of order.slice(first, end)) ranks[tied] = (first + end - order.length) / 2;
  }
  return unitLength(ranks);
}

/**
 * Gains are scored by rank and by amount. Ranks resist an outlier, but where the gains fall into a few
 * levels they give the noise within each level as much weight as the step between levels.
 */
function gainScores(gains: number[]): number[][] {
  const [ranks, centre] = [scores(gains), mean(gains)];
  return ranks.some(Boolean) ? [ranks, unitLength(gains.map((gain) => gain - centre))] : [ranks];
}

/** The scores of each date's gains and readings among some scenarios. */
const scoresOf = (
  dates: DecisionDate[],
  scenarios: number[],
): { gains: number[][]; readings: number[][] }[] =>
  dates.map(({ gains, readings }) => ({
    gains: gainScores(scenarios.map((scenario) => gains[scenario])),
    readings: readings.map(({ values }) => scores(scenarios.map((scenario) => values[scenario]))),
  }));

function correlation(reading: number[], gains: number[]): number {
  let total = 0;
  for (let scenario = 0; scenario < reading.length; scenario++) total += reading[scenario] * gains[scenario];
  return total;
}

/** The correlation that is furthest from zero, over the ways of scoring the gains. */
const strengthOf = (reading: number[], gains: number[][]): number =>
  bestOf(
    gains.map((scored) => correlation(reading, scored)),
    Math.abs,
  );

const kindOf = ({ isPrice }: Reading): number => (isPrice ? 1 : 0);

/** The correlations that a signal must exceed: for readings of the rock, and for prices. */
type Levels = [number, number];

/**
 * A permutation test: the correlation that the strongest reading of each kind seldom reaches when the gains are shuffled.
 * Many price paths may share a few orebodies, so readings of the rock correlate by accident far more often than prices.
 */
function noiseLevels(dates: DecisionDate[], groups: number[][], random: Random): Levels {
  const scored = scoresOf(dates, groups.flat()).map(({ gains, readings }, position) => ({
    gains,
    readings: readings.flatMap((values, reading) =>
      values.some(Boolean) ? { values, kind: kindOf(dates[position].readings[reading]) } : [],
    ),
  }));
  let next = 0;
  const positions = groups.map((group) => group.map(() => next++));
  const strongest = Array.from({ length: SHUFFLES }, () => {
    const order = shuffled(positions, random).flatMap((group) => shuffled(group, random));
    const most = [0, 0];
    for (const { gains, readings } of scored) {
      const permuted = gains.map((scored) => order.map((scenario) => scored[scenario]));
      for (const { values, kind } of readings)
        most[kind] = Math.max(most[kind], Math.abs(strengthOf(values, permuted)));
    }
    return most;
  });
  const kinds = new Set(scored.flatMap(({ readings }) => readings.map(({ kind }) => kind))).size || 1;
  const rank = Math.floor((SIGNIFICANCE / kinds) * SHUFFLES) - 1;
  const levelOf = (kind: number): number => strongest.map((most) => most[kind]).sort((a, b) => b - a)[rank];
  return [levelOf(0), levelOf(1)];
}

/** By date: the readings that foretell its gain more strongly than noise does, the strongest first. */
const signalsOf = (dates: DecisionDate[], scenarios: number[], levels: Levels): Signal[][] =>
  scoresOf(dates, scenarios).map(({ gains, readings }, position) => {
    const { readings: given, proven = [] } = dates[position];
    const strengths = readings.map((reading) => strengthOf(reading, gains));
    const found = [...strengths.keys()]
      .filter((reading) => {
        const strength = given[reading].only ? strengths[reading] : Math.abs(strengths[reading]);
        return strength > levels[kindOf(given[reading])] + ROUNDING;
      })
      .sort((a, b) => Math.abs(strengths[b]) - Math.abs(strengths[a]))
      .map((reading): Signal => ({ reading, investIf: strengths[reading] > 0 ? "above" : "below" }));
    return [
      ...proven,
      ...found.filter(({ reading }) => !proven.some((signal) => signal.reading === reading)),
    ];
  });

/** By date: the readings that foretell its gain among all the scenarios. Those of a group share an orebody. */
export const findSignals = (dates: DecisionDate[], groups: number[][], random: Random): Signal[][] =>
  signalsOf(dates, groups.flat(), noiseLevels(dates, groups, random));

/** A quick and lenient test, to tell whether a year is worth scheduling. */
export function mayForetellGain({ gains, readings }: Pick<DecisionDate, "gains" | "readings">): boolean {
  const scored = scores(gains);
  const level = LENIENT_DEVIATIONS / Math.sqrt(gains.length - 1);
  return readings.some(({ values }) => Math.abs(correlation(scores(values), scored)) > level);
}

/**
 * Fits a policy on the readings that foretell the gain, and cross-validates all of that: quantities, years and thresholds.
 * The scenarios of a group share an orebody, so they are shuffled and left out together.
 */
export function learnPolicy(
  dates: DecisionDate[],
  groups: number[][],
  limits: PolicyLimits,
  random: Random,
): Learnt {
  const scenarios = groups.flat();
  const levels = noiseLevels(dates, groups, random);
  const signals = signalsOf(dates, scenarios, levels);
  const policy = fitPolicy(dates, signals, scenarios, limits);
  if (!policy.some(isThresholdRule)) return { policy, signals, crossValidated: null };

  // The baseline year is chosen once, on all scenarios. Chosen in each fold, a near tie would go against
  // those left out,
  // and the rules would seem to gain by it.
  const single = singleDatePolicy(dates, scenarios);
  const [forked, unforked] = [0, 1].map(() => groups.map((): number[] => []));
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    const order = shuffled([...groups.keys()], random);
    for (let fold = 0; fold < Math.min(FOLDS, groups.length); fold++) {
      const seen = order.flatMap((group, position) => (position % FOLDS === fold ? [] : groups[group]));
      const fewest = Math.max(1, Math.floor((limits.fewest * seen.length) / scenarios.length));
      const fitted = fitPolicy(dates, signalsOf(dates, seen, levels), seen, { ...limits, fewest });
      for (const group of order.filter((_, position) => position % FOLDS === fold))
        for (const unseen of groups[group]) {
          forked[group].push(gainOf(fitted, dates, unseen));
          unforked[group].push(gainOf(single, dates, unseen));
        }
    }
  }
  return { policy, signals, crossValidated: pairedGain(unforked.map(mean), forked.map(mean)) };
}
