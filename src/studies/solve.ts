import { z } from "zod";
import type { Case } from "../case/case";
import { type Choices, fullFreedom } from "../core/anneal/scope";
import { growTree } from "../core/branching/grow-tree";
import { rootBranch } from "../core/branching/open-branch";
import { purchaseOptions } from "../core/branching/option";
import { withDecisions } from "../core/branching/tree";
import { InputError } from "../core/errors";
import type { Branching } from "../core/model/complex";
import type { Plan } from "../core/plan/plan";
import { portionOf, type Stage, stageOf } from "../core/tasks";
import type { Job } from "../engine/search/job";
import { checkOptions, type JobOptions, type JobSettings, jobOptionsSchema } from "../engine/search/options";
import type { Searched } from "../engine/search/search-plan";
import { bestPath, type SolvedPath, valuePath } from "../engine/search/steps";
import { annealTree, treeSteps } from "../engine/search/tree-steps";
import { problemWithinPits } from "../mine/problem";
import { planOf } from "../plan/search-tree";
import { checkQueue } from "../queue/watchdog";
import { type AdaptiveSolution, planAdaptively } from "./adaptive";
import { undrilledWarnings } from "./campaigns";
import { conventionalField } from "./conventional";
import { lossesByRule } from "./foresight";
import { AS_GIVEN, hasSchedule, valueSchedule } from "./given-schedule";
import { improvedPath, type KnownPlan, neverBelow, problemAround } from "./improve";
import { runJob } from "./run-job";
import { type Solution, solutionOf, solutionOfPath } from "./solution";
import { onClustersOf, startSchema, staticStart } from "./warm-start";
import { staticPlanOf, twoStagePlanOf, type Unforked } from "./without-forks";

/** Settings of `solve`. */
export interface SolveOptions extends JobOptions {
  /**
   * - "two-stage": the paper's base case. It has the base units throughout, unpaid, and no modes or purchases.
   * - "static": modes and every investment are chosen too, once for all scenarios.
   * - "dynamic" (the default): the plan may also fork on branching investments, by the paper's votes.
   * - "adaptive": it forks only where a rule on what is known by then earns money. This is the plan to follow.
   */
  method?: "two-stage" | "static" | "dynamic" | "adaptive";
  /** For "dynamic" and "adaptive": a static plan of this case to grow the tree from. By default one is solved first. */
  from?: Plan;
}

export const METHODS = ["two-stage", "static", "dynamic", "adaptive"] as const;
export type Method = (typeof METHODS)[number];

const solveOptionsSchema = jobOptionsSchema.extend({
  method: z.enum(METHODS).default("dynamic"),
  from: startSchema,
});

/** Shares of the progress bar. The plan without forks has the rest of a solve. */
const PROGRESS = {
  solve: { forks: 0.65 },
  withForks: { growing: 0.75, annealing: 0.25 },
};
/** The share of a stage that runs alone. */
const WHOLE_BAR = 1;

/**
 * Plans a case: what to mine when, where to send it, which modes to run and what to buy.
 * The same case, seed and effort give the same plan on any number of threads.
 *
 * @example
 * const solution = await solve(await loadCase("teaching"), { effort: "quick" });
 */
export function solve(
  source: Case,
  options: SolveOptions & { method: "adaptive" },
): Promise<AdaptiveSolution>;
export function solve(source: Case, options?: SolveOptions): Promise<Solution>;
export async function solve(given: Case, options: SolveOptions = {}): Promise<Solution> {
  const { method, from, ...settings } = checkOptions(solveOptionsSchema, options, given.spec.branching);
  await checkQueue(settings);
  if (from) {
    if (method !== "dynamic" && method !== "adaptive")
      throw new InputError(
        `The method "${method}" grows no tree. Use "dynamic" or "adaptive", or start from no plan.`,
        { field: "from" },
      );
    const source = onClustersOf(given, from);
    const { problem, staticPlan } = staticStart(source, from);
    const solution = await runJob(source, problem, settings, (job) =>
      withForks(job, staticPlan, method, WHOLE_BAR),
    );
    return { ...solution, warnings: [...solution.warnings, ...undrilledWarnings(source, method)] };
  }
  if (!hasSchedule(given)) return solveFrom(given, settings, method);
  const { seed, effort, signal } = settings;
  const own = await valueSchedule(given, {
    seed,
    effort,
    signal,
    method: method === "two-stage" ? method : "static",
  });
  return {
    ...(await solveFrom(given, settings, method, { ...own, title: AS_GIVEN })),
    given: own,
  };
}

/** The plan of a method that grows from a plan without forks. `share` is that of the progress bar. */
export async function withForks(
  job: Job,
  unforked: SolvedPath,
  method: Method,
  share: number,
): Promise<Solution> {
  const stage = stageOf("branches", share);
  if (method === "adaptive") return planAdaptively(job, unforked, stage);
  return method === "dynamic"
    ? (await planWithForks(job, unforked, stage)).dynamic
    : solutionOfPath(job, unforked, method);
}

export const choicesOf = (source: Case, method: Method): Choices =>
  method === "two-stage" ? "base case" : fullFreedom(source.complex);

/** The share of the progress bar that a method's forks take. */
export const shareOfForks = (method: Method): number =>
  method === "dynamic" || method === "adaptive" ? PROGRESS.solve.forks : 0;

/** The best plan without forks that a fresh search finds, and the conventional one. */
export const freshPlanOf = (job: Job, method: Method, share: number): Promise<Unforked> =>
  method === "two-stage"
    ? twoStagePlanOf(job, share)
    : staticPlanOf(job, fullFreedom(job.problem.complex), stageOf("static", share));

/** A whole solve. A plan that is `known` is improved as a rival to the fresh one, and the result is never below it. */
export async function solveFrom(
  source: Case,
  settings: JobSettings,
  method: Method,
  known?: KnownPlan,
): Promise<Solution> {
  // 1. Limit the pit to the blocks that may pay.
  const problem = known ? problemAround(source, known.plan) : problemWithinPits(source);
  const solution = await runJob(source, problem, settings, async (job) => {
    // 2. Plan without forks.
    const share = (WHOLE_BAR - shareOfForks(method)) / (known ? 2 : 1);
    const [{ best, conventional }, improved] = await Promise.all([
      freshPlanOf(job, method, share),
      known && improvedPath(job, known.plan, choicesOf(source, method), stageOf("improving", share)),
    ]);
    const found = await withForks(
      job,
      { ...bestPath([improved, best]), bound: best.bound },
      method,
      shareOfForks(method),
    );
    // A base case does not pay for its fleet, so it compares only with another.
    const solved = known && known.plan.baseCase === found.plan.baseCase ? neverBelow(found, known) : found;
    return { ...solved, ...conventionalField(job, conventional, solved) };
  });
  solution.warnings.push(...undrilledWarnings(source, method));
  return solution;
}

/** Each branch of a tree, as a static plan that all the scenarios follow. */
function branchesAlone(job: Job, { decisions: leaves }: Searched, stage: Stage): Promise<SolvedPath[]> {
  const scope = { firstFree: 0, freedom: fullFreedom(job.problem.complex) };
  return Promise.all(
    leaves.map((decisions) => valuePath(job, { scenarios: job.training, decisions }, scope, stage)),
  );
}

/**
 * The paper's dynamic plan, which stands only if it beats the static plan and each of its own branches alone.
 * Growing a tree also searches longer, and that gain is not the fork's. So `unforked` has every static plan now known.
 */
export async function planWithForks(
  job: Job,
  staticPlan: SolvedPath,
  stage: Stage,
  branching: Branching = job.settings.branching,
): Promise<{ dynamic: Solution; unforked: SolvedPath[] }> {
  const shares = PROGRESS.withForks;
  // 3. Grow the tree, by Algorithm 1.
  const { root: grown, counts } = await growTree(
    treeSteps(job),
    rootBranch(staticPlan, purchaseOptions(job.problem)),
    job.problem.complex.periods,
    branching,
    portionOf(stage, shares.growing),
  );
  // 4. Anneal it whole.
  const isNew = grown.decisions !== staticPlan.decisions || grown.fork !== undefined;
  const annealed = isNew
    ? await annealTree(job, grown, stageOf("whole tree", stage.share * shares.annealing))
    : staticPlan.search;
  const paths = grown.fork
    ? await branchesAlone(job, annealed, portionOf(stage, 0))
    : [{ ...staticPlan, decisions: annealed.decisions[0], search: annealed }];
  const unforked = [staticPlan, ...paths.map((path) => ({ ...path, bound: staticPlan.bound }))];
  const best = bestPath(unforked);
  const hasForks = grown.fork !== undefined && annealed.objective > best.search.objective;
  const root = hasForks ? withDecisions(grown, annealed.decisions) : { ...best, children: [] };
  const isDropped = grown.fork ? !hasForks : isNew && best === staticPlan;
  const warnings =
    isDropped && !job.interrupted
      ? ["The plan that the votes led to was no better than the static plan, which stands in its place."]
      : [];
  const plan = planOf(job.source, job.problem, root, "dynamic", { ...job.settings, branching });
  const record = {
    search: hasForks ? annealed : best.search,
    counts,
    warnings,
    bound: hasForks ? null : staticPlan.bound,
    interrupted: job.interrupted,
  };
  const dynamic = solutionOf(job.source, plan, record);
  if (dynamic.byRule) dynamic.warnings.unshift(...lossesByRule(solutionOfPath(job, best, "static"), dynamic));
  return { dynamic, unforked };
}
