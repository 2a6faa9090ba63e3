/** What the adaptive method tried, for people to read. */

import { nameOfPeriods } from "../../core/model/complex";
import { type Decisions, miningLife, purchasePeriod } from "../../core/model/decisions";
import { nameOfTurn } from "../../core/plan/sentence";
import type { Job } from "../../engine/search/job";
import type { Gain } from "../../support/statistics";
import { formatMoney } from "../../support/wording";
import type { AdaptiveNode } from "./grow";
import { type AdaptiveBranch, pays, type Study } from "./study";

/** One search for forks on one investment. */
export interface ForkTrial {
  /** The branch in which it was made; "all" before any fork. */
  branch: string;
  investment: string;
  /** The periods in which a purchase was scheduled and valued, counted from 1. */
  periods: number[];
  /**
   * - "fork": the plan forks on it.
   * - "too few": there are too few training realizations, or periods, for two branches.
   * - "no news": nothing known before a purchase foretells its gain.
   * - "no gain": something does, but no rule earns more than one decision for all.
   * - "not confirmed": a rule earned more, but not on scenarios left out of its fitting, or not once it was scheduled.
   */
  verdict: "fork" | "too few" | "no news" | "no gain" | "not confirmed";
  /** What the rules add to the objective over the best single year, cross-validated. Null if none was found. */
  crossValidated: Gain | null;
  sentence: string;
}

/** The trials of a case that cannot fork at all. */
export function untried({ source, settings, training }: Job): ForkTrial[] {
  const { complex } = source;
  const { minScenarios } = settings.branching;
  const reason =
    complex.periods.length < 2
      ? "a fork needs a second period"
      : `two branches of ${minScenarios} need ${2 * minScenarios} training realizations, and there are ${training.length}. Add some, or lower minScenarios`;
  return complex.investments
    .filter(({ branching }) => branching)
    .map(({ name }) => ({
      branch: "all",
      investment: name,
      periods: [],
      verdict: "too few",
      crossValidated: null,
      sentence: `No fork on "${name}" was tried: ${reason}.`,
    }));
}

/** `kept` are the nodes of the final tree. */
export function trialOf(
  { source }: Job,
  { turns }: AdaptiveBranch,
  study: Study,
  kept: AdaptiveNode[],
): ForkTrial {
  const { complex, spec } = source;
  const { crossValidated, signals, dates } = study;
  const investment = complex.investments[study.investment].name;
  const branch = turns
    .map((turn) => nameOfTurn(complex, turn.option.name, turn.period + 1, turn.takes))
    .join(", ");
  const isKept = kept.some(
    (node) =>
      node.fork?.option.investment === study.investment &&
      turns.every((turn, depth) => node.turns[depth] === turn),
  );
  const hasNews = signals.some((found) => found.length > 0);
  const verdict =
    pays(study) && isKept ? "fork" : crossValidated ? "not confirmed" : hasNews ? "no gain" : "no news";
  const money = (amount: number): string => formatMoney(amount, spec.currency);
  const { mean = 0, low = null, high = null } = crossValidated ?? {};
  const figure =
    money(mean) + (low === null || high === null ? "" : ` (95% interval ${money(low)} to ${money(high)})`);
  const outcome = {
    fork: `Cross-validated, deciding by rule gains ${figure} over the best single decision.`,
    "not confirmed": pays(study)
      ? "A rule promised a gain, but its branches did no better once they were scheduled in full."
      : `A rule seemed to gain, but cross-validated it changes the objective by ${figure}.`,
    "no gain":
      "What is known beforehand foretells its gain, but no rule earns more than one decision for all.",
    "no news": "Nothing known beforehand foretells its gain better than chance would.",
  }[verdict];
  const periods = dates.map(({ period }) => period + 1);
  const [unit] = nameOfPeriods(complex, Math.max(...periods)).split(" ");
  const when = `${unit}${periods.length > 1 ? "s" : ""} ${periods
    .map((period) => nameOfPeriods(complex, period).split(" ")[1])
    .join(", ")
    .replace(/, (?=\d+$)/, " and ")}`;
  const sentence = `Tried "${investment}" in ${when}, and never${branch && `, after ${branch}`}. ${outcome}`;
  return { branch: branch || "all", investment, periods, verdict, crossValidated, sentence };
}

/** The trials of a plan whose tree was made anew, with other options beside purchases. `paths` are its branches. */
export function trialsUnder(job: Job, trials: ForkTrial[], paths: Decisions[]): ForkTrial[] {
  const { complex } = job.source;
  return trials
    .filter(({ branch }) => branch === "all")
    .map((trial): ForkTrial => {
      const index = complex.investments.findIndex(({ name }) => name === trial.investment);
      const bought = paths.map((decisions) => purchasePeriod(complex, decisions, index));
      // A branch that has closed by then has not passed the purchase over.
      const forks = bought.some(
        (period) =>
          period !== null &&
          paths.some((other, path) => bought[path] !== period && miningLife(complex, other.period) > period),
      );
      if (forks)
        return {
          ...trial,
          verdict: "fork",
          sentence: `Whether and when "${trial.investment}" is bought depends on the branch.`,
        };
      const sentence = `A rule for buying "${trial.investment}" paid alone, but not beside the other options.`;
      return trial.verdict === "fork" ? { ...trial, verdict: "not confirmed", sentence } : trial;
    });
}
