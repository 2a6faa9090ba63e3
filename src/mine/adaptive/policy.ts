/** When to buy one investment, as a problem of optimal stopping. It knows tables of numbers, and nothing of mines. */

import { roundedBetween } from "../../core/branching/rule";
import { ruleInvests } from "../../plan/follow";
import { sum } from "../../support/statistics";

/** A period in which the investment may be bought. Every list is by scenario. */
export interface Chance {
  period: number;
  /** What buying now gains over never buying. */
  gains: number[];
  /** What is known by now. */
  readings: Reading[];
  /** Signals that were found before a fork, among more scenarios than are left. They need no second proof. */
  proven?: Signal[];
}

export interface Reading {
  values: number[];
  /** Else it reads the rock. */
  isPrice?: boolean;
  /** The side on which a rule may buy, if only one makes sense. */
  only?: "above";
}

/** A reading that a rule may use, by its position, and the side on which the gains are higher. */
export interface Signal {
  reading: number;
  investIf: "above" | "below";
}

export interface Cut extends Signal {
  threshold: number;
}

/** By chance: what becomes of the scenarios that have not bought yet. */
export type Policy = (Cut | "buy" | "wait")[];

export interface PolicyLimits {
  /** The fewest scenarios on each side of a fork. */
  fewest: number;
  /** What a fork must add to the mean over all scenarios, to be worth a branch of its own. */
  leastGain: number;
}

const MOST_PASSES = 5;

export const isCut = (step: Policy[number]): step is Cut => typeof step === "object";

const buys = (step: Policy[number], { readings }: Chance, scenario: number): boolean =>
  isCut(step) ? ruleInvests(step, readings[step.reading].values[scenario]) : step === "buy";

/** The position of the chance at which a scenario buys, from `first` on; the number of chances for never. */
export function purchaseOf(policy: Policy, chances: Chance[], scenario: number, first = 0): number {
  let position = first;
  while (position < chances.length && !buys(policy[position], chances[position], scenario)) position++;
  return position;
}

export const gainOf = (policy: Policy, chances: Chance[], scenario: number, first = 0): number =>
  chances[purchaseOf(policy, chances, scenario, first)]?.gains[scenario] ?? 0;

/** The threshold on `values` at which those who buy gain most in all. Null if none leaves `fewest` on each side. */
export function bestThreshold(
  values: number[],
  gains: number[],
  investIf: Signal["investIf"],
  fewest: number,
): { threshold: number; total: number } | null {
  const sign = investIf === "above" ? -1 : 1;
  const order = [...values.keys()].sort((a, b) => sign * (values[a] - values[b]));
  let best: { count: number; total: number } | null = null;
  for (let count = 1, total = 0; count <= order.length - fewest; count++) {
    total += gains[order[count - 1]];
    const [last, next] = [values[order[count - 1]], values[order[count]]];
    // Sums that are equal on paper differ by rounding, and no rule may rest on that.
    const isApart = Math.abs(last - next) > 1e-9 * Math.abs(last);
    if (count >= fewest && isApart && (!best || total > best.total)) best = { count, total };
  }
  if (!best) return null;
  const edges = [values[order[best.count - 1]], values[order[best.count]]];
  return { threshold: roundedBetween(Math.min(...edges), Math.max(...edges)), total: best.total };
}

/**
 * Goes backward through the chances, as in pricing an American option, and gives each the rule that earns most
 * against waiting under the later ones. Further passes fit each rule to only the scenarios that reach it.
 */
export function fitPolicy(
  chances: Chance[],
  signals: Signal[][],
  scenarios: number[],
  { fewest, leastGain }: PolicyLimits,
): Policy {
  const policy: Policy = chances.map(() => "wait");
  const reaching = (position: number): number[] =>
    scenarios.filter((scenario) => purchaseOf(policy, chances, scenario) >= position);
  const bestStep = (position: number): Policy[number] => {
    const { gains, readings } = chances[position];
    const waiting = reaching(position);
    const overWaiting = waiting.map((own) => gains[own] - gainOf(policy, chances, own, position + 1));
    let step: Policy[number] = sum(overWaiting) > 0 ? "buy" : "wait";
    let toBeat = Math.max(0, sum(overWaiting)) + leastGain * scenarios.length;
    for (const signal of signals[position]) {
      const values = waiting.map((own) => readings[signal.reading].values[own]);
      const found = bestThreshold(values, overWaiting, signal.investIf, fewest);
      if (!found || found.total <= toBeat * (1 + 1e-9)) continue;
      [step, toBeat] = [{ ...signal, threshold: found.threshold }, found.total];
    }
    return step;
  };
  for (let pass = 0, before = ""; pass < MOST_PASSES && before !== JSON.stringify(policy); pass++) {
    before = JSON.stringify(policy);
    for (let position = chances.length - 1; position >= 0; position--) policy[position] = bestStep(position);
  }
  // If the passes did not settle, an earlier rule may have left a later one too few scenarios.
  for (const position of chances.keys()) policy[position] = bestStep(position);
  return policy;
}

/** The best year for all, or never. */
export const fixedPolicy = (chances: Chance[], scenarios: number[]): Policy =>
  fitPolicy(
    chances,
    chances.map(() => []),
    scenarios,
    { fewest: 1, leastGain: 0 },
  );
