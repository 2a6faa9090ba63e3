/** Lets the fitting of a tree, which compares means, serve the case's `risk`. */

import { measureOf, type Risk, riskAdjusted, utilityAround } from "../../case/risk";
import { bestOf } from "../../core/math/lists";
import type { TreeFitter } from "./fit-tree";
import { type Emphasis, type Prospects, undrilled } from "./prospects";
import { earnedIn } from "./reduce";
import { routeAlong } from "./routes";

/**
 * Which futures are the worst depends on the tree, and the tree on which futures count most. So the worst under the
 * tree so far are tried, and those under the static plan. The emphasis whose tree has the best objective stays.
 */
export function weighTail(prospects: Prospects, fitter: TreeFitter, risk: Risk): void {
  const { all, base, values } = prospects;
  const tryWith = (emphasis?: Emphasis): { emphasis?: Emphasis; totals: number[] } => {
    prospects.emphasise(emphasis);
    const fitted = fitter.attempt({ maySuspend: true }, undrilled(false));
    const totals = fitted
      ? earnedIn({ ...fitted, valuesOf: values.valuesOf }, fitted.tree, all)
      : values.valuesOf(routeAlong(base));
    return { emphasis, totals: [...totals] };
  };
  const emphasisOn = (totals: number[]): Emphasis => ({
    weights: measureOf(risk)(totals).map((weight) => weight * all.length),
    utility: utilityAround(risk, totals),
  });
  const soFar = tryWith(prospects.emphasis);
  const tried = [soFar.totals, [...values.valuesOf(routeAlong(base))]].map((totals) =>
    tryWith(emphasisOn(totals)),
  );
  prospects.emphasise(bestOf([...tried, soFar], ({ totals }) => riskAdjusted(risk, totals)).emphasis);
}
