/** Between a tree in the search's terms and a plan. */

import type { SearchScope } from "../anneal/plan-search";
import type { Case } from "../complex/case";
import { keepLedger } from "../plan/ledger";
import { PLAN_FORMAT_VERSION, type Plan, type PlanNode } from "../plan/plan";
import { decisionsOf, pathsOf, periodPlansOf } from "../plan/tree";
import { overAllBlocks, overProblemBlocks, type Problem } from "../problem/problem";
import type { JobSettings } from "../search/options";
import type { Stem } from "./grow-tree";
import { fitRule } from "./rule";

export const leavesOf = (stem: Stem): Stem[] => (stem.fork ? stem.children.flatMap(leavesOf) : [stem]);

/** The leaves of a tree, and how many periods each pair shares. */
export function scopeOf(root: Stem, periods: number): Pick<SearchScope, "leaves" | "shared"> {
  const leaves = leavesOf(root);
  const sharedBy = (stem: Stem, pair: Stem[]): number => {
    const child = stem.children.find((side) => pair.every((leaf) => leavesOf(side).includes(leaf)));
    return child ? sharedBy(child, pair) : (stem.fork?.period ?? periods);
  };
  return {
    leaves: leaves.map(({ scenarios, decisions }) => ({ scenarios, decisions })),
    shared: leaves.map((a) => leaves.map((b) => sharedBy(root, [a, b]))),
  };
}

/** The same tree with new decisions for its leaves, in order. */
export function withDecisions(root: Stem, decisions: Stem["decisions"][]): Stem {
  const leaves = leavesOf(root);
  const copy = (stem: Stem): Stem => ({
    ...stem,
    decisions: decisions[leaves.indexOf(leavesOf(stem)[0])],
    children: stem.children.map(copy),
  });
  return copy(root);
}

/** Writes a tree out as a plan, and fits a rule to each fork. */
export function planOf(
  source: Case,
  problem: Problem,
  root: Stem,
  method: string,
  { seed, effort, start, branching }: JobSettings,
): Plan {
  const nodeOf = (stem: Stem, first: number): PlanNode => {
    const decisions = overAllBlocks(source, problem, leavesOf(stem)[0].decisions);
    const realizations = stem.scenarios.map((position) => source.training[position]);
    const node = {
      realizations,
      probability: realizations.length / source.training.length,
      periods: periodPlansOf(source, decisions).slice(first, stem.fork?.period),
    };
    if (!stem.fork) return { ...node, children: [] };
    const { period } = stem.fork;
    const investment = source.complex.investments[stem.fork.investment].name;
    const ledgers = realizations.map((realization) =>
      keepLedger(source, decisions, source.scenario(realization), period),
    );
    const votes = stem.scenarios.map((position) => stem.children[0].scenarios.includes(position));
    const rule = fitRule(source, investment, period + 1, ledgers, votes);
    return {
      ...node,
      fork: { investment, period: period + 1, rule },
      children: stem.children.map((child) => nodeOf(child, period)),
    };
  };
  return {
    formatVersion: PLAN_FORMAT_VERSION,
    caseName: source.spec.name,
    method,
    baseCase: root.decisions.baseCase,
    settings: { seed, effort, start, branching },
    fingerprint: source.fingerprint,
    grids: Object.fromEntries(source.mines.map(({ name, model }) => [name, model.grid])),
    clusters: source.clusters,
    root: nodeOf(root, 0),
  };
}

/** A plan that was made for this case's training realizations and clusters, as a tree to search further. */
export function stemOf(source: Case, problem: Problem, plan: Plan): Stem {
  const paths = pathsOf(source.complex, plan);
  const convert = (node: PlanNode): Stem => {
    const { periods } = paths.filter(({ nodes }) => nodes.includes(node))[0];
    const investment = source.complex.investments.findIndex(({ name }) => name === node.fork?.investment);
    return {
      scenarios: node.realizations.map((realization) => source.training.indexOf(realization)),
      decisions: overProblemBlocks(problem, decisionsOf(source, plan, periods)),
      fork: node.fork && { investment, period: node.fork.period - 1 },
      children: node.children.map(convert),
    };
  };
  return convert(plan.root);
}
