import type { Xyz } from "../../../deposit/block-model";
import type { AxisColumns } from "../roles";
import type { Table } from "../table";
import { isBench } from "../vocabulary";
import { tidy } from "./axis";
import {
  cellsOf,
  columnsOf,
  MOST_LEVELS,
  namesOf,
  type Positions,
  rangeOf,
  statedSizes,
  xyz,
} from "./positions";

export function byIndices(table: Table, indices: AxisColumns): Positions {
  const { options, warn } = table.reading;
  const columns = columnsOf(table, indices);
  if (columns[2] && isBench(columns[2].name) && options.zDown === undefined)
    warn(
      `${columns[2].name} was taken to count upward. If the first is the top one, give \`zDown\` (--z-down).`,
    );
  const ranges = columns.map((column) => {
    const [row] = column?.findRows((value) => !Number.isInteger(value)) ?? [];
    if (column && row !== undefined)
      throw table.error(
        `${column.name} is ${column.numberAt(row)}, but an index is a whole number. ` +
          "If these are coordinates, name them as x, y and z in `columns`.",
        row,
      );
    return column && rangeOf(column.tally(MOST_LEVELS).keys());
  });
  const base = ranges.some((range) => range && range.low < 1) ? 0 : 1;
  const low = xyz((axis) => ranges[axis]?.low ?? base);
  const size = xyz((axis) => (ranges[axis]?.high ?? base) - low[axis] + 1);
  const given = statedSizes(table);
  const stated = given.every((length, axis) => length || !columns[axis]);
  const blockSize = xyz((axis) => given[axis] ?? given.find(Boolean) ?? 1);
  const firstIndex: Xyz = [low[0], low[1], options.zDown ? low[2] + size[2] - 1 : low[2]];
  const origin = xyz((axis) => {
    const skipped = (firstIndex[axis] - base) * (axis === 2 && options.zDown ? -1 : 1);
    return tidy((options.origin?.[axis] ?? blockSize[axis] / 2) + skipped * blockSize[axis]);
  });
  const axes = firstIndex.map((anchor, axis) => ({
    anchor,
    step: axis === 2 && options.zDown ? -1 : 1,
    tolerance: 0,
  }));
  return {
    grid: { size, blockSize, origin },
    cells: cellsOf(table, columns, axes, size),
    description: `indices ${namesOf(columns)}, counted from ${base}, z ${options.zDown ? "down" : "up"}ward`,
    size: stated ? "stated" : "unknown",
    firstIndex,
  };
}
