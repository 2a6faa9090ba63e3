/** Converts between the search's tree of decisions and a plan. */

import type { Case } from "../case/case";
import { purchaseOption } from "../core/branching/option";
import type { SearchNode } from "../core/branching/tree";
import { withDecisions } from "../core/branching/tree";
import { leavesOf } from "../core/model/tree";
import type { Plan, PlanNode } from "../core/plan/plan";
import { writePlan } from "../core/plan/write-plan";
import { type FullProblem, overAllBlocks, overProblemBlocks } from "../engine/problem/problem";
import type { JobSettings } from "../engine/search/options";
import { keepLedger } from "../mine/ledger";
import { namedAdmission } from "../mine/overflow/admission";
import { sentByRule } from "./by-rule";
import { designOfPlan, pushbacksOf } from "./plan-pushbacks";
import { decisionsOf, pathsOf } from "./tree";

/**
 * Writes a tree out as a plan, with its pushbacks and its order of admission. With `branchBy`, the rules decide which
 * side of a fork each training realization is on.
 */
export function planOf(
  source: Case,
  problem: FullProblem,
  tree: SearchNode,
  method: string,
  { seed, effort, start, branching }: JobSettings,
  branchBy?: "rule",
): Plan {
  const paths = leavesOf(tree).map(({ decisions }) => decisions);
  const { root, ...head } = writePlan(
    source,
    withDecisions(
      tree,
      paths.map((decisions) => overAllBlocks(source, problem, decisions)),
    ),
    method,
    { seed, effort, start, branching },
    (decisions, scenario, count) =>
      keepLedger(source, decisions, source.scenario(source.training[scenario]), count, problem),
  );
  // A mid-term plan is read beside its yearly plan, so their pushbacks must have the same numbers.
  const pushbacks = pushbacksOf(source, problem, paths, method === "mid-term");
  const plan: Plan = {
    ...head,
    ...(pushbacks && { pushbacks }),
    ...(problem.admission && { admission: namedAdmission(source.complex, problem.admission) }),
    root,
  };
  return branchBy ? sentByRule(source, plan) : plan;
}

/** A plan that was made for this case's training realizations and clusters, as a tree to search further. */
export function searchTreeOf(source: Case, problem: FullProblem, plan: Plan): SearchNode {
  const paths = pathsOf(source.complex, plan);
  const design = designOfPlan(source, problem, plan);
  const convert = (node: PlanNode): SearchNode => {
    const { periods } = paths.filter(({ nodes }) => nodes.includes(node))[0];
    const investment = source.complex.investments.findIndex(({ name }) => name === node.fork?.investment);
    return {
      // Rules that learnt from drawn prices may send no realization down a branch. It is then searched for all.
      scenarios: (node.realizations.length > 0 ? node : plan.root).realizations.map((realization) =>
        source.training.indexOf(realization),
      ),
      decisions: {
        ...overProblemBlocks(problem, decisionsOf(source, plan, periods)),
        ...(design && { design }),
      },
      fork: node.fork && {
        option: purchaseOption(problem, investment),
        period: node.fork.period - 1,
        rule: plan.branchBy && node.fork.rule,
      },
      children: node.children.map(convert),
    };
  };
  return convert(plan.root);
}
