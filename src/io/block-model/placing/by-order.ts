import type { Xyz } from "../../../deposit/block-model";
import { LIMITS } from "../../../limits";
import type { Table } from "../table";
import { counted, dimensions, quoted, withCommas } from "../wording";
import { cellCount, type Positions, xyz } from "./positions";

/** For a file with no positions: refuses, before its rows are read, a grid that is missing or too large. */
export function requireGrid(table: Table): Xyz {
  const { names, hasNames, kind, grid } = table.header;
  const size = table.reading.options.grid ?? grid?.size;
  if (!size) {
    const found = hasNames
      ? `None of ${names.slice(0, 8).map(quoted).join(", ")} is`
      : "There is no header, so no column is";
    throw table.error(
      `${found} known as a position (X, Y, Z; XC, YC, ZC; EAST, NORTH, RL; IX, IY, IZ). ` +
        "Name the columns with `columns` (--column x=1). If the rows fill a grid in order, give `grid` (--grid NX,NY,NZ)" +
        (kind === "gslib" ? " or put the .par file beside this one." : "."),
    );
  }
  if (cellCount(size) > LIMITS.blocks)
    throw table.error(
      `A grid of ${dimensions(size)} is over the limit of ${withCommas(LIMITS.blocks)} blocks. Crop or reblock it.`,
    );
  return size;
}

/** Places rows that fill a grid in GSLIB's order, one realization after another. */
export function byOrder(table: Table): Positions {
  const { options, warn } = table.reading;
  const size = requireGrid(table);
  const declared = table.header.grid;
  const count = cellCount(size);
  const source = options.grid ? "as given" : `from ${declared?.source}`;
  const promised = options.grid ? undefined : declared?.realizations;
  const held = table.rows * Math.max(1, ...table.roles.attributes.map(({ columns }) => columns.length));
  if (table.rows % count !== 0 || (promised && held < promised * count))
    throw table.error(
      `The file ends after ${counted(table.rows, "row")}, but a grid of ${dimensions(size)} (${source}) needs ` +
        `${withCommas(count)} for each ${promised ? `of ${counted(promised, "realization")}` : "realization"}. ` +
        "Either the file is truncated, or `grid` (--grid) must be corrected." +
        (table.blankRows > 1 ? " Blank rows do not count: write NaN for a missing value." : ""),
      table.rows - 1,
    );
  if (promised && held > promised * count)
    warn(`There are ${held / count} realizations, though ${declared?.source} says ${promised}.`);
  const bench = size[0] * size[1];
  const cells = new Int32Array(table.rows).map((_, row) => {
    const cell = row % count;
    return options.zDown ? (cell % bench) + bench * (size[2] - 1 - Math.floor(cell / bench)) : cell;
  });
  const stated = options.blockSize ?? declared?.blockSize;
  const blockSize = stated ?? [1, 1, 1];
  const origin = options.origin ?? declared?.origin ?? xyz((axis) => blockSize[axis] / 2);
  const description = `row order (x fastest, then y, then z ${options.zDown ? "down" : "up"}ward), grid ${source}`;
  return { grid: { size, blockSize, origin }, cells, description, size: stated ? "stated" : "unknown" };
}
