/** The tables of a plan, as sheets. */

import { hasBands } from "../case/clusters";
import { isAnnual, yearAt } from "../case/years";
import { edgesOf } from "../deposit/bands";
import { type BlockLayout, worldToGrid } from "../deposit/block-model";
import { admissionOf } from "../mine/overflow/admission";
import type { Evaluation } from "../plan/evaluation";
import type { ScheduleRow } from "../plan/rows";
import { pathsOf } from "../plan/tree";
import { indicesInFile, type LoadedBlockModel } from "./block-model/loaded";
import type { Sheet } from "./csv";

/** Rounding to these decimals drops floating-point error, so that a coordinate reads as it does in the user's file. */
const DECIMALS = 7;
/** Fewer, because converting back from metres enlarges the error. */
const DECIMALS_IN_FEET = 5;

const rounded = (value: number, decimals = DECIMALS): number => Number(value.toFixed(decimals));

export const ledgerSheet = (evaluation: Evaluation): Sheet => ({
  columns: ["branch", "realization", "period", "location", "attribute", "value"],
  rows: evaluation.ledger(),
});

/** Extra columns that match a block to its row in the user's file, if that file has indices or is in feet. */
function placeInFile(model: Partial<LoadedBlockModel> & BlockLayout, { x, y, z }: ScheduleRow): object {
  if (model.firstIndex) {
    const [ix, iy, iz] = indicesInFile(model, worldToGrid(model.grid, [x, y, z]));
    return { ix, iy, iz };
  }
  const feet = model.metresPerUnit?.flatMap((metres, axis) =>
    metres === 1 ? [] : [[`${"xyz"[axis]}_ft`, rounded([x, y, z][axis] / metres, DECIMALS_IN_FEET)]],
  );
  return Object.fromEntries(feet ?? []);
}

export function scheduleSheet(evaluation: Evaluation): Sheet {
  const models = new Map(evaluation.case.mines.map(({ name, model }) => [name, model]));
  const { complex } = evaluation.case;
  const hasYears = complex.firstYear !== undefined && isAnnual(complex);
  const rows = evaluation.schedule().map((row) => ({
    ...row,
    ...(hasYears && { year: yearAt(complex, row.period) }),
    x: rounded(row.x),
    y: rounded(row.y),
    z: rounded(row.z),
    ...placeInFile(models.get(row.mine) as BlockLayout, row),
  }));
  const optionalColumns = [
    ...(hasYears ? ["year"] : []),
    ...["ix", "iy", "iz", "x_ft", "y_ft", "z_ft"].filter((column) => rows.some((row) => column in row)),
    ...(rows.some((row) => row.pushback) ? ["pushback"] : []),
  ];
  return { columns: ["branch", "mine", "x", "y", "z", "period", ...optionalColumns], rows };
}

export const benchesSheet = (evaluation: Evaluation): Sheet => ({
  columns: ["branch", "mine", "pushback", "bench", "period", "year", "blocks", "tonnes"],
  rows: evaluation.benches(),
});

/** Where each cluster goes, by branch and period, with its centroid in the block model's units, and a band's edges. */
export function destinationsSheet({ case: source, plan }: Evaluation): Sheet {
  const columnOf = (attribute: string): string => `centroid ${attribute}`;
  // Where a location has hard limits, each cluster's place in its order of admission, from 1.
  const orders = (admissionOf(source, plan)?.order ?? []).flatMap((order, site) =>
    order.length > 0 ? { column: `rank at ${source.complex.sites[site].name}`, order } : [],
  );
  const ranksOf = (cluster: number): object =>
    Object.fromEntries(orders.map(({ column, order }) => [column, order.indexOf(cluster) + 1 || undefined]));
  const clusters = plan.clusters.flatMap((group) => {
    const { mine, material, attributes, mean, deviation, centroids } = group;
    const edges = hasBands(source.spec, mine) ? edgesOf(group) : [];
    return centroids.map((centroid, band) => {
      const values = centroid.map((value, axis) => [
        columnOf(attributes[axis]),
        rounded(mean[axis] + value * deviation[axis]),
      ]);
      return { mine, material, ...Object.fromEntries(values), from: edges[band - 1], below: edges[band] };
    });
  });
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
  return {
    columns: [
      "branch",
      "period",
      "mine",
      "material",
      "cluster",
      "destination",
      ...centroid,
      ...orders.map(({ column }) => column),
      ...(plan.clusters.some(({ mine }) => hasBands(source.spec, mine)) ? ["from", "below"] : []),
    ],
    rows,
  };
}
