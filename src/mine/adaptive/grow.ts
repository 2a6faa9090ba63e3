/** Grows an adaptive tree: one investment's policy at a time, from the first fork on. */

import { purchaseOption } from "../../core/branching/option";
import type { SearchFork } from "../../core/branching/tree";
import { type Decisions, purchasePeriod } from "../../core/model/decisions";
import type { Tree } from "../../core/model/tree";
import { portionOf, type Stage, stageOf } from "../../core/tasks";
import type { Job } from "../../engine/search/job";
import {
  isThresholdRule,
  type Policy,
  type PolicyLimits,
  purchaseOf,
  type Signal,
  singleDatePolicy,
  type ThresholdRule,
} from "./policy";
import type { Sample } from "./samples";
import { fitBranch } from "./schedules";
import { type AdaptiveBranch, pays, type Study, studyInvestment } from "./study";

/** While the tree grows, a fork has only the signal that it reads. It gets its `rule` once the schedules are final. */
export type AdaptiveNode = Tree<AdaptiveBranch, SearchFork & Signal>;

export interface Growth {
  job: Job;
  /** The plan without forks that the tree must beat. */
  staticPlan: Decisions;
  limits: PolicyLimits;
  /** Called with each study, and the branch that it was made for. */
  record: (branch: AdaptiveBranch, study: Study) => void;
}

/** A branch whose schedule may not suit its samples and purchases from period `staleFrom` on. */
type Growing = AdaptiveBranch & { staleFrom: number };

/** Shares of the progress bar: `studies` and `forks` divide a branch's, and the other three divide a fork's. */
const PROGRESS = { studies: 0.5, forks: 0.5, sharedPeriods: 0.2, buying: 0.3, waiting: 0.5 };

const firstForkOf = ({ policy, dates }: Study): number => dates[policy.findIndex(isThresholdRule)].period;

/** The branch with its purchase of an investment in `period`; the number of periods means never. */
function withPurchase(
  { job: { problem }, staticPlan }: Growth,
  branch: Growing,
  investment: number,
  period: number,
): Growing {
  const before =
    purchasePeriod(problem.complex, branch.decisions, investment) ?? problem.complex.periods.length;
  if (before === period) return branch;
  const decisions = purchaseOption(problem, investment, staticPlan).takeIn(branch.decisions, period);
  return { ...branch, decisions, staleFrom: Math.min(branch.staleFrom, before, period) };
}

/** Schedules a branch anew if that would change any period before `until`. */
async function fitted({ job }: Growth, branch: Growing, until: number, stage: Stage): Promise<Growing> {
  if (branch.staleFrom >= until) return branch;
  const search = await fitBranch(job, { ...branch, firstFree: branch.staleFrom }, stage);
  return { ...branch, decisions: search.decisions[0], search, staleFrom: job.problem.complex.periods.length };
}

/** The period in which a policy buys for all the scenarios that are still waiting. */
const finalPurchase = (policy: Policy, { dates }: Study, never: number): number =>
  dates[policy.indexOf("buy")]?.period ?? never;

/** Studies each investment that a branch may still buy, and forks on the one whose first fork comes soonest. */
export async function growAdaptive(growth: Growth, start: Growing, stage: Stage): Promise<AdaptiveNode> {
  const { job, staticPlan, limits, record } = growth;
  const { complex } = job.problem;
  const never = complex.periods.length;
  const open = [...complex.investments.keys()].filter(
    (index) =>
      Math.max(1, start.firstFree, start.openFrom[index]) < never &&
      (purchasePeriod(complex, start.decisions, index) ?? never) >= start.firstFree,
  );
  const studying = stageOf("candidates", (PROGRESS.studies * stage.share) / open.length);
  const studies = await Promise.all(
    (job.interrupted ? [] : open).map((index) =>
      studyInvestment(job, start, index, staticPlan, limits, studying),
    ),
  );
  for (const study of studies) record(start, study);
  const paying = studies.filter(pays).sort((a, b) => firstForkOf(a) - firstForkOf(b));
  const left = portionOf(stage, open.length > 0 ? PROGRESS.forks : 1);
  let branch: Growing = { ...start, earlier: studies };
  // Where no fork pays, a branch buys in its best single year. At the root, the static plan has already
  // chosen that year.
  if (start.turns.length > 0)
    for (const study of studies.filter((other) => !pays(other)))
      branch = withPurchase(
        growth,
        branch,
        study.investment,
        finalPurchase(singleDatePolicy(study.dates, [...study.samples.keys()]), study, never),
      );
  if (paying.length === 0 || job.interrupted)
    return { ...(await fitted(growth, branch, never, left)), children: [] };
  // What is to be decided at a fork must not be bought before it.
  for (const study of paying.slice(1))
    branch = withPurchase(growth, branch, study.investment, medianPurchase(study, branch, never));
  return followPolicy(growth, branch, paying[0], 0, paying.length > 1, left);
}

/** The median period of purchase among a branch's samples. The periods before the fork are scheduled for it. */
function medianPurchase({ policy, dates, samples }: Study, branch: AdaptiveBranch, never: number): number {
  const periods = branch.samples.map(
    (sample) => dates[purchaseOf(policy, dates, samples.indexOf(sample))]?.period ?? never,
  );
  return periods.sort((a, b) => a - b)[periods.length >> 1];
}

/**
 * Makes the forks of a policy from the date at `from` on. If other investments fork too, it makes only the
 * next one.
 */
async function followPolicy(
  growth: Growth,
  start: Growing,
  study: Study,
  from: number,
  hasOtherForks: boolean,
  stage: Stage,
): Promise<AdaptiveNode> {
  const { complex } = growth.job.problem;
  const never = complex.periods.length;
  const { investment, policy, dates } = study;
  const position = policy.findIndex((step, index) => index >= from && step !== "wait");
  const step: ThresholdRule | "buy" | "wait" = policy[position] ?? "wait";
  const closed = start.openFrom.with(investment, never);
  if (!isThresholdRule(step))
    return growAdaptive(
      growth,
      { ...withPurchase(growth, start, investment, finalPurchase(policy, study, never)), openFrom: closed },
      stage,
    );

  const { period } = dates[position];
  const planned = purchasePeriod(complex, start.decisions, investment) ?? never;
  const isDue = Math.min(planned, start.staleFrom) < period;
  const shared = isDue
    ? await fitted(
        growth,
        withPurchase(growth, start, investment, medianPurchase(study, start, never)),
        period,
        portionOf(stage, PROGRESS.sharedPeriods),
      )
    : start;
  const invests = (sample: Sample): boolean =>
    purchaseOf(policy, dates, study.samples.indexOf(sample)) === position;
  const option = purchaseOption(growth.job.problem, investment);
  const sideOf = (isBuying: boolean): Growing => ({
    ...withPurchase(growth, shared, investment, isBuying ? period : never),
    samples: shared.samples.filter((sample) => invests(sample) === isBuying),
    turns: [...shared.turns, { option, period, takes: isBuying }],
    firstFree: period,
    staleFrom: period,
    openFrom: isBuying ? closed : shared.openFrom.with(investment, period + 1),
    readsRock: shared.readsRock || !dates[position].readings[step.reading].isPrice,
  });
  const children = await Promise.all([
    growAdaptive(growth, sideOf(true), portionOf(stage, PROGRESS.buying)),
    hasOtherForks
      ? growAdaptive(growth, sideOf(false), portionOf(stage, PROGRESS.waiting))
      : followPolicy(growth, sideOf(false), study, position + 1, false, portionOf(stage, PROGRESS.waiting)),
  ]);
  return {
    ...shared,
    fork: { option, period, reading: step.reading, investIf: step.investIf },
    children,
  };
}
