import type { Xyz } from "../../../core/plan/plan";
import { gridToWorld } from "../../../deposit/block-model";
import { Column } from "../column";
import type { Table } from "../table";
import { dimensions } from "../wording";
import { tidy } from "./axis";
import { type Benches, readBenches } from "./benches";
import {
  cellCount,
  cellsOf,
  MOST_LEVELS,
  namesOf,
  type Positions,
  rangeOf,
  type Sizes,
  xyz,
} from "./positions";
import { datamineField } from "./world";

/** What is known of a file's indices besides their values. */
interface Known {
  base?: number;
  origin?: Xyz;
  zIsElevation?: boolean;
}

export function byIndices(
  table: Table,
  columns: (Column | undefined)[],
  sizes: Sizes,
  known: Known = {},
): Positions {
  const { options } = table.reading;
  const benches: Benches | undefined =
    columns[2] && readBenches(table, columns[2], sizes[2], Boolean(known.zIsElevation));
  const isByElevation = benches?.reading === "z by elevation";
  const ranges = columns.map((column, axis) => {
    if (!column || (axis === 2 && isByElevation)) return undefined;
    const [row] = column.findRows((value) => !Number.isInteger(value));
    if (row !== undefined)
      throw table.error(
        `${column.name} is ${column.numberAt(row)}, but an index is a whole number. ` +
          "If these are coordinates, name them as x, y and z in `columns`.",
        row,
      );
    return rangeOf(column.tally(MOST_LEVELS).keys());
  });
  const base = known.base ?? (ranges.some((range) => range && range.low < 1) ? 0 : 1);
  const firstIndex: Xyz = [ranges[0]?.low ?? base, ranges[1]?.low ?? base, benches?.first ?? base];
  const indexStep: Xyz = [1, 1, benches?.step ?? 1];
  const size = xyz((axis) =>
    axis === 2 ? (benches?.count ?? 1) : (ranges[axis]?.high ?? base) - firstIndex[axis] + 1,
  );
  const given = [sizes[0], sizes[1], sizes[2] ?? benches?.height];
  const blockSize = xyz((axis) => given[axis] ?? given.find(Boolean) ?? 1);

  // The origin is that of the file's first index, which may hold no block.
  const stated = options.origin ?? known.origin;
  const from = {
    size,
    blockSize,
    origin: stated ?? xyz((axis) => blockSize[axis] / 2),
    rotation: options.rotation,
  };
  const skipped = xyz((axis) =>
    axis === 2 && isByElevation ? 0 : (firstIndex[axis] - base) * indexStep[axis],
  );
  const origin = gridToWorld(from, ...skipped).map(tidy) as Xyz;
  if (!stated) origin[2] = benches?.bottom ?? origin[2];
  const axes = firstIndex.map((anchor, axis) => ({ anchor, step: indexStep[axis], tolerance: 0 }));
  return {
    grid: { size, blockSize, origin },
    cells: cellsOf(table, columns, axes, size),
    description: `indices ${namesOf(columns)}, counted from ${base}, ${benches?.reading ?? "z upward"}`,
    size: given.every((length, axis) => length || !columns[axis]) ? "stated" : "unknown",
    indexing: { firstIndex, indexStep },
  };
}

/** Datamine's IJK counts cells from zero: z fastest, then y, then x. XMORIG is the model's corner. */
export function byCellNumber(table: Table, numbers: Column, sizes: Sizes): Positions {
  const fields = (name: string): (number | undefined)[] =>
    [..."XYZ"].map((axis) => datamineField(table, name.replace("#", axis)));
  const size = table.reading.options.grid ?? (fields("N#") as Xyz);
  if (!size.every((cells) => Number.isInteger(cells) && cells > 0))
    throw table.error(
      `${numbers.name} numbers the cells of a grid, but NX, NY and NZ are lacking. Export those or XC, YC and ZC too, or give \`grid\` (--grid).`,
    );
  const [row] = numbers.findRows(
    (number) => !(Number.isInteger(number) && number >= 0 && number < cellCount(size)),
  );
  if (row !== undefined)
    throw table.error(
      `${numbers.name} is ${numbers.numberAt(row)}, which is no cell of a grid of ${dimensions(size)}. Correct it, or \`grid\`.`,
      row,
    );
  const strides = [size[1] * size[2], size[2], 1];
  const columns = strides.map((stride, axis) =>
    Column.of("ijk"[axis], table.rows, (at) => Math.floor(numbers.numberAt(at) / stride) % size[axis]),
  );
  const corner = fields("#MORIG");
  const origin = xyz((axis) => (corner[axis] ?? 0) + (sizes[axis] ?? 1) / 2);
  const description = `Datamine's cell number ${numbers.name}, on a grid of ${dimensions(size)}`;
  return { ...byIndices(table, columns, sizes, { base: 0, origin }), description };
}
