/** Converts between the search's tree of decisions and a plan. */

import type { Case } from "../case/case";
import type { SearchNode } from "../core/branching/tree";
import { withDecisions } from "../core/branching/tree";
import type { Complex } from "../core/model/complex";
import { leavesOf } from "../core/model/tree";
import type { PeriodPlan, Plan, PlanNode } from "../core/plan/plan";
import { writePlan } from "../core/plan/write-plan";
import { type FullProblem, overAllBlocks, overProblemBlocks } from "../engine/problem/problem";
import type { JobSettings } from "../engine/search/options";
import { withStops } from "../mine/finance/stopping";
import { keepLedger } from "../mine/ledger";
import { namedAdmission } from "../mine/overflow/admission";
import { versionOf } from "../mine/reacting/format";
import { optionOfFork, reclaimNothing } from "../mine/reacting/options";
import { sentByRule } from "./by-rule";
import { designOfPlan, pushbacksOf } from "./plan-pushbacks";
import { decisionsOf, pathsOf, stoppedPeriods } from "./tree";

/** The core's nodes, with what later formats add: the kind of each fork, and each period's rules and drilling. */
function withReactions(complex: Complex, node: PlanNode, tree: SearchNode): PlanNode {
  const { campaigns = [], links, sites } = complex;
  const { byPrice, drilled, leastStock } = leavesOf(tree)[0].decisions;
  const periods = node.periods.map((entry): PeriodPlan => {
    const rule = byPrice?.[entry.period - 1];
    const bands = rule?.bands.map(({ above, upTo, destination, flow }) => ({
      above,
      upTo,
      destinations: Array.from(destination, (site) => sites[site].name),
      reclaim: links.flatMap(({ from, to }, link) =>
        sites[from].kind === "stockpile"
          ? { from: sites[from].name, to: sites[to].name, level: flow[link] }
          : [],
      ),
    }));
    const least = leastStock?.[entry.period - 1];
    const holes = campaigns.map(
      ({ name }, index) => [name, drilled?.[entry.period - 1][index] ?? 0] as const,
    );
    return {
      ...entry,
      purchases: { ...entry.purchases, ...Object.fromEntries(holes.filter(([, count]) => count)) },
      ...(rule && bands && { byPrice: { quantity: rule.quantity, bands } }),
      ...(least && { leastStock: least }),
    };
  });
  const option = tree.fork?.option.kind;
  return {
    ...node,
    periods,
    ...(node.fork && option && { fork: { ...node.fork, option } }),
    children: node.children.map((child, side) => withReactions(complex, child, tree.children[side])),
  };
}

/**
 * Writes a tree out as a plan, with its pushbacks, its order of admission and when it stops. With `branchBy`, the rules
 * decide which side of a fork each training realization is on. `finish` gets the tree over all the case's blocks.
 */
export function planOf(
  source: Case,
  problem: FullProblem,
  tree: SearchNode,
  method: string,
  { seed, effort, start, branching }: JobSettings,
  branchBy?: "rule",
  finish = withStops,
): Plan {
  const paths = leavesOf(tree).map(({ decisions }) => decisions);
  for (const decisions of paths)
    for (const period of decisions.stopped ?? []) reclaimNothing(source.complex, decisions, period);
  const onAllBlocks = paths.map((decisions) => overAllBlocks(source, problem, decisions));
  const whole = finish(source, withDecisions(tree, onAllBlocks), problem);
  const { root: plain, ...head } = writePlan(
    source,
    whole,
    method,
    { seed, effort, start, branching },
    (decisions, scenario, count) =>
      keepLedger(source, decisions, source.scenario(source.training[scenario]), count, problem),
  );
  // A mid-term plan is read beside its yearly plan, so their pushbacks must have the same numbers.
  const pushbacks = pushbacksOf(source, problem, paths, method === "mid-term");
  const root = withReactions(source.complex, plain, whole);
  const plan: Plan = {
    ...head,
    formatVersion: versionOf({ root }),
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
    const path = paths.filter(({ nodes }) => nodes.includes(node))[0];
    const stopped = stoppedPeriods(path);
    const decisions = {
      ...overProblemBlocks(problem, decisionsOf(source, plan, path.periods)),
      leastStock: undefined,
      ...(design && { design }),
      ...(stopped.length > 0 && { stopped }),
    };
    return {
      // Rules that learnt from drawn prices may send no realization down a branch. It is then searched for all.
      scenarios: (node.realizations.length > 0 ? node : plan.root).realizations.map((realization) =>
        source.training.indexOf(realization),
      ),
      decisions,
      fork: node.fork && {
        option: optionOfFork(problem, node.fork, decisions),
        period: node.fork.period - 1,
        rule: plan.branchBy && node.fork.rule,
      },
      children: node.children.map(convert),
    };
  };
  return convert(plan.root);
}
