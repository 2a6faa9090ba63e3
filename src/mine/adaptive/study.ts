/** What buying one investment in each year would be worth to each scenario of a branch, and the policy that follows. */

import type { Turn } from "../../core/branching/open-branch";
import { purchaseOption } from "../../core/branching/option";
import { ruleInvests } from "../../core/branching/rule";
import { bestOf, mean, sum } from "../../core/math/lists";
import { Random } from "../../core/math/random";
import type { Complex } from "../../core/model/complex";
import { type Decisions, purchasePeriod } from "../../core/model/decisions";
import { portionOf, type Stage } from "../../core/tasks";
import type { Job } from "../../engine/search/job";
import type { Searched } from "../../engine/search/search-plan";
import type { Ledger } from "../ledger";
import { type Learnt, learnPolicy, mayForetellGain } from "./evidence";
import { bestThreshold, type DecisionDate, isThresholdRule, type PolicyLimits, type Signal } from "./policy";
import { readingsOf } from "./readings";
import { groupsOf, type Sample, type Valued, valueSamples } from "./samples";
import { reschedule } from "./schedules";

/** A branch of an adaptive tree that may yet fork. */
export interface AdaptiveBranch {
  decisions: Decisions;
  samples: Sample[];
  /** The forks that led here. */
  turns: Turn[];
  /** Earlier periods are shared with other branches. */
  firstFree: number;
  /** By investment: the first period in which a branching one may still be bought; the number of periods if in none. */
  openFrom: number[];
  /** Whether some rule on the way here read the rock, and not a price. */
  readsRock: boolean;
  /** The studies that were made for the branch that this one forked from. */
  earlier: Study[];
  /** The last search of its schedule. */
  search?: Searched;
}

export interface Study extends Learnt {
  investment: number;
  dates: DecisionDate[];
  /** The samples of the branch, in the order of the dates' lists. */
  samples: Sample[];
}

export const pays = ({ crossValidated }: Learnt): boolean =>
  crossValidated !== null && crossValidated.mean > 0;

/** Candidates are scheduled this many at a time. It is a constant so that the plan does not depend on the threads. */
const BATCH = 2;
/**
 * Besides one for each period, a study may schedule never buying and two retries. It sizes the progress bar's
 * steps.
 */
const EXTRA_CANDIDATES = 3;

/** What a ledger earns from a period on, before investments. */
const earningsFrom = ({ problem }: Job, { periods }: Ledger, first: number): number =>
  sum(
    periods.map(({ cash, penalties }, period) =>
      period < first ? 0 : problem.complex.periods[period].discount * (cash - sum(penalties)),
    ),
  );

const gainsOver = (never: Valued[], bought: Valued[]): number[] =>
  bought.map(({ objective }, scenario) => objective - never[scenario].objective);

/**
 * Whether later purchases can be left untried. It looks at the luckiest scenarios, as many as a branch needs. Either
 * they lose by the last date tried, and by more than on the date before; or even with hindsight they do better on the
 * best date so far than by the last date or by never buying.
 */
function isTooLate({ periods }: Complex, dates: DecisionDate[], { fewest }: PolicyLimits): boolean {
  const [before, last] = dates.slice(-2);
  if (!last) return false;
  const ofLuckiest = (gains: number[]): number => mean(gains.toSorted((a, b) => b - a).slice(0, fewest));
  // In the money of its day, or discounting alone would make each later loss look smaller.
  const bestCaseOf = ({ period, gains }: DecisionDate): number =>
    ofLuckiest(gains) / periods[period].discount;
  const best = bestOf(dates, ({ gains }) => mean(gains));
  const regrets = last.gains.map((gain, scenario) => Math.max(0, gain) - best.gains[scenario]);
  return bestCaseOf(last) < Math.min(0, bestCaseOf(before)) || ofLuckiest(regrets) < 0;
}

/**
 * Schedules and values a purchase in each promising period, and learns a policy. The static plan's period is
 * always tried.
 */
export async function studyInvestment(
  job: Job,
  branch: AdaptiveBranch,
  investment: number,
  staticPlan: Decisions,
  limits: PolicyLimits,
  stage: Stage,
): Promise<Study> {
  const { problem } = job;
  const { complex } = problem;
  const { samples } = branch;
  const count = complex.periods.length;
  const groups = groupsOf(samples);
  const first = Math.max(branch.firstFree, branch.openFrom[investment]);
  const firstFork = Math.max(1, first);
  const candidate = async (
    from: Decisions,
    period: number,
    firstFree: number,
    fittedTo = samples,
  ): Promise<Decisions> => {
    const decisions = purchaseOption(problem, investment, staticPlan).takeIn(from, period);
    const path = { decisions, firstFree, samples: fittedTo };
    return (await reschedule(job, path, "candidate", portionOf(stage, 1 / (count + EXTRA_CANDIDATES))))
      .decisions[0];
  };

  // Never buying gets the same short search as each purchase, so that the comparison is fair.
  const planned = purchasePeriod(complex, branch.decisions, investment) ?? count;
  const neverBuying = await candidate(branch.decisions, count, Math.min(planned, firstFork));
  const never = valueSamples(job, neverBuying, samples, branch.firstFree);
  const ledgers = never.map(({ ledger }) => ledger);
  const readings = complex.periods.map((_, period) => readingsOf(complex, ledgers, groups, period));

  const dates: DecisionDate[] = [];
  const staticPeriod = purchasePeriod(complex, staticPlan, investment);
  const alwaysTried = [firstFork, ...(staticPeriod === null ? [] : [Math.max(staticPeriod, first)])];
  const before = branch.earlier.find((study) => study.investment === investment);
  const provenIn = (period: number): Signal[] =>
    (before?.signals[before.dates.findIndex((date) => date.period === period)] ?? []).filter(
      ({ reading }) => reading < readings[period].length,
    );
  const { leadTime, life } = complex.investments[investment];
  const end = complex.periods[count - 1].start + complex.periods[count - 1].length;
  // The last purchase that was valued says nothing of the years after it has worn out.
  const wearsOutAt = (): number => complex.periods[dates.at(-1)?.period ?? first].start + leadTime + life;
  let latest = never;
  const isWorthTrying = (period: number): boolean =>
    provenIn(period).length > 0 ||
    wearsOutAt() < Math.min(end, complex.periods[period].start + leadTime + life / 2) ||
    mayForetellGain({
      readings: readings[period],
      gains: latest.map(
        ({ ledger }, scenario) =>
          earningsFrom(job, ledger, period) - earningsFrom(job, ledgers[scenario], period),
      ),
    });
  const isDone = (next: number): boolean =>
    next > Math.max(...alwaysTried) && wearsOutAt() >= end && isTooLate(complex, dates, limits);
  for (let next = first; next < count && !isDone(next) && !job.interrupted; ) {
    const batch: number[] = [];
    // Until one purchase has been valued, there is nothing to test a year's readings against.
    const last = latest === never ? firstFork : count - 1;
    for (; next <= last && batch.length < BATCH; next++)
      if (alwaysTried.includes(next) || (complex.periods[next].start + leadTime < end && isWorthTrying(next)))
        batch.push(next);
    const schedules = await Promise.all(batch.map((period) => candidate(neverBuying, period, period)));
    batch.forEach((period, position) => {
      latest = valueSamples(job, schedules[position], samples, period);
      dates.push({
        period,
        gains: gainsOver(never, latest),
        readings: readings[period],
        proven: provenIn(period),
      });
    });
  }

  const learn = (): Learnt =>
    learnPolicy(
      dates,
      groups,
      limits,
      new Random(job.settings.seed).derive(`adaptive/${investment}/${first}`),
    );
  const learnt = learn();
  const retry = learnt.policy.some(isThresholdRule) ? undefined : nearestToPaying(dates, learnt, limits);
  if (!retry || job.interrupted) return { ...learnt, investment, dates, samples };
  // No fork pays so far, but a schedule for all scenarios may undervalue the purchase for the best of them. Schedule
  // those again both with and without it: otherwise the purchase would get the credit for their better cut-offs.
  const { date, buyers } = retry;
  const chosen = buyers.map((position) => samples[position]);
  const [passed, bought] = await Promise.all(
    [count, date.period].map(async (period) =>
      valueSamples(job, await candidate(neverBuying, period, date.period, chosen), chosen, date.period),
    ),
  );
  for (const [position, gain] of gainsOver(passed, bought).entries()) date.gains[buyers[position]] = gain;
  return { ...learn(), investment, dates, samples };
}

/** The date, and the scenarios, that come nearest to paying among those that a reading can pick out. */
function nearestToPaying(
  dates: DecisionDate[],
  { policy, signals }: Learnt,
  { fewest }: PolicyLimits,
): { date: DecisionDate; buyers: number[] } | undefined {
  if (policy.includes("buy")) return undefined;
  const options = dates.flatMap((date, position) =>
    signals[position].slice(0, 1).flatMap(({ reading, investIf }) => {
      const { values } = date.readings[reading];
      const found = bestThreshold(values, date.gains, investIf, fewest);
      if (!found) return [];
      const buyers = [...values.keys()].filter((scenario) =>
        ruleInvests({ ...found, investIf }, values[scenario]),
      );
      return [{ date, buyers, gain: found.total / buyers.length }];
    }),
  );
  return options.sort((a, b) => b.gain - a.gain)[0];
}
