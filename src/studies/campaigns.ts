/** What each drilling campaign is worth, whether to drill it, and which decisions it changes. */

import type { Case } from "../case/case";
import { type Campaign, resultsKnownIn } from "../case/drilling";
import { sum } from "../core/math/lists";
import type { Job } from "../engine/search/job";
import type { CampaignTrial } from "../mine/drilling/choose";
import { listOfPeriods } from "../plan/branch-rows";
import { pathsOf, unitsBought } from "../plan/tree";
import type { Gain } from "../support/statistics";
import { formatMoney, measuredOn, percent } from "../support/wording";
import type { Solution } from "./solution";

/** The advice on one drilling campaign. */
export interface CampaignWorth {
  campaign: string;
  mine: string;
  cost: number;
  /**
   * - "drill": the plan buys it.
   * - "too dear": a rule on its samples gains, but less than it costs.
   * - "not needed": it pays alone, but not beside the plan's other options.
   * - "not confirmed": a rule gains, but not on orebodies left out of its fitting.
   * - "no gain": its samples foretell the ground, but would change no decision.
   * - "no news": its samples foretell nothing better than chance would.
   * - "not tried": there are too few realizations, its results come too late, or the search was interrupted.
   */
  verdict: "drill" | "too dear" | "not needed" | "not confirmed" | "no gain" | "no news" | "not tried";
  /** When the plan buys it, counted from 1. There are several if that depends on the branch. */
  periods: number[];
  /** The chance that it is bought. */
  probability: number;
  /**
   * The NPV that the best plan with it gains over the best without it, after its cost: in the outlook, or else held
   * out, or else in training. Null if no rule was found that reads it.
   */
  gain: Gain | null;
  /**
   * The most that its samples add to the objective before their cost, on the schedules that were tried. It is
   * measured in training, so it errs high. Null if it was not tried.
   */
  atMost: number | null;
  /** The rules of the plan that read it. */
  changes: string[];
  sentence: string;
}

/** Why a campaign could not be tried, if it could not. */
function obstacleTo({ source, settings, interrupted }: Job, campaign: Campaign): string | undefined {
  const { complex, training } = source;
  const { minScenarios } = settings.branching;
  if (resultsKnownIn(complex, campaign, 0) === complex.periods.length)
    return "its results would come only after the last period has begun";
  if (training.length < 2 * minScenarios)
    return `two branches of ${minScenarios} need ${2 * minScenarios} training realizations, and there are ${training.length}. Add some, or lower minScenarios`;
  return interrupted ? "the search was interrupted" : undefined;
}

function verdictOf({ isTelling, best }: CampaignTrial): CampaignWorth["verdict"] {
  if (!best) return isTelling ? "no gain" : "no news";
  return best.gain <= 0 ? "not confirmed" : best.gain <= best.cost ? "too dear" : "not needed";
}

const REASONS: Partial<Record<CampaignWorth["verdict"], string>> = {
  "too dear": "a rule on its samples gains less than they cost",
  "not needed": "it adds too little beside the plan's other options",
  "not confirmed": "a rule on its samples gained only on the orebodies that it was fitted to",
  "no gain": "its samples foretell the ground, but no rule on them would pay even if they were free",
  "no news": "its samples foretell the ground that might be mined no better than chance would",
};

function sentenceOf(source: Case, worth: Omit<CampaignWorth, "sentence">, where: string): string {
  const { campaign, cost, verdict, periods, probability, gain, atMost, changes } = worth;
  const money = (amount: number): string => formatMoney(amount, source.spec.currency);
  const interval =
    gain && gain.low !== null && gain.high !== null
      ? ` (95% interval ${money(gain.low)} to ${money(gain.high)})`
      : "";
  const net = gain ? ` the NPV by ${money(gain.mean)} ${where}${interval}.` : "";
  if (verdict !== "drill")
    return (
      `Do not drill "${campaign}": ${REASONS[verdict]}. On the schedules that were tried it is worth ${money(atMost ?? 0)} at most, ` +
      `and it costs ${money(cost)}.${net && ` After that cost, its best rule would change${net}`}`
    );
  const when = listOfPeriods(source.complex, periods);
  const isSure = periods.length === 1 && percent(probability) === "100%";
  return (
    `Drill "${campaign}" in ${when}${isSure ? "" : `, on the branches that call for it (${percent(probability)} chance)`}. ` +
    `After its cost of ${money(cost)}, it changes${net} It decides this: ${changes.join(" ")}`
  );
}

/** `gainOf` measures a campaign's best tree against the best without it. */
export function adviceOnDrilling(
  job: Job,
  { training, heldOut, forks, plan }: Solution,
  trials: CampaignTrial[] | undefined,
  gainOf: (campaign: number) => Gain | null,
): CampaignWorth[] {
  const { source } = job;
  const { branches } = training.outlook ?? heldOut ?? training;
  const where = measuredOn({ outlook: training.outlook, heldOut });
  const paths = pathsOf(source.complex, plan);
  return (source.complex.campaigns ?? []).map((campaign, index) => {
    const { name, cost, mine } = campaign;
    const bought = paths.map(({ periods }) => periods.find((entry) => unitsBought(entry, name) > 0)?.period);
    const periods = [...new Set(bought.flatMap((period) => period ?? []))].sort((a, b) => a - b);
    const known = {
      campaign: name,
      mine: source.mines[mine].name,
      cost,
      periods,
      probability: sum(branches.map(({ probability }, path) => (bought[path] ? probability : 0))),
      changes: forks.flatMap(({ rule }) => (rule.quantity?.samples?.campaign === name ? rule.sentence : [])),
    };
    const obstacle = periods.length === 0 && obstacleTo(job, campaign);
    if (obstacle)
      return {
        ...known,
        verdict: "not tried",
        gain: null,
        atMost: null,
        sentence: `"${name}" was not tried: ${obstacle}.`,
      };
    const trial = trials?.[index] ?? { atMost: 0, isTelling: false };
    const verdict = periods.length > 0 ? "drill" : verdictOf(trial);
    const worth = { ...known, verdict, gain: gainOf(index), atMost: trial.atMost };
    return { ...worth, sentence: sentenceOf(source, worth, where) };
  });
}

/** Only the adaptive method drills, so any other says that it has left the campaigns out. */
export const undrilledWarnings = (source: Case, method: string): string[] =>
  source.complex.campaigns && method !== "adaptive"
    ? [
        `The case offers drilling, which the method "${method}" never buys. Use the method "adaptive" to value it.`,
      ]
    : [];
