import { namesOfClusters } from "../plan/cluster-names";
import { branchesOf } from "../plan/follow";
import type { Figure } from "./figure";
import { type BranchOptions, branchTitle, chosenBranches, evaluationOf, type Result } from "./parts/choices";
import { byName } from "./parts/colouring";
import { PALE, siteColour } from "./parts/palette";
import { figureOf, rowsAxis } from "./parts/panels";
import { tileHover, tileTraces } from "./parts/tiles";
import { timelineOf } from "./parts/timeline";

/**
 * The destination policy: where each cluster is sent in each period, for each branch. A period in which none of the
 * realizations yields a block of a cluster is left grey, because its destination then decides nothing.
 */
export function plotDestinations(
  result: Result,
  { branch, title = "Destination of each cluster" }: BranchOptions = {},
): Figure {
  const evaluation = evaluationOf(result);
  const { case: source, plan, life } = evaluation;
  const { mineCount, sites } = source.complex;
  const names = namesOfClusters(source, plan, 2).map((name, cluster) => `${cluster}: ${name}`);
  const { classes, kindOf, legendTitle } = byName(
    "Destination",
    sites.slice(mineCount).map(({ name }) => name),
    (name) => siteColour(source.complex, name),
  );
  const [time, paths] = [timelineOf(source, life), branchesOf(source, plan)];
  const { y, left, row } = rowsAxis(names, 48);
  const withNone = [...classes, { name: "none mined", colour: PALE }];
  const panels = chosenBranches(evaluation, branch).map((branchRow) => {
    const { periods, decisions } = paths[evaluation.branches.indexOf(branchRow)];
    const isMined = periods.map(() => new Uint8Array(names.length));
    for (const { realization } of evaluation.realizations) {
      const { cluster } = source.scenario(realization, plan.clusters);
      for (let block = 0; block < cluster.length; block++)
        if (decisions.period[block] < periods.length) isMined[decisions.period[block]][cluster[block]] = 1;
    }
    const tiles = names.flatMap((_, cluster) =>
      periods.slice(0, life).map(({ period, destinations }) => ({
        left: time.start(period),
        right: time.end(period),
        bottom: cluster - 0.45,
        top: cluster + 0.45,
        kind: isMined[period - 1][cluster] ? kindOf(destinations[cluster]) : classes.length,
      })),
    );
    return {
      title: branchTitle(evaluation, branchRow),
      x: time.axis,
      y: { ...y, tickfont: { size: 11 } },
      traces: [...tileTraces(tiles, withNone), ...tileHover(tiles, withNone)],
    };
  });
  return figureOf(
    {
      title,
      note: "Each row is a cluster with its centroid, or a band with its range. Overflow is not shown.",
      legendTitle,
      left: 0.92 * left,
      sameY: true,
      columns: Math.min(2, panels.length),
      height: Math.max(160, row * names.length),
    },
    panels,
  );
}
