import type { Case } from "../complex/case";
import { nodesOf } from "./fit";
import { branchesOf, follow } from "./follow";
import type { Plan, PlanNode, Rule } from "./plan";

/** Whether even the training realizations find their branches by the rules, and not by their votes. */
export const goesByRule = (plan: Plan): boolean => plan.method === "adaptive";

/** A plan with other rules at its forks, from the root down. */
export function withRules(plan: Plan, rules: Rule[]): Plan {
  const forked = nodesOf(plan.root).filter(({ fork }) => fork);
  const copy = (node: PlanNode): PlanNode =>
    node.fork
      ? {
          ...node,
          fork: { ...node.fork, rule: rules[forked.indexOf(node)] },
          children: node.children.map(copy),
        }
      : node;
  return { ...plan, root: copy(plan.root) };
}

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
  return { ...plan, root: copy(plan.root) };
}
