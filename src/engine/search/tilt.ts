/** Shows a risk measure to a linear program or a design of pushbacks, which know only the mean of their scenarios. */

import { measureOf, type Risk } from "../../case/risk";
import type { Leaf } from "../../core/anneal/plan-search";
import type { Scope } from "../../core/anneal/scope";
import type { FullProblem } from "../problem/problem";
import { searchOf } from "./full-search";

/** As many scenarios as a path has, among which each appears about as often as its weight in the path's objective asks. */
export function tiltedScenarios(problem: FullProblem, path: Scope & Leaf, risk: Risk): number[] {
  const totals = searchOf(problem, { ...path, aversion: risk, leaves: [path] }).focus.evaluator.totals?.();
  if (!totals) return path.scenarios;
  let [due, listed] = [0, 0];
  return measureOf(risk)(totals).flatMap((weight, position) => {
    due += weight * totals.length;
    const copies = Math.round(due) - listed;
    listed += copies;
    return new Array<number>(copies).fill(path.scenarios[position]);
  });
}
