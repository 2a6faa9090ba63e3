/** The frontier of mean against worst tail: what it costs to protect the downside. */

import { z } from "zod";
import type { Case } from "../case/case";
import { riskAdjusted, riskSchema, thinTailWarnings, utilityAround } from "../case/risk";
import { fullFreedom, scopeOfChoices } from "../core/anneal/scope";
import { bestOf, mean } from "../core/math/lists";
import type { Plan } from "../core/plan/plan";
import { portionOf, stageOf } from "../core/tasks";
import type { Job } from "../engine/search/job";
import { checkOptions, type JobOptions, jobOptionsSchema } from "../engine/search/options";
import { bestPath, retimeAndAnneal, type SolvedPath, valuePath } from "../engine/search/steps";
import { problemWithinPits } from "../mine/problem";
import type { Worth } from "../mine/reacting/valuer";
import { type Evaluation, evaluate } from "../plan/evaluation";
import { gainIn } from "../plan/outlook";
import { type RiskValues, riskValuesOf } from "../plan/risk-values";
import { checkQueue } from "../queue/watchdog";
import type { Gain } from "../support/statistics";
import { planAdaptively } from "./adaptive";
import { runJob } from "./run-job";
import { solutionOfPath } from "./solution";
import { guarded, staticPlanOf, twoStagePlanOf } from "./without-forks";

/** Settings of `frontier`. */
export interface FrontierOptions extends JobOptions {
  /** As for `solve`. Default "static". */
  method?: "two-stage" | "static" | "adaptive";
  /** The share of the scenarios that count as the worst. Default: that of the case's `risk`, or else 0.1. */
  tail?: number;
  /** The tail's weights in the objective. Default: 0, 0.25, 0.5, 0.75 and 1. */
  weights?: number[];
}

/** A plan's mean and tail in one set of scenarios. */
export interface FrontierValues extends RiskValues {
  objective: number;
  meanNpv: number;
}

/** The best plan for one weight. */
export interface FrontierPoint {
  weight: number;
  plan: Plan;
  training: FrontierValues;
  /** Null if the case holds no realization out. */
  heldOut: FrontierValues | null;
  /** On many fresh paths. Null unless some price follows a process. */
  outlook: FrontierValues | null;
  /** Against the plan of the lowest weight: in the outlook, or else held out, or else in training. */
  change: { meanNpv: Gain; worstNpv: Gain };
}

/** What `frontier` returns. */
export interface Frontier {
  case: Case;
  tail: number;
  /** From the lowest weight up. */
  points: FrontierPoint[];
  interrupted: boolean;
  warnings: string[];
}

const frontierOptionsSchema = jobOptionsSchema.extend({
  method: z.enum(["two-stage", "static", "adaptive"]).default("static"),
  tail: riskSchema.shape.tail.optional(),
  weights: z
    .array(riskSchema.shape.weight)
    .min(1, "Give at least one weight")
    .max(50, "Give 50 weights at most")
    .default([0, 0.25, 0.5, 0.75, 1]),
});

const USUAL_TAIL = 0.1;
/** Shares of the progress bar: of the whole, and of a weight's share. */
const PROGRESS = { forMean: 0.3, forks: 0.6 };

const totalsOf = (worths: Worth[]): number[] => worths.map(({ objective }) => objective);
const npvsOf = (worths: Worth[]): number[] => worths.map(({ npv }) => npv);

/** Each weight takes the best of all the plans, so that the luck of one search does not bend the frontier. */
function pointsOf(source: Case, tail: number, weights: number[], plans: Evaluation[]): FrontierPoint[] {
  const chosen = weights.map((weight) =>
    bestOf(plans, ({ realizations }) => riskAdjusted({ tail, weight }, totalsOf(realizations))),
  );
  const { futures, outcomes: first } = chosen[0].judged;
  return chosen.map((training, index) => {
    const risk = { tail, weight: weights[index] };
    const valuesOf = (worths: Worth[]): FrontierValues => ({
      objective: riskAdjusted(risk, totalsOf(worths)),
      meanNpv: mean(npvsOf(worths)),
      ...riskValuesOf(risk, worths),
    });
    const { outcomes } = training.judged;
    // A tail's mean is a mean of utilities, so its change too can be paired, future by future.
    const changeAt = (weight: number): Gain => {
      const [before, after] = [first, outcomes]
        .map(npvsOf)
        .map((npvs) => npvs.map(utilityAround({ tail, weight }, npvs)));
      return gainIn(
        source,
        futures,
        after.map((value, future) => value - before[future]),
      );
    };
    const { plan } = training;
    return {
      weight: risk.weight,
      plan,
      training: valuesOf(training.realizations),
      heldOut:
        source.heldOut.length > 0 ? valuesOf(evaluate(source, plan, { on: "heldOut" }).realizations) : null,
      outlook: training.outlook && valuesOf(outcomes),
      change: { meanNpv: changeAt(0), worstNpv: changeAt(1) },
    };
  });
}

/**
 * Plans a case for several weights of its worst tail, and values each plan's mean and tail in training and held out.
 * Each starts from the best plan so far, so they differ by their weights and not by the luck of a search.
 *
 * @example
 * const { points } = await frontier(await loadCase("teaching"), { tail: 0.2, effort: "quick" });
 */
export async function frontier(source: Case, options: FrontierOptions = {}): Promise<Frontier> {
  const checked = checkOptions(frontierOptionsSchema, options, source.spec.branching);
  const { method, tail = source.spec.risk?.tail ?? USUAL_TAIL, weights: given, ...settings } = checked;
  const weights = [...new Set(given)].sort((a, b) => a - b);
  await checkQueue(settings);
  const problem = problemWithinPits(source);
  return runJob(source.withRisk(undefined), problem, settings, async (job) => {
    const choices = method === "two-stage" ? "base case" : fullFreedom(problem.complex);
    const scope = scopeOfChoices(problem.complex, choices);
    const { best } = await (choices === "base case"
      ? twoStagePlanOf(job, PROGRESS.forMean)
      : staticPlanOf(job, choices, stageOf("static", PROGRESS.forMean)));
    const paths: SolvedPath[] = [best];
    const share = (1 - PROGRESS.forMean) / weights.length;
    const forks = method === "adaptive" ? PROGRESS.forks : 0;
    const bestKnown = async (own: Job): Promise<SolvedPath> =>
      bestPath(await Promise.all(paths.map((path) => valuePath(own, path, scope, stageOf("frontier", 0)))));
    const jobs = weights.map((weight) => job.under({ tail, weight }));
    for (const [index, own] of jobs.entries()) {
      const stage = stageOf(`weight ${weights[index]}`, (1 - forks) * share);
      if (own.risk && !job.interrupted) paths.push(await guarded(own, await bestKnown(own), scope, stage));
      else job.skip(stage);
    }
    // A later weight may have found a pit that is better for an earlier one too.
    const plans: Evaluation[] = [];
    for (const [index, own] of jobs.entries()) {
      const stage = stageOf(`weight ${weights[index]}`, forks * share);
      const known = await bestKnown(own);
      const path = bestPath([
        known,
        await retimeAndAnneal(own, known, scope, portionOf(stage, 0), { state: "settled" }),
      ]);
      plans.push(
        (method === "adaptive" ? await planAdaptively(own, path, stage) : solutionOfPath(own, path, method))
          .training,
      );
    }
    const thin = thinTailWarnings(source, tail);
    const ofCase = source.spec.risk ? thinTailWarnings(source, source.spec.risk.tail) : [];
    return {
      case: source,
      tail,
      points: pointsOf(source, tail, weights, plans),
      interrupted: job.interrupted,
      warnings: [...source.warnings.filter((warning) => !ofCase.includes(warning)), ...thin],
    };
  });
}
