import { lookAheadAll } from "../branching/grow-tree";
import type { Case } from "../complex/case";
import { copyDecisions } from "../plan/decisions";
import type { Evaluation } from "../plan/evaluation";
import { type Gain, pairedGain } from "../plan/statistics";
import { problemWithinPits } from "../problem/candidate-blocks";
import { buyBaseUnits } from "../problem/policy";
import type { Freedom } from "../problem/problem";
import { Job } from "../search/job";
import { type JobOptions, jobOptionsSchema, settle } from "../search/options";
import { type Draft, draftAfresh, freedomOf, improve } from "../search/steps";
import { findingsOf } from "./findings";
import type { Solution } from "./solution";
import { draftTwoStage, solutionOfDraft, solveDynamic } from "./solve";

/** A gain on the training realizations, and on the held-out ones if there are any. */
export interface PairedGain {
  training: Gain;
  heldOut: Gain | null;
}

/** A step of the ladder. */
export interface Step extends Solution {
  /** Over the step before. Null for the first. */
  gain: { objective: PairedGain; npv: PairedGain } | null;
}

/** The ladder of plans, and what their differences are worth. */
export interface Comparison {
  /** average-model, two-stage, fleet, modes, static-investments and dynamic, in that order. */
  steps: Step[];
  /** The paper's base case: the second step. */
  twoStage: Step;
  /** The last step. */
  dynamic: Step;
  /** The two-stage plan, paying for its base units just in time. */
  twoStageCharged: Solution;
  /** By how much the dynamic plan's P50 and P90 NPV exceed the two-stage plan's on the training realizations, as fractions. */
  upliftP50: number;
  upliftP90: number;
  /** The objective of the two-stage plan less that of the plan made on mean grades. */
  valueOfStochasticSolution: PairedGain;
  /** What each training realization gains over the static plan when planned alone. A short search finds it, so it errs low. */
  valueOfPerfectInformation: Gain;
  /** What the figures support, in sentences. */
  findings: string[];
  interrupted: boolean;
  /** Those of the case, and of every step from two-stage on. */
  warnings: string[];
}

function gainOf(before: Solution, after: Solution, value: "objective" | "npv"): PairedGain {
  const between = (a: Evaluation, b: Evaluation): Gain =>
    pairedGain(
      a.realizations.map((row) => row[value]),
      b.realizations.map((row) => row[value]),
    );
  return {
    training: between(before.training, after.training),
    heldOut: before.heldOut && after.heldOut && between(before.heldOut, after.heldOut),
  };
}

/** The base case's own plan, with its base units bought for as long as it has any use for them. */
function charged({ problem: { complex } }: Job, base: Draft): Draft {
  const decisions = { ...copyDecisions(base.decisions), baseCase: false };
  const never = complex.periods.length;
  const end = decisions.period.reduce(
    (last, period) => (period < never ? Math.max(last, period + 1) : last),
    0,
  );
  buyBaseUnits(complex, decisions, [...complex.investments.keys()], end);
  return { ...base, decisions, bound: null };
}

/** The steps from `fleet` on. Each has the freedom of the one before and more, and starts from its plan. */
async function climb(job: Job): Promise<{ solutions: Solution[]; alone: number[] }> {
  const { complex } = job.problem;
  const everything = freedomOf(complex, true, () => true);
  const widen = async (from: Draft, freedom: Freedom, stage: string, isWider: boolean): Promise<Draft> =>
    isWider ? improve(job, from, { firstFree: 0, freedom }, { stage, share: 0.1 }) : from;
  const withFleet = (modes: boolean): Freedom => freedomOf(complex, modes, ({ branching }) => !branching);
  const first = await draftAfresh(job, job.training, false, withFleet(false), {
    stage: "fleet",
    share: 0.15,
  });
  const second = await widen(first, withFleet(true), "modes", complex.modes.length > 0);
  const isBranching = (entry: number): boolean =>
    complex.investments[entry % complex.investments.length].branching;
  const third = await widen(
    second,
    everything,
    "static-investments",
    complex.investments.some(({ branching }) => branching),
  );
  const firstVotes = await lookAheadAll(
    job,
    third,
    { firstFree: 0, freedom: everything },
    { stage: "each scenario alone", share: 0.12 },
    true,
  );
  const { dynamic, fixed } = await solveDynamic(
    job,
    third,
    { stage: "branches", share: 0.28 },
    { firstVotes },
  );
  // A plan that makes no use of its new freedom serves the step before too. Its gain came from searching longer.
  const modes = fixed.decisions.units.some((units, entry) => units > 0 && isBranching(entry))
    ? second
    : fixed;
  const fleet = modes.decisions.mode.includes(1) ? first : modes;
  const named = Object.entries({
    fleet: { ...fleet, bound: first.bound },
    modes,
    "static-investments": fixed,
  });
  return {
    solutions: [...named.map(([name, draft]) => solutionOfDraft(job, draft, name)), dynamic],
    alone: firstVotes.map(({ objective }) => objective),
  };
}

/**
 * Solves a case six ways, from a plan on mean grades up to the paper's dynamic plan, and judges each on the
 * training and the held-out realizations. The steps separate what the fleet, the modes, the big investments and
 * branching are each worth.
 */
export async function compare(source: Case, options: JobOptions = {}): Promise<Comparison> {
  const settings = settle(jobOptionsSchema, options, source.spec.branching);
  const problem = problemWithinPits(source, [source.averageScenario()]);
  return new Job(source, problem, settings).carryOut(async (job) => {
    const [{ solutions, alone }, base, average] = await Promise.all([
      climb(job),
      draftTwoStage(job, job.training, { stage: "two-stage", share: 0.15 }),
      draftTwoStage(job, [job.training.length], { stage: "average-model", share: 0.1 }),
    ]);
    const ladder = [
      solutionOfDraft(job, average, "average-model", { bound: null }),
      solutionOfDraft(job, base, "two-stage"),
      ...solutions,
    ];
    const steps = ladder.map((solution, index): Step => {
      const before = ladder[index - 1];
      return {
        ...solution,
        gain: before
          ? { objective: gainOf(before, solution, "objective"), npv: gainOf(before, solution, "npv") }
          : null,
      };
    });
    const [averageModel, twoStage, , , fixed, dynamic] = steps;
    const uplift = (key: "p50" | "p90"): number =>
      (dynamic.npv[key] - twoStage.npv[key]) / Math.abs(twoStage.npv[key]) || 0;
    const objectives = (solution: Solution): number[] =>
      solution.training.realizations.map(({ objective }) => objective);
    // With perfect information one could still choose any of the plans that pay their way.
    const informed = alone.map((own, index) =>
      Math.max(own, ...solutions.map((solution) => objectives(solution)[index])),
    );
    return {
      steps,
      twoStage,
      dynamic,
      twoStageCharged: solutionOfDraft(job, charged(job, base), "two-stage-charged"),
      upliftP50: uplift("p50"),
      upliftP90: uplift("p90"),
      valueOfStochasticSolution: gainOf(averageModel, twoStage, "objective"),
      valueOfPerfectInformation: pairedGain(objectives(fixed), informed),
      findings: findingsOf(source, steps),
      interrupted: job.interrupted,
      warnings: [
        ...source.warnings,
        // The plan on mean grades overfills because of how it was made, and no penalty would cure that.
        ...steps.slice(1).flatMap(({ name, warnings }) => warnings.map((warning) => `${name}: ${warning}`)),
      ],
    };
  });
}
