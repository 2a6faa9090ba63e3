/** The tables of a plan, as the pieces of CSV files. */

import type { Case } from "../complex/case";
import { admissionOf } from "../plan/admission";
import type { Evaluation } from "../plan/evaluation";
import type { ScheduleRow } from "../plan/rows";
import { pathsOf } from "../plan/tree";
import type { LoadedBlockModel } from "./block-model/loaded";
import { formatCsv } from "./csv";

/** Drops the noise of binary arithmetic, so that a coordinate reads as it does in the user's file. */
const tidy = (value: number): number => Number(value.toFixed(7));

export const ledgerCsv = (evaluation: Evaluation): Iterable<string> =>
  formatCsv(["branch", "realization", "period", "location", "attribute", "value"], evaluation.ledger());

/** For each mine whose file has indices and no coordinates, a function that gives a block's indices in that file. */
function indexers(source: Case): Map<string, (row: ScheduleRow) => object> {
  const found = new Map<string, (row: ScheduleRow) => object>();
  for (const { name, model, orebody } of source.mines) {
    const { firstIndex } = model as Partial<LoadedBlockModel>;
    if (!firstIndex) continue;
    const { origin, blockSize } = model.grid;
    const { deposit } = orebody.mine;
    const upward = "file" in deposit && deposit.zDown ? -1 : 1;
    const indexOf = (place: number, axis: number, sign = 1): number =>
      firstIndex[axis] + sign * Math.round((place - origin[axis]) / blockSize[axis]);
    found.set(name, ({ x, y, z }) => ({ ix: indexOf(x, 0), iy: indexOf(y, 1), iz: indexOf(z, 2, upward) }));
  }
  return found;
}

export function scheduleCsv(evaluation: Evaluation): Iterable<string> {
  const indices = indexers(evaluation.case);
  const rows = evaluation.schedule().map((row) => ({
    ...row,
    x: tidy(row.x),
    y: tidy(row.y),
    z: tidy(row.z),
    ...indices.get(row.mine)?.(row),
  }));
  const more = [
    ...(indices.size > 0 ? ["ix", "iy", "iz"] : []),
    ...(rows.some((row) => row.pushback) ? ["pushback"] : []),
  ];
  return formatCsv(["branch", "mine", "x", "y", "z", "period", ...more], rows);
}

export const benchesCsv = (evaluation: Evaluation): Iterable<string> =>
  formatCsv(
    ["branch", "mine", "pushback", "bench", "period", "year", "blocks", "tonnes"],
    evaluation.benches(),
  );

/** Where each cluster goes, by branch and period, with its centroid in the block model's own units. */
export function destinationsCsv({ case: source, plan }: Evaluation): Iterable<string> {
  const columnOf = (attribute: string): string => `centroid ${attribute}`;
  // Where a location has hard limits, each cluster's place in its order of admission, from 1.
  const orders = (admissionOf(source, plan)?.order ?? []).flatMap((order, site) =>
    order.length > 0 ? { column: `rank at ${source.complex.sites[site].name}`, order } : [],
  );
  const ranksOf = (cluster: number): object =>
    Object.fromEntries(orders.map(({ column, order }) => [column, order.indexOf(cluster) + 1 || undefined]));
  const clusters = plan.clusters.flatMap(({ mine, material, attributes, mean, deviation, centroids }) =>
    centroids.map((centroid) => {
      const values = centroid.map((value, axis) => [
        columnOf(attributes[axis]),
        tidy(mean[axis] + value * deviation[axis]),
      ]);
      return { mine, material, ...Object.fromEntries(values) };
    }),
  );
  const rows = pathsOf(source.complex, plan).flatMap(({ name: branch, periods }) =>
    periods.flatMap(({ period, destinations }) =>
      destinations.map((destination, cluster) => ({
        branch,
        period,
        cluster,
        destination,
        ...clusters[cluster],
        ...ranksOf(cluster),
      })),
    ),
  );
  const centroid = new Set(plan.clusters.flatMap(({ attributes }) => attributes.map(columnOf)));
  return formatCsv(
    [
      "branch",
      "period",
      "mine",
      "material",
      "cluster",
      "destination",
      ...centroid,
      ...orders.map(({ column }) => column),
    ],
    rows,
  );
}
