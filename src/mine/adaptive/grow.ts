/** Grows an adaptive tree: one investment's policy at a time, from the first fork on. */

import { withPurchaseIn } from "../../core/branching/open-branch";
import { type Decisions, purchasePeriod } from "../../core/model/decisions";
import { type Job, type Part, partOf } from "../../engine/search/job";
import type { Searched } from "../../engine/search/search-plan";
import {
  type Cut,
  fixedPolicy,
  isCut,
  type Policy,
  type PolicyLimits,
  purchaseOf,
  type Signal,
} from "./policy";
import type { Sample } from "./samples";
import { fitBranch } from "./schedules";
import { pays, type Study, studyInvestment, type Waiting } from "./study";

/** A tree whose forks know what they read, but not yet their thresholds on its final schedules. */
export interface DraftNode extends Waiting {
  fork?: Signal & { investment: number; period: number };
  /** None, or the investing side and then the other. */
  children: DraftNode[];
  /** The last search of its schedule. */
  search?: Searched;
}

export interface Growth {
  job: Job;
  /** The plan without forks that the tree must beat. */
  fixed: Decisions;
  limits: PolicyLimits;
  /** Is told of each study, and of the branch that it was made for. */
  record: (branch: Waiting, study: Study) => void;
}

/** A branch whose schedule may not suit its samples and purchases from period `staleFrom` on. */
type Growing = Waiting & { staleFrom: number; search?: Searched };

const firstForkOf = ({ policy, chances }: Study): number => chances[policy.findIndex(isCut)].period;

/** The branch with its purchase of an investment in `period`; the number of periods means never. */
function buying(
  { job: { problem }, fixed }: Growth,
  branch: Growing,
  investment: number,
  period: number,
): Growing {
  const before =
    purchasePeriod(problem.complex, branch.decisions, investment) ?? problem.complex.periods.length;
  if (before === period) return branch;
  const decisions = withPurchaseIn(problem, branch.decisions, investment, period, fixed);
  return { ...branch, decisions, staleFrom: Math.min(branch.staleFrom, before, period) };
}

/** Schedules a branch anew if that would change any period before `until`. */
async function fitted({ job }: Growth, branch: Growing, until: number, part: Part): Promise<Growing> {
  if (branch.staleFrom >= until) return branch;
  const search = await fitBranch(job, { ...branch, firstFree: branch.staleFrom }, part);
  return { ...branch, decisions: search.decisions[0], search, staleFrom: job.problem.complex.periods.length };
}

/** The period in which a policy has everyone buy who is still waiting. */
const lastCall = (policy: Policy, { chances }: Study, never: number): number =>
  chances[policy.indexOf("buy")]?.period ?? never;

/** Studies each investment that a branch may still buy, and forks on the one whose first fork comes soonest. */
export async function growAdaptive(growth: Growth, start: Growing, part: Part): Promise<DraftNode> {
  const { job, fixed, limits, record } = growth;
  const { complex } = job.problem;
  const never = complex.periods.length;
  const open = [...complex.investments.keys()].filter(
    (index) =>
      Math.max(1, start.firstFree, start.openFrom[index]) < never &&
      (purchasePeriod(complex, start.decisions, index) ?? never) >= start.firstFree,
  );
  const studying = { stage: "candidates", share: (0.5 * part.share) / open.length };
  const studies = await Promise.all(
    (job.interrupted ? [] : open).map((index) => studyInvestment(job, start, index, fixed, limits, studying)),
  );
  for (const study of studies) record(start, study);
  const paying = studies.filter(pays).sort((a, b) => firstForkOf(a) - firstForkOf(b));
  const left = partOf(part, open.length > 0 ? 0.5 : 1);
  let branch: Growing = { ...start, earlier: studies };
  // Before any fork, the static plan has made the better choice of the purchases on which no fork pays.
  if (start.turns.length > 0)
    for (const study of studies.filter((own) => !pays(own)))
      branch = buying(
        growth,
        branch,
        study.investment,
        lastCall(fixedPolicy(study.chances, [...study.samples.keys()]), study, never),
      );
  if (paying.length === 0 || job.interrupted)
    return { ...(await fitted(growth, branch, never, left)), children: [] };
  // What is to be decided at a fork must not be bought before it.
  for (const study of paying.slice(1))
    branch = buying(growth, branch, study.investment, likeliest(study, branch, never));
  return followPolicy(growth, branch, paying[0], 0, paying.length > 1, left);
}

/** The median period of purchase among a branch's samples. The years that they share are planned for it. */
function likeliest({ policy, chances, samples }: Study, branch: Waiting, never: number): number {
  const periods = branch.samples.map(
    (own) => chances[purchaseOf(policy, chances, samples.indexOf(own))]?.period ?? never,
  );
  return periods.sort((a, b) => a - b)[periods.length >> 1];
}

/** Makes the forks of a policy from the chance at `from` on. If other forks are due too, only its next one. */
async function followPolicy(
  growth: Growth,
  start: Growing,
  study: Study,
  from: number,
  hasRivals: boolean,
  part: Part,
): Promise<DraftNode> {
  const { complex } = growth.job.problem;
  const never = complex.periods.length;
  const { investment, policy, chances } = study;
  const position = policy.findIndex((step, index) => index >= from && step !== "wait");
  const step: Cut | "buy" | "wait" = policy[position] ?? "wait";
  const closed = start.openFrom.with(investment, never);
  if (!isCut(step))
    return growAdaptive(
      growth,
      { ...buying(growth, start, investment, lastCall(policy, study, never)), openFrom: closed },
      part,
    );

  const { period } = chances[position];
  const planned = purchasePeriod(complex, start.decisions, investment) ?? never;
  const isDue = Math.min(planned, start.staleFrom) < period;
  const shared = isDue
    ? await fitted(
        growth,
        buying(growth, start, investment, likeliest(study, start, never)),
        period,
        partOf(part, 0.2),
      )
    : start;
  const invests = (sample: Sample): boolean =>
    purchaseOf(policy, chances, study.samples.indexOf(sample)) === position;
  const sideOf = (isBuying: boolean): Growing => ({
    ...buying(growth, shared, investment, isBuying ? period : never),
    samples: shared.samples.filter((sample) => invests(sample) === isBuying),
    turns: [...shared.turns, { investment, period, invests: isBuying }],
    firstFree: period,
    staleFrom: period,
    openFrom: isBuying ? closed : shared.openFrom.with(investment, period + 1),
    readsRock: shared.readsRock || !chances[position].readings[step.reading].isPrice,
  });
  const children = await Promise.all([
    growAdaptive(growth, sideOf(true), partOf(part, 0.3)),
    hasRivals
      ? growAdaptive(growth, sideOf(false), partOf(part, 0.5))
      : followPolicy(growth, sideOf(false), study, position + 1, false, partOf(part, 0.5)),
  ]);
  return {
    ...shared,
    fork: { investment, period, reading: step.reading, investIf: step.investIf },
    children,
  };
}
