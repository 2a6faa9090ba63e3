import { z } from "zod";
import type { Case } from "../case/case";
import { check, indexOfName } from "../case/check";
import { editedCase, findField } from "../case/fields";
import { branchingSchema } from "../case/schema";
import { fullFreedom } from "../core/anneal/scope";
import { InputError } from "../core/errors";
import { sum } from "../core/math/lists";
import type { Plan } from "../core/plan/plan";
import { stageOf } from "../core/tasks";
import type { Job } from "../engine/search/job";
import { checkOptions, type JobOptions, jobOptionsSchema } from "../engine/search/options";
import { retimeAndAnneal, type SolvedPath } from "../engine/search/steps";
import { problemWithinPits } from "../mine/problem";
import { checkQueue } from "../queue/watchdog";
import { planAdaptively } from "./adaptive";
import type { Solution } from "./solution";
import { planWithForks } from "./solve";
import { VariantJobs } from "./variant-jobs";
import { longestPath, onClustersOf, warmStart } from "./warm-start";
import { planWithoutForks } from "./without-forks";

/** Settings of `sweep`. */
export interface SweepOptions extends JobOptions {
  /**
   * How the tree is grown, as for `solve`. "adaptive" counts no votes, so it sweeps only the cost. Default
   * "dynamic".
   */
  method?: "dynamic" | "adaptive";
  /** R, omega in years, or the cost of one unit of the investment. */
  parameter: "threshold" | "window" | "cost";
  values: number[];
  /** The investment to watch, and for "cost" to vary. Default: the first branching one. */
  investment?: string;
  /** A static, dynamic or adaptive plan of this case to start from. By default a static one is solved first. */
  from?: Plan;
}

/** The plan at one value of the parameter. */
export interface SweepPoint {
  parameter: SweepOptions["parameter"];
  value: number;
  investment: string;
  /** The share of the training realizations whose branch buys the investment. */
  probability: number;
  /**
   * The share of them that voted for it in the window that was counted before any fork. 0 if the method is
   * "adaptive".
   */
  voteShare: number;
  solution: Solution;
}

const sweepOptionsSchema = jobOptionsSchema.extend({
  method: z.enum(["dynamic", "adaptive"]).default("dynamic"),
  parameter: z.enum(["threshold", "window", "cost"]),
  values: z.array(z.number().nonnegative()).min(1).max(100),
  investment: z.string().optional(),
  from: z.custom<Plan>().optional(),
});

/** How a cost's share of the progress bar is divided. */
const PROGRESS = { refit: 0.25, forks: 0.75 };

/** Grows the tree again for each value of R, of omega or of an investment's cost, always from one static plan. */
export async function sweep(given: Case, options: SweepOptions): Promise<SweepPoint[]> {
  const source = onClustersOf(given, options.from);
  const checked = checkOptions(sweepOptionsSchema, options, source.spec.branching);
  const { method, parameter, values, from, investment: named, ...settings } = checked;
  if (method === "adaptive" && parameter !== "cost")
    throw new InputError(
      `The adaptive method counts no votes, so it has no ${parameter}. Sweep the cost, or use the method "dynamic".`,
      { field: "parameter" },
    );
  const { investments } = source.complex;
  const investment = named ?? investments.find(({ branching }) => branching)?.name;
  if (investment === undefined)
    throw new InputError(
      'The case has no branching investment. Set "branching" on one, or name the investment to sweep.',
    );
  const index = indexOfName(investments, investment, "investment", "investment");
  const branchings = values.map((value) =>
    check(
      branchingSchema,
      parameter === "cost" ? settings.branching : { ...settings.branching, [parameter]: value },
    ),
  );
  if (from?.baseCase)
    throw new InputError(
      "A two-stage plan does not pay for its fleet. Start from a static or dynamic plan.",
      { field: "from" },
    );
  await checkQueue(settings);
  const { problem, root } = from
    ? warmStart(source, from)
    : { problem: problemWithinPits(source), root: undefined };

  const share = 1 / (values.length + 1);
  const jobs = new VariantJobs(settings);
  const runOn = <Result>(variant: Case, work: (job: Job) => Promise<Result>, parent?: Job): Promise<Result> =>
    jobs.run(variant, { ...problem, complex: variant.complex }, work, { parent });
  const cost = findField(source.spec, `investments[${index}].cost`);
  const refit = (job: Job, decisions: SolvedPath["decisions"], barShare: number): Promise<SolvedPath> =>
    retimeAndAnneal(
      job,
      { scenarios: job.training, decisions },
      { firstFree: 0, freedom: fullFreedom(problem.complex) },
      stageOf("static", barShare),
    );
  const pointOf = async (
    job: Job,
    staticPlan: SolvedPath,
    position: number,
    barShare: number,
  ): Promise<SweepPoint> => {
    const value = values[position];
    const forking = stageOf(`${parameter} ${value}`, barShare);
    const solution =
      method === "adaptive"
        ? await planAdaptively(job, staticPlan, forking)
        : (await planWithForks(job, staticPlan, forking, branchings[position])).dynamic;
    const buyers = solution.training
      .investments()
      .filter((row) => row.investment === investment && row.bought > 0);
    const bought = solution.branches.filter(({ name }) => buyers.some(({ branch }) => branch === name));
    const round = solution.rounds.findLast((each) => each.branch === "all" && each.investment === investment);
    return {
      parameter,
      value,
      investment,
      probability: sum(bought.map(({ probability }) => probability)),
      voteShare: round?.share ?? 0,
      solution,
    };
  };

  const points = runOn(source, async (job) => {
    const staticPlan = await (root
      ? refit(job, longestPath(problem.complex, root), share)
      : planWithoutForks(job, fullFreedom(problem.complex), stageOf("static", share)));
    // One job serves every R and omega, and remembers the look-aheads that they share. Another cost is another problem.
    const pointAt = async (position: number): Promise<SweepPoint> =>
      parameter === "cost"
        ? runOn(
            await editedCase(source, [{ field: cost, value: values[position] }]),
            async (costJob) =>
              pointOf(
                costJob,
                await refit(costJob, staticPlan.decisions, PROGRESS.refit * share),
                position,
                PROGRESS.forks * share,
              ),
            job,
          )
        : pointOf(job, staticPlan, position, share);
    return jobs.each(values.length, pointAt);
  });
  return jobs.finish(points);
}
