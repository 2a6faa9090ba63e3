/** When to buy one investment, as a problem of optimal stopping. It knows tables of numbers, and nothing of mines. */

import { bestThresholds, SAME_VALUE } from "../../core/branching/best-threshold";
import { ruleInvests } from "../../core/branching/rule";
import { sum } from "../../core/math/lists";

/** A period in which the investment may be bought. Every list is by scenario. */
export interface DecisionDate {
  period: number;
  /** What buying now gains over never buying. */
  gains: number[];
  /** What is known by now. */
  readings: Reading[];
  /** Signals that were found before a fork, among more scenarios than are left. They are not tested again. */
  proven?: Signal[];
}

export interface Reading {
  values: number[];
  /** True for a price, and false for a measurement of the rock. */
  isPrice?: boolean;
  /** The side on which a rule may buy, if only one makes sense. */
  only?: "above";
}

/** A reading that a rule may use, by its position, and the side on which the gains are higher. */
export interface Signal {
  reading: number;
  investIf: "above" | "below";
}

/** A rule that divides the scenarios: buy if the reading is on one side of the threshold. */
export interface ThresholdRule extends Signal {
  threshold: number;
}

/** By date: what becomes of the scenarios that have not bought yet. */
export type Policy = (ThresholdRule | "buy" | "wait")[];

export interface PolicyLimits {
  /** The fewest scenarios on each side of a fork. */
  fewest: number;
  /** What a fork must add to the mean over all scenarios, to be worth another branch. */
  leastGain: number;
}

/** The rules usually stop changing after two or three passes, but they can also cycle. */
const MOST_PASSES = 5;

export const isThresholdRule = (step: Policy[number]): step is ThresholdRule => typeof step === "object";

const buys = (step: Policy[number], { readings }: DecisionDate, scenario: number): boolean =>
  isThresholdRule(step) ? ruleInvests(step, readings[step.reading].values[scenario]) : step === "buy";

/** The position of the date at which a scenario buys, from `first` on; the number of dates for never. */
export function purchaseOf(policy: Policy, dates: DecisionDate[], scenario: number, first = 0): number {
  let position = first;
  while (position < dates.length && !buys(policy[position], dates[position], scenario)) position++;
  return position;
}

export const gainOf = (policy: Policy, dates: DecisionDate[], scenario: number, first = 0): number =>
  dates[purchaseOf(policy, dates, scenario, first)]?.gains[scenario] ?? 0;

/** The threshold on `values` at which those who buy gain most in all. Null if none leaves `fewest` on each side. */
export function bestThreshold(
  ...given: Parameters<typeof bestThresholds>
): { threshold: number; total: number } | null {
  const { thresholds, total } = bestThresholds(...given);
  return thresholds.length > 0 ? { threshold: thresholds[0], total } : null;
}

/**
 * Goes backward through the dates, as in pricing an American option, and gives each the rule that earns most
 * against waiting under the later ones. Further passes fit each rule to only the scenarios that reach it.
 */
export function fitPolicy(
  dates: DecisionDate[],
  signals: Signal[][],
  scenarios: number[],
  { fewest, leastGain }: PolicyLimits,
): Policy {
  const policy: Policy = dates.map(() => "wait");
  const reaching = (position: number): number[] =>
    scenarios.filter((scenario) => purchaseOf(policy, dates, scenario) >= position);
  const bestStep = (position: number): Policy[number] => {
    const { gains, readings } = dates[position];
    const waiting = reaching(position);
    const overWaiting = waiting.map(
      (scenario) => gains[scenario] - gainOf(policy, dates, scenario, position + 1),
    );
    let step: Policy[number] = sum(overWaiting) > 0 ? "buy" : "wait";
    let toBeat = Math.max(0, sum(overWaiting)) + leastGain * scenarios.length;
    for (const signal of signals[position]) {
      const values = waiting.map((scenario) => readings[signal.reading].values[scenario]);
      const found = bestThreshold(values, overWaiting, signal.investIf, fewest);
      if (!found || found.total <= toBeat * (1 + SAME_VALUE)) continue;
      [step, toBeat] = [{ ...signal, threshold: found.threshold }, found.total];
    }
    return step;
  };
  for (let pass = 0, before = ""; pass < MOST_PASSES && before !== JSON.stringify(policy); pass++) {
    before = JSON.stringify(policy);
    for (let position = dates.length - 1; position >= 0; position--) policy[position] = bestStep(position);
  }
  // If the passes did not settle, an earlier rule may have left a later one too few scenarios.
  for (const position of dates.keys()) policy[position] = bestStep(position);
  return policy;
}

/** The policy without rules: all scenarios buy on the best single date, or never. */
export const singleDatePolicy = (dates: DecisionDate[], scenarios: number[]): Policy =>
  fitPolicy(
    dates,
    dates.map(() => []),
    scenarios,
    { fewest: 1, leastGain: 0 },
  );
