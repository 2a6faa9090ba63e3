/** Tables of points that lie on no grid, read in every layout that a block model may have. */

import type { Xyz } from "../core/plan/plan";
import type { ReadOptions } from "../deposit/source";
import { readTable } from "./block-model/formats";
import type { Table } from "./block-model/table";

/** Each row's x, y and z, in the file's own unit. Without a header they are the first three columns. */
export async function readPoints(
  file: string,
  options: ReadOptions,
  warn: (message: string) => void,
): Promise<{ table: Table; points: Xyz[] }> {
  let table = await readTable({ file, options, warn, isPoints: true });
  if (!table.header.hasNames && table.columns.length === 3)
    table = await readTable({ file, options: { ...options, columns: { x: 1, y: 2, z: 3 } }, warn });
  const { coordinates = [], elevation } = table.roles;
  const columns = [coordinates[0], coordinates[1], coordinates[2] ?? elevation].map((column) => {
    if (column !== undefined) return table.column(column);
    throw table.error("The columns of x, y and z were not found. Name them X, Y and Z in the first row.");
  });
  const points = Array.from({ length: table.rows }, (_, row) => {
    const point = columns.map((column) => column.numberAt(row)) as Xyz;
    if (point.every(Number.isFinite)) return point;
    throw table.error("This point has no elevation. Complete or delete the row.", row);
  });
  return { table, points };
}
