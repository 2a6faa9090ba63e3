import { leavesOf, type SearchNode, searchTreeOf } from "../branching/search-tree";
import type { Case } from "../complex/case";
import { InputError } from "../errors";
import { audit } from "../plan/audit";
import { evaluate } from "../plan/evaluation";
import { branchesOf } from "../plan/follow";
import type { Plan } from "../plan/plan";
import { problemWithinPits } from "../problem/candidate-blocks";
import { withinDigLimits } from "../problem/dig-limits";
import type { Problem } from "../problem/problem";
import type { SolvedPath } from "../search/steps";

/** A problem that holds every block of a plan, and the plan as a tree to search further. */
export function warmStart(source: Case, plan: Plan): { problem: Problem; root: SearchNode } {
  const paths = branchesOf(source, plan);
  const [violation] = audit(source, plan);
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
  const followsDesign = ({ decisions }: SearchNode): boolean =>
    withinDigLimits(problem, decisions, 0).period.every(
      (period, block) => period === decisions.period[block],
    );
  if (!leavesOf(root).every(followsDesign))
    throw new InputError(
      "The plan does not follow pushbacks of its own, as this case asks, so a search cannot start from it. Solve this case first.",
    );
  return { problem, root };
}

/** A saved plan without forks, as the static plan that a tree grows from. */
export function staticStart(source: Case, plan: Plan): { problem: Problem; fixed: SolvedPath } {
  if (plan.baseCase || plan.root.fork)
    throw new InputError(
      `The plan ${plan.baseCase ? "does not pay for its fleet" : "forks already"}. Start from a plan made by the method "static".`,
      { field: "from" },
    );
  const { problem, root } = warmStart(source, plan);
  const { scenarios, decisions } = root;
  const { objective } = evaluate(source, plan);
  const search = { decisions: [decisions], objective, evaluated: 0, seconds: 0, steps: [] };
  return { problem, fixed: { scenarios, decisions, search, bound: null } };
}
