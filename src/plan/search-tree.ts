/** Between a tree in the search's terms and a plan. */

import type { Case } from "../case/case";
import type { Leaf, SearchScope } from "../core/anneal/plan-search";
import { freedomOf } from "../core/anneal/scope";
import { PLAN_FORMAT_VERSION, type Plan, type PlanNode, type Rule } from "../core/branching/plan";
import { fitRule } from "../core/branching/rule";
import { overAllBlocks, overProblemBlocks, type Problem } from "../engine/problem/problem";
import { type Job, type Part, partOf } from "../engine/search/job";
import type { JobSettings } from "../engine/search/options";
import type { Searched } from "../engine/search/search-plan";
import { annealLeaves, bestSearch } from "../engine/search/steps";
import { keepLedger, type Ledger } from "../mine/ledger";
import { namedAdmission } from "../mine/overflow/admission";
import { designOfPlan, pushbacksOf } from "../mine/pushbacks/plan-pushbacks";
import { sentByRule } from "./by-rule";
import { decisionsOf, pathsOf, periodPlansOf } from "./tree";

/** A plan's tree in the search's terms. Only a leaf's decisions count. */
export interface SearchNode extends Leaf {
  /** Without a `rule`, one is fitted to the sides that the scenarios are on. */
  fork?: { investment: number; period: number; rule?: Rule };
  /** On the root: the rules decide which side each scenario is on. */
  branchBy?: "rule";
  /** None, or the investing side and then the other. */
  children: SearchNode[];
}

export const leavesOf = (tree: SearchNode): SearchNode[] =>
  tree.fork ? tree.children.flatMap(leavesOf) : [tree];

/** The leaves of a tree, and how many periods each pair shares. */
export function scopeOf(root: SearchNode, periods: number): Pick<SearchScope, "leaves" | "shared"> {
  const leaves = leavesOf(root);
  const sharedBy = (tree: SearchNode, pair: SearchNode[]): number => {
    const child = tree.children.find((side) => pair.every((leaf) => leavesOf(side).includes(leaf)));
    return child ? sharedBy(child, pair) : (tree.fork?.period ?? periods);
  };
  return {
    leaves: leaves.map(({ scenarios, decisions }) => ({ scenarios, decisions })),
    shared: leaves.map((a) => leaves.map((b) => sharedBy(root, [a, b]))),
  };
}

/** The same tree with new decisions for its leaves, in order. */
export function withDecisions(root: SearchNode, decisions: SearchNode["decisions"][]): SearchNode {
  const leaves = leavesOf(root);
  const copy = (tree: SearchNode): SearchNode => ({
    ...tree,
    decisions: decisions[leaves.indexOf(leavesOf(tree)[0])],
    children: tree.children.map(copy),
  });
  return copy(root);
}

/** Writes a tree out as a plan, and fits a rule to each fork that has none. */
export function planOf(
  source: Case,
  problem: Problem,
  root: SearchNode,
  method: string,
  { seed, effort, start, branching }: JobSettings,
): Plan {
  const nodeOf = (tree: SearchNode, first: number): PlanNode => {
    const decisions = overAllBlocks(source, problem, leavesOf(tree)[0].decisions);
    const realizations = tree.scenarios.map((position) => source.training[position]);
    const node = {
      realizations,
      probability: realizations.length / source.training.length,
      periods: periodPlansOf(source, decisions).slice(first, tree.fork?.period),
    };
    if (!tree.fork) return { ...node, children: [] };
    const { period } = tree.fork;
    const investment = source.complex.investments[tree.fork.investment].name;
    const ledgers = (): Ledger[] =>
      realizations.map((realization) =>
        keepLedger(source, decisions, source.scenario(realization), period, problem),
      );
    const votes = tree.scenarios.map((position) => tree.children[0].scenarios.includes(position));
    const rule = tree.fork.rule ?? fitRule(source, investment, period + 1, ledgers(), votes);
    return {
      ...node,
      fork: { investment, period: period + 1, rule },
      children: tree.children.map((child) => nodeOf(child, period)),
    };
  };
  const pushbacks = pushbacksOf(
    source,
    problem,
    leavesOf(root).map(({ decisions }) => decisions),
  );
  const plan: Plan = {
    formatVersion: PLAN_FORMAT_VERSION,
    caseName: source.spec.name,
    method,
    baseCase: root.decisions.baseCase,
    settings: { seed, effort, start, branching },
    fingerprint: source.fingerprint,
    grids: Object.fromEntries(source.mines.map(({ name, model }) => [name, model.grid])),
    clusters: source.clusters,
    ...(pushbacks && { pushbacks }),
    ...(problem.admission && { admission: namedAdmission(source.complex, problem.admission) }),
    root: nodeOf(root, 0),
  };
  return root.branchBy ? sentByRule(source, plan) : plan;
}

/** A plan that was made for this case's training realizations and clusters, as a tree to search further. */
export function searchTreeOf(source: Case, problem: Problem, plan: Plan): SearchNode {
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
      fork: node.fork && { investment, period: node.fork.period - 1, rule: plan.branchBy && node.fork.rule },
      children: node.children.map(convert),
    };
  };
  return { ...convert(plan.root), branchBy: plan.branchBy };
}

/** The branches are good already, so the annealing of the whole tree is there for the periods that they share, and starts cool. */
const TREE_HEAT = 0.5;

/** Anneals all the branches of a tree together. Its forks and branching purchases stay. */
export function annealTree(job: Job, root: SearchNode, part: Part): Promise<Searched> {
  const { complex } = job.problem;
  const freedom = freedomOf(complex, true, ({ branching }) => !branching);
  const scope = { ...scopeOf(root, complex.periods.length), firstFree: 0, freedom };
  return bestSearch(
    [0, 1].map((attempt) =>
      annealLeaves(job, scope, `tree/${attempt}`, 1, partOf(part, 0.5), TREE_HEAT / (1 + attempt)),
    ),
  );
}
