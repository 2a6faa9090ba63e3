/** Puts a grid that was measured in a local frame in its place in the world. */
import type { Grid, Xyz } from "../../../core/plan/plan";
import { turnClockwise } from "../../../deposit/block-model";
import type { Table } from "../table";
import { isWorldCoordinate } from "../vocabulary";
import { tidy } from "./axis";
import { xyz } from "./positions";

/** The grid whose local point (0, 0) lies at `pivot`, and whose y axis has this azimuth. */
export function turnGrid(grid: Grid, azimuth: number, pivot: readonly number[]): Grid {
  const rotation = tidy(((azimuth % 360) + 360) % 360);
  const [east, north] = turnClockwise(grid.origin[0], grid.origin[1], rotation);
  const rounded = (value: number): number => Math.round(value * 1e6) / 1e6;
  const origin: Xyz = [rounded(pivot[0] + east), rounded(pivot[1] + north), grid.origin[2]];
  return { ...grid, origin, ...(rotation ? { rotation } : {}) };
}

/** The value of one of Datamine's fields, which is the same in every row. */
export function datamineField(table: Table, name: string): number | undefined {
  const column = table.roles.datamine[name];
  const value = column === undefined ? Number.NaN : table.column(column).numberAt(0);
  return Math.abs(value) < 1e20 ? value : undefined;
}

/** Datamine keeps a model that is moved or rotated in local coordinates. Their corner XMORIG lies at X0 in the world. */
export function byDatamineFields(table: Table, grid: Grid): Grid {
  const field = (name: string): number | undefined => datamineField(table, name);
  const turns = [1, 2, 3].filter((turn) => field(`ANGLE${turn}`));
  if (grid.rotation || table.reading.options.rotation !== undefined) return grid;
  if (turns.length === 0 && !isMoved(table, grid)) return grid;
  const tilt = turns.find((turn) => (field(`ROTAXIS${turn}`) ?? (turn === 1 ? 3 : 1)) !== 3);
  const pivot = [..."XYZ"].map((axis) => field(`${axis}0`) ?? Number.NaN);
  if (tilt || pivot.some(Number.isNaN)) {
    const name = `ANGLE${tilt ?? turns[0]}`;
    table.reading.warn(
      `${name} is ${field(name)}, so the model is rotated${tilt ? " out of the horizontal, and its benches are not level" : ""}. ` +
        "It was read in its own coordinates, and results will be in those too." +
        (tilt ? "" : " To place it, export X0, Y0 and Z0, or give `rotation` and `origin`."),
    );
    return grid;
  }
  const origin = xyz((axis) => grid.origin[axis] - (field(`${"XYZ"[axis]}MORIG`) ?? 0));
  origin[2] = tidy(origin[2] + pivot[2]);
  const azimuth = turns.reduce((sum, turn) => sum + (field(`ANGLE${turn}`) ?? 0), 0);
  return turnGrid({ ...grid, origin }, azimuth, pivot);
}

/** Whether X0, Y0 and Z0 are filled in, and the blocks are not in their place already. */
function isMoved(table: Table, { origin, blockSize }: Grid): boolean {
  const fields = (name: string): (number | undefined)[] =>
    [..."XYZ"].map((axis) => datamineField(table, name.replace("#", axis)));
  const [place, corner] = [fields("#0"), fields("#MORIG")];
  if (place.includes(undefined) || !place.some(Boolean) || corner[0] === undefined) return false;
  if (table.reading.options.origin && !table.roles.coordinates) return false;
  const counts = fields("N#");
  const isOutside = origin.some((centre, axis) => {
    const cells = (centre - (corner[axis] ?? 0)) / blockSize[axis];
    return cells < 0 || cells > (counts[axis] ?? Number.POSITIVE_INFINITY);
  });
  return !isOutside && !table.keys.some((key) => isWorldCoordinate(table.column(key).name));
}
