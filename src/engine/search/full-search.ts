import { isAverse, measureOf } from "../../case/risk";
import type { BranchSearch } from "../../core/anneal/branch-search";
import { PlanSearch, type SearchScope } from "../../core/anneal/plan-search";
import { FastEvaluator } from "../evaluator/fast-evaluator";
import { blockTemperatureOf, type FullProblem, type FullSearch } from "../problem/problem";
import { inOrder, type RouteOrder, withFollowers } from "./route-order";

/** A search in which a move that sends a cluster elsewhere takes along those that would be out of order. */
class OrderedSearch extends PlanSearch<FullProblem, FastEvaluator> {
  override change(period: number, apply: (branch: BranchSearch) => void): void {
    const { clusters, routeOrder } = this.problem;
    const row = this.focus.decisions.destination.subarray(
      period * clusters.length,
      (period + 1) * clusters.length,
    );
    const before = row.slice();
    super.change(period, apply);
    withFollowers(routeOrder as RouteOrder, before, row).forEach((site, cluster) => {
      if (site !== row[cluster])
        super.change(period, (branch) => branch.setDestination(period, cluster, site));
    });
  }
}

/** The core's search, with the fast evaluator, the mine's limits on digging, its risk measure and any order of routes plugged in. */
export function searchOf(problem: FullProblem, scope: SearchScope): FullSearch {
  const { routeOrder, rules } = problem;
  const leaves = scope.leaves.map(({ scenarios, decisions }) => ({
    scenarios,
    decisions: routeOrder ? inOrder(problem, routeOrder, decisions, scope.firstFree) : decisions,
  }));
  const isOfMany = leaves.length > 1 || leaves[0].scenarios.length > 1;
  const risk = isAverse(scope.aversion) && isOfMany ? measureOf(scope.aversion) : undefined;
  return new (routeOrder ? OrderedSearch : PlanSearch<FullProblem, FastEvaluator>)(
    problem,
    { ...scope, leaves },
    {
      evaluatorOf: (part, decisions, sharedPeriods) =>
        new FastEvaluator(part, decisions, sharedPeriods, risk !== undefined),
      risk,
      limitsOf: rules.limitsOf,
      blockTemperature: blockTemperatureOf(problem),
    },
  );
}
