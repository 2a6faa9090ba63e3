import { z } from "zod";
import { Grower } from "../branching/grow-tree";
import type { LookedAhead } from "../branching/look-ahead";
import { planOf, scopeOf, withDecisions } from "../branching/search-tree";
import type { Case } from "../complex/case";
import { problemWithinPits } from "../problem/candidate-blocks";
import { Job, type Part, partOf } from "../search/job";
import { type JobOptions, jobOptionsSchema, settle } from "../search/options";
import { annealLeaves, bestSearch, type Draft, draftAfresh, freedomOf } from "../search/steps";
import { type SearchRecord, type Solution, solutionOf } from "./solution";

/** Settings of `solve`. */
export interface SolveOptions extends JobOptions {
  /**
   * - "two-stage": the paper's base case. It has the base units throughout, unpaid, and no modes or purchases.
   * - "static": modes and every investment are chosen too, once for all scenarios.
   * - "dynamic" (the default): the plan may also fork on branching investments.
   */
  method?: "two-stage" | "static" | "dynamic";
}

const solveOptionsSchema = jobOptionsSchema.extend({
  method: z.enum(["two-stage", "static", "dynamic"]).default("dynamic"),
});

/** The branches are good already, so the annealing of the whole tree is there for the trunk, and starts cool. */
const TREE_HEAT = 0.5;

/** A plan without forks, for all the training scenarios. */
export function solutionOfDraft(
  job: Job,
  draft: Draft,
  name: string,
  record: Partial<SearchRecord> = {},
): Solution {
  const stem = { scenarios: job.training, decisions: draft.decisions, children: [] };
  const plan = planOf(job.source, job.problem, stem, name, job.settings);
  return solutionOf(job.source, plan, { ...draft, interrupted: job.interrupted, ...record });
}

export const draftTwoStage = (job: Job, scenarios: number[], part: Part): Promise<Draft> =>
  draftAfresh(
    job,
    scenarios,
    true,
    freedomOf(job.problem.complex, false, () => false),
    part,
  );

export const draftStatic = (job: Job, part: Part): Promise<Draft> =>
  draftAfresh(
    job,
    job.training,
    false,
    freedomOf(job.problem.complex, true, () => true),
    part,
  );

/**
 * Grows a tree from a static plan and anneals it whole. The static plan stands if the tree does not beat it.
 * A tree without a fork is a static plan too, so `fixed` in the result is the best static plan now known.
 */
export async function solveDynamic(
  job: Job,
  fixed: Draft,
  part: Part,
  {
    branching = job.settings.branching,
    firstVotes,
  }: { branching?: Job["settings"]["branching"]; firstVotes?: LookedAhead[] } = {},
): Promise<{ dynamic: Solution; fixed: Draft }> {
  const { complex } = job.problem;
  const grower = new Grower(job, branching);
  const { ballots } = grower;
  const grown = await grower.growFrom(fixed, partOf(part, 0.75), firstVotes);
  let [root, search, warnings] = [grown, fixed.search, [] as string[]];
  if (grown.decisions !== fixed.decisions || grown.fork) {
    const scope = {
      ...scopeOf(grown, complex.periods.length),
      firstFree: 0,
      freedom: freedomOf(complex, true, ({ branching }) => !branching),
    };
    const whole = { stage: "whole tree", share: part.share / 8 };
    const best = await bestSearch(
      [0, 1].map((attempt) =>
        annealLeaves(job, scope, `tree/${attempt}`, 1, whole, TREE_HEAT / (1 + attempt)),
      ),
    );
    if (best.objective > fixed.search.objective)
      [root, search] = [withDecisions(grown, best.decisions), best];
    else {
      root = { scenarios: fixed.scenarios, decisions: fixed.decisions, children: [] };
      if (!job.interrupted)
        warnings = [
          "The plan that the votes led to was no better than the static plan, which stands in its place.",
        ];
    }
  }
  const plan = planOf(job.source, job.problem, root, "dynamic", { ...job.settings, branching });
  const bound = root.fork ? null : fixed.bound;
  return {
    dynamic: solutionOf(job.source, plan, { search, ballots, warnings, bound, interrupted: job.interrupted }),
    fixed: root.fork ? fixed : { ...fixed, decisions: root.decisions, search },
  };
}

/**
 * Plans a case: what to mine when, where to send it, which modes to run and what to buy.
 * The same case, seed and effort give the same plan on any number of threads.
 *
 * @example
 * const solution = await solve(await loadCase("teaching"), { effort: "quick" });
 */
export async function solve(source: Case, options: SolveOptions = {}): Promise<Solution> {
  const { method, ...settings } = settle(solveOptionsSchema, options, source.spec.branching);
  return new Job(source, problemWithinPits(source), settings).carryOut(async (job) => {
    if (method === "two-stage")
      return solutionOfDraft(
        job,
        await draftTwoStage(job, job.training, { stage: method, share: 1 }),
        method,
      );
    const fixed = await draftStatic(job, { stage: "static", share: method === "static" ? 1 : 0.35 });
    return method === "static"
      ? solutionOfDraft(job, fixed, method)
      : (await solveDynamic(job, fixed, { stage: "branches", share: 0.65 })).dynamic;
  });
}
