/** What the options would earn if the future were known, which no rule can match. */

import type { Future } from "../../case/prices";
import { bestOf } from "../../core/math/lists";
import type { Complex } from "../../core/model/complex";
import { leavesOf } from "../../core/model/tree";
import { overAllBlocks } from "../../engine/problem/problem";
import { routesWithForesight } from "./backward";
import { bandsAt } from "./cut-off-rule";
import { decisionsOfLeaf } from "./draft";
import { MineValues } from "./mine-stages";
import { undrilled } from "./prospects";
import type { ReactingPlan } from "./reacting-plan";
import { PathValuer, type ValuedNode, type Worth } from "./valuer";

/** By future: the route that is best at its own prices, on the mean orebody. */
function bestRoutes(
  { prospects, fitter }: NonNullable<ReactingPlan["search"]>,
  futures: Future[],
): PathValuer[] {
  const { job, steps } = prospects;
  const { source, problem, training } = job;
  const values = new MineValues(
    problem.complex,
    steps.all,
    futures,
    futures.map(() => training.length),
  );
  const valuers = new Map<string, PathValuer>();
  // The backward step sees tax only roughly, so each future also tries every route without a pause.
  const unbroken = fitter.routesOf().map((route) => ({ route, earned: values.valuesOf(route) }));
  return routesWithForesight(fitter.stagesOf({ maySuspend: true }, undrilled(false), values)).map(
    (found, future) => {
      const { route } = bestOf(
        [{ route: found, earned: values.valuesOf(found) }, ...unbroken],
        ({ earned }) => earned[future],
      );
      const valuer =
        valuers.get(route.join()) ??
        new PathValuer(source, overAllBlocks(source, problem, decisionsOfLeaf(prospects, route, 0)), problem);
      valuers.set(route.join(), valuer);
      return valuer;
    },
  );
}

/**
 * By future: the best of the plan's branches, with its cut-off set by the last price or by the coming one, and of the
 * route that the search's schedules offer it. A plan made for that future alone would earn more still.
 */
export function withForesight(
  complex: Complex,
  root: ValuedNode,
  search: ReactingPlan["search"],
  futures: Future[],
): Worth[] {
  const routes = search ? bestRoutes(search, futures) : [];
  return futures.map((future, index) => {
    const coming = [...future.prices.slice(1), future.prices[0]];
    const paths = leavesOf(root).map(({ path }) => ({ path, ...path.worth(future) }));
    const { path } = bestOf(paths, ({ objective }) => objective);
    const others = [
      path.worth(future, bandsAt(complex, path.decisions, coming)),
      routes[index]?.worth(future) ?? [],
    ].flat();
    return bestOf([...paths, ...others], ({ objective }) => objective);
  });
}
