/** Resumes a search from a saved plan. */

import { z } from "zod";
import type { Case } from "../case/case";
import type { SearchNode } from "../core/branching/tree";
import { InputError } from "../core/errors";
import { bestOf } from "../core/math/lists";
import type { Complex } from "../core/model/complex";
import { type Decisions, miningLife } from "../core/model/decisions";
import { leavesOf } from "../core/model/tree";
import type { Plan } from "../core/plan/plan";
import type { FullProblem } from "../engine/problem/problem";
import type { SolvedPath } from "../engine/search/steps";
import { keepsDigLimits } from "../mine/digging/dig-limits";
import { problemWithinPits } from "../mine/problem";
import { reacts } from "../mine/reacting/format";
import { audit } from "../plan/audit";
import { evaluate } from "../plan/evaluation";
import { branchesOf } from "../plan/follow";
import { searchTreeOf } from "../plan/search-tree";

/** The option `from`: a plan to start from. */
export const startSchema = z
  .custom<Plan>((plan) => typeof (plan as Plan)?.root === "object", "Give a plan, such as solution.plan")
  .optional();

export const isMadeFor = ({ fingerprint }: Case, plan: Plan): boolean =>
  plan.fingerprint.deposit === fingerprint.deposit && plan.fingerprint.settings === fingerprint.settings;

/** A case with the clusters of a plan that was made for it. A re-plan keeps those of the plan before it. */
export const onClustersOf = (source: Case, plan: Plan | undefined): Case =>
  plan?.fingerprint && isMadeFor(source, plan) ? source.withClusters(plan.clusters) : source;

/** A problem that holds every block of a plan, and the plan as a tree to search further. */
export function warmStart(source: Case, plan: Plan): { problem: FullProblem; root: SearchNode } {
  const paths = branchesOf(source, plan);
  // Rugged ground or given pushbacks can leave a plan short of its width, and searching on makes that no worse.
  // A purchase after closure is dropped when the plan is written again.
  const violation = audit(source, plan).find(
    ({ constraint }) => constraint !== "width" && constraint !== "closed",
  );
  if (violation) throw new InputError(`The plan breaks a hard constraint. ${violation.message} Solve again.`);
  if (
    plan.root.realizations.join() !== source.training.join() ||
    JSON.stringify(plan.clusters) !== JSON.stringify(source.clusters)
  )
    throw new InputError(
      "The plan was made on other realizations or clusters, so a search cannot start from it. Solve this case first.",
    );
  const never = source.complex.periods.length;
  const problem = problemWithinPits(source, [], (block) =>
    paths.some(({ decisions }) => decisions.period[block] < never),
  );
  problem.admission = paths[0].admission;
  const root = searchTreeOf(source, problem, plan);
  if (!leavesOf(root).every(({ decisions }) => keepsDigLimits(problem, decisions)))
    throw new InputError(
      "The plan does not follow pushbacks of its own, as this case asks, so a search cannot start from it. Solve this case first.",
    );
  return { problem, root };
}

/** A saved plan without forks, as the static plan that a tree grows from. */
export function staticStart(source: Case, plan: Plan): { problem: FullProblem; staticPlan: SolvedPath } {
  if (plan.baseCase || plan.root.fork || reacts(plan))
    throw new InputError(
      `The plan ${plan.baseCase ? "does not pay for its fleet" : plan.root.fork ? "forks already" : "reacts to prices already"}. Start from a plan made by the method "static".`,
      { field: "from" },
    );
  const { problem, root } = warmStart(source, plan);
  const { scenarios, decisions } = root;
  const { objective } = evaluate(source, plan);
  const search = { decisions: [decisions], objective, evaluated: 0, seconds: 0, steps: [] };
  return { problem, staticPlan: { scenarios, decisions, search, bound: null } };
}

/** A tree's first branch, or if some branches stop early the one that mines longest, without what makes it react. */
export function longestPath(complex: Complex, root: SearchNode): Decisions {
  const paths = leavesOf(root).map(({ decisions }) => decisions);
  const longest = bestOf(paths, ({ period }) => miningLife(complex, period));
  const { byPrice, drilled, stopped, ...start } = paths.some((path) => path.stopped) ? longest : paths[0];
  return start;
}
