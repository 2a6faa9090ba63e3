import type { Case } from "../case/case";
import type { Plan, PlanNode } from "../core/plan/plan";
import { branchesOf, follow } from "./follow";

/** Whether even the training realizations find their branches by the rules, and not by their votes. */
export const goesByRule = (plan: Plan): boolean => plan.branchBy === "rule";

/** The same plan, with each training realization in the branch to which the rules send it. */
export function sentByRule(source: Case, plan: Plan): Plan {
  if (!plan.root.fork) return plan;
  const branches = branchesOf(source, plan);
  const outcomes = source.training.map((realization) => follow(source, plan, branches, realization, "rule"));
  const copy = (node: PlanNode): PlanNode => {
    const realizations = outcomes.flatMap(({ branch, realization }) =>
      branch.nodes.includes(node) ? realization : [],
    );
    return {
      ...node,
      realizations,
      probability: realizations.length / outcomes.length,
      children: node.children.map(copy),
    };
  };
  const { root, ...rest } = plan;
  return { ...rest, branchBy: "rule", root: copy(root) };
}
