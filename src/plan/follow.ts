/** Takes realizations down a plan's tree, each to its branch and its ledger. */

import type { Case } from "../case/case";
import { ruleInvests } from "../core/branching/rule";
import { InputError } from "../core/errors";
import type { Decisions } from "../core/model/decisions";
import type { Plan } from "../core/plan/plan";
import { keepLedger, type Ledger, type PathTerms } from "../mine/ledger";
import { admissionOf } from "../mine/overflow/admission";
import { measure } from "../mine/reacting/quantity";
import { widthPenalty } from "../mine/width-penalty";
import { structuralViolations } from "./fit";
import { decisionsOf, type Path, pathsOf } from "./tree";

/** A path of a plan, ready to be valued. */
export interface Branch extends Path, PathTerms {
  decisions: Decisions;
  widthPenalty: number;
}

/** What became of one realization. */
export interface Outcome {
  realization: number;
  branch: Branch;
  ledger: Ledger;
  objective: number;
}

/**
 * How a realization finds its branch: by its vote (training realizations only), by each fork's rule,
 * or by hindsight, which takes the branch with the best objective.
 */
export type BranchBy = "vote" | "rule" | "hindsight";

export function branchesOf(source: Case, plan: Plan): Branch[] {
  const [violation] = structuralViolations(source, plan);
  if (violation)
    throw new InputError(
      `The plan does not fit this case. ${violation.message} Use the case that it was made for, or solve again.`,
    );
  return pathsOf(source.complex, plan).map((path) => {
    const decisions = decisionsOf(source, plan, path.periods);
    const terms = {
      admission: admissionOf(source, plan),
      leastLife: path.periods.length - path.leaf.periods.length,
    };
    return { ...path, ...terms, decisions, widthPenalty: widthPenalty(source, decisions.period) };
  });
}

/** Takes one realization down a plan's tree, and keeps its accounts. */
export function follow(
  source: Case,
  plan: Plan,
  branches: Branch[],
  realization: number,
  by: BranchBy,
): Outcome {
  const scenario = source.scenario(realization, plan.clusters);
  const outcomeOf = (branch: Branch): Outcome => {
    const ledger = keepLedger(source, branch.decisions, scenario, branch.periods.length, branch);
    return { realization, branch, ledger, objective: ledger.npv - ledger.penalty - branch.widthPenalty };
  };
  if (by === "hindsight")
    return branches.map(outcomeOf).reduce((best, other) => (other.objective > best.objective ? other : best));
  let open = branches;
  for (let node = plan.root; node.fork; ) {
    const { rule } = node.fork;
    const accountsThrough = (count: number): Ledger =>
      keepLedger(source, open[0].decisions, scenario, count, open[0]);
    const observed = (): number =>
      rule.quantity
        ? measure(source, rule.quantity, { realization, prices: scenario.prices }, accountsThrough)
        : 0;
    const invests =
      by === "vote" ? node.children[0].realizations.includes(realization) : ruleInvests(rule, observed());
    node = node.children[invests ? 0 : 1];
    open = open.filter(({ nodes }) => nodes.includes(node));
  }
  return outcomeOf(open[0]);
}
