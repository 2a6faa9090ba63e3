import type { Grid, Xyz } from "../../../core/plan/plan";
import { LIMITS } from "../../../support/limits";
import type { Column } from "../column";
import type { AxisColumns } from "../roles";
import type { Table } from "../table";
import { dimensions, withCommas } from "../wording";
import { type Axis, sliceOf } from "./axis";

/** Where each row lies. */
export interface Positions {
  grid: Grid;
  /** Each row's cell, or -1 if it is left out. */
  cells: Int32Array;
  description: string;
  /** Whether the block size was stated, measured from the coordinates, or is still unknown. */
  size: "stated" | "measured" | "unknown";
  indexing?: { firstIndex: Xyz; indexStep: Xyz };
}

/** Sizes that differ by more than this share are those of sub-blocks, and not one size rounded in two ways. */
export const SIZE_TOLERANCE = 0.01;
/** The most different values of a coordinate or an index that are tallied. */
export const MOST_LEVELS = 1_000_000;
export const xyz = (value: (axis: number) => number): Xyz => [value(0), value(1), value(2)];
export const cellCount = (size: Xyz): number => size[0] * size[1] * size[2];

export const EXPORT_SIZES = "Export its size columns too (XINC, YINC, ZINC), so that it can be regularised.";

/** The block size along each axis, where it is stated. */
export type Sizes = (number | undefined)[];

/** The block size by the option or the size columns, and whether those vary, as they do among sub-blocks. */
export function readSizes(table: Table): { sizes: Sizes; vary: boolean } {
  const columns = columnsOf(table, table.roles.sizes);
  const ranges = columns.map(
    (column) => column && rangeOf([...column.tally(MOST_LEVELS).keys()].filter(Number.isFinite)),
  );
  const varies = ranges.map(
    (range) => range && range.high - range.low > SIZE_TOLERANCE * Math.abs(range.high),
  );
  const vary = varies.includes(true);
  for (const column of vary ? columns : []) {
    const [row] = column?.findRows((size) => !(size > 0)) ?? [];
    if (row !== undefined)
      throw table.error(`${column?.name} is not a length above zero. Give every sub-block its size.`, row);
  }
  const sizes = [0, 1, 2].map((axis) => {
    const inFile = (varies[axis] ? ranges[axis]?.high : columns[axis]?.numberAt(0)) ?? 0;
    return table.reading.options.blockSize?.[axis] ?? (inFile > 0 ? inFile : undefined);
  });
  return { sizes, vary };
}

export function checkSpan(table: Table, columns: (Column | undefined)[], size: Xyz): void {
  if (cellCount(size) <= LIMITS.gridCells) return;
  const axis = size.indexOf(Math.max(...size));
  const { low, high } = rangeOf(columns[axis]?.tally(MOST_LEVELS).keys() ?? []);
  const ends = [low, high].map(
    (end) => `${end} (line ${table.lineOf(columns[axis]?.findRows((value) => value === end)[0] ?? 0)})`,
  );
  throw table.error(
    `The blocks span ${dimensions(size)} cells, over the limit of ${withCommas(LIMITS.gridCells)}. ` +
      `${columns[axis]?.name} runs from ${ends.join(" to ")}. Delete stray rows, or crop the model.`,
  );
}

export function cellsOf(
  table: Table,
  columns: (Column | undefined)[],
  axes: Axis[],
  size: Xyz,
  leftOut: number[] = [],
): Int32Array {
  checkSpan(table, columns, size);
  const cells = new Int32Array(table.rows);
  const strides = [1, size[0], size[0] * size[1]];
  columns.forEach((column, axis) => {
    if (!column) return;
    for (let row = 0; row < cells.length; row++)
      cells[row] += strides[axis] * sliceOf(axes[axis], column.numberAt(row));
  });
  for (const row of leftOut) cells[row] = -1;
  return cells;
}

export function columnsOf(table: Table, indices: AxisColumns): (Column | undefined)[] {
  return indices.map((index) => (index === undefined ? undefined : table.column(index)));
}

export function namesOf(columns: (Column | undefined)[]): string {
  return columns.flatMap((column) => column?.name ?? []).join(", ");
}

export function rangeOf(values: Iterable<number>): { low: number; high: number } {
  let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const value of values) [low, high] = [Math.min(low, value), Math.max(high, value)];
  return { low, high };
}
