/** Schedules for the candidates and the branches of an adaptive tree. */

import type { Leaf } from "../../core/anneal/plan-search";
import { nonBranchingFreedom, type Scope } from "../../core/anneal/scope";
import { mean } from "../../core/math/lists";
import type { Decisions } from "../../core/model/decisions";
import { isSmall } from "../../core/model/problem";
import type { TaskControl } from "../../core/tasks";
import { portionOf, type Stage } from "../../core/tasks";
import type { RetimeOptions } from "../../engine/lp/retime";
import type { FullProblem } from "../../engine/problem/problem";
import { movesOf } from "../../engine/search/effort";
import type { Job } from "../../engine/search/job";
import type { Searched, SearchSettings } from "../../engine/search/search-plan";
import { bestSearch } from "../../engine/search/steps";
import { annealTask, refillTask, retimeTask } from "../../engine/search/tasks";
import { type Known, knowing } from "../drilling/known";
import { meanPathOf, objectivesOf, orebodiesOf, type Sample, valueSamples } from "./samples";

/** By primary attribute and group of blocks: a factor on those that are left at the first free period. */
export interface Richness {
  groupOf: Uint16Array;
  factors: number[][];
}

export interface BranchInput extends Scope, SearchSettings, Leaf {
  prices: number[][];
  richness?: Richness;
  known?: Known;
  /** How to retime it first: by a linear program, by refilling it greedily, or not at all. */
  fleet: RetimeOptions["fleet"] | "refill" | null;
  seed: string;
}

/** Retimes and anneals a path for some orebodies, all under the same prices. */
export async function branchTask(
  whole: FullProblem,
  input: BranchInput,
  control: TaskControl,
): Promise<Searched> {
  const { scenarios, prices, richness, fleet, firstFree } = input;
  let { decisions } = input;
  const scaled = (values: Float64Array, primary: number): Float64Array =>
    richness?.factors[primary].some((factor) => factor !== 1)
      ? values.map((value, block) =>
          decisions.period[block] < firstFree
            ? value
            : value * richness.factors[primary][richness.groupOf[block]],
        )
      : values;
  const problem = {
    ...whole,
    scenarios: knowing(whole.scenarios, input.known).map(({ amounts, cluster }) => ({
      amounts: amounts.map(scaled),
      cluster,
      prices,
    })),
  };
  if (fleet === "refill") decisions = await refillTask(problem, input, control);
  else if (fleet) decisions = await retimeTask(problem, { ...input, fleet, exact: true }, control);
  return annealTask(problem, { ...input, leaves: [{ scenarios, decisions }] }, control);
}

/**
 * A candidate only has to show what a purchase is worth, so it gets a share of the usual moves and
 * temperature, and never more than a quick annealing.
 */
const CANDIDATE = { size: 0.4, heat: 0.5 };

/**
 * Schedules the periods from `firstFree` on for the samples' mean prices. By default it uses every training orebody,
 * since a schedule that is annealed on a few of them overfits: it fills the mill in those alone.
 */
export function reschedule(
  job: Job,
  { decisions, firstFree, samples }: { decisions: Decisions; firstFree: number; samples: Sample[] },
  kind: "candidate" | "branch",
  stage: Stage,
  scenarios = job.training,
): Promise<Searched> {
  const { problem, settings } = job;
  const { complex } = problem;
  const isRough = kind === "candidate";
  const moves = isRough
    ? Math.min(CANDIDATE.size * job.moves, movesOf(problem, "quick", job.training.length))
    : job.moves;
  const input = {
    firstFree,
    freedom: nonBranchingFreedom(complex),
    scenarios,
    decisions,
    prices: meanPathOf(samples),
    moves: Math.ceil(moves * (1 - firstFree / complex.periods.length)),
    heat: isRough ? CANDIDATE.heat : 1,
    paperMoves: settings.paperMoves,
    seed: `${settings.seed}/adaptive/${kind}/${firstFree}`,
  };
  const fleet: BranchInput["fleet"] =
    settings.start === "greedy" ? "refill" : isRough ? "round" : job.budget.fleet;
  // In a small problem one block is a large part of a period, and retiming can do harm. So try without it too.
  const ways = isSmall(problem) ? [null, fleet] : [fleet];
  return bestSearch(
    ways.map((way) => job.run(branchTask, { ...input, fleet: way }, portionOf(stage, 1 / ways.length))),
  );
}

/** One orebody in this many is kept back, to test whether a branch gains by being scheduled for its orebodies alone. */
const KEPT_BACK = 3;
/** Shares of the progress bar. There are two tests. */
const PROGRESS = { eachTest: 0.15, finalSchedule: 0.7 };

/**
 * The final schedule of a branch. If a rule on the rock picked its orebodies, it may be annealed on those alone. That
 * is done only if a trial on most of them does better on the ones kept back.
 */
export async function fitBranch(
  job: Job,
  branch: { decisions: Decisions; firstFree: number; samples: Sample[]; readsRock: boolean },
  stage: Stage,
): Promise<Searched> {
  const { samples, firstFree, readsRock } = branch;
  const orebodies = orebodiesOf(samples);
  if (!readsRock || orebodies.length < KEPT_BACK) return reschedule(job, branch, "branch", stage);
  const seen = orebodies.filter((_, position) => position % KEPT_BACK > 0);
  const unseen = samples.filter(({ orebody }) => !seen.includes(orebody));
  const [onAll, onBranch] = await Promise.all(
    [job.training, seen].map(async (scenarios) => {
      const { decisions } = await reschedule(
        job,
        branch,
        "candidate",
        portionOf(stage, PROGRESS.eachTest),
        scenarios,
      );
      return mean(objectivesOf(valueSamples(job, decisions[0], unseen, firstFree)));
    }),
  );
  return reschedule(
    job,
    branch,
    "branch",
    portionOf(stage, PROGRESS.finalSchedule),
    onBranch > onAll ? orebodies : job.training,
  );
}
