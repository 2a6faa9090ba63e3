import type { Xyz } from "../../../core/plan/plan";
import { LIMITS } from "../../../support/limits";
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
        (kind === "gslib" ? " or put the .par file beside this one." : ".") +
        (hasNames || names.length < 2 ? "" : ` For a section as a matrix, that is ${names.length},1,ROWS.`),
    );
  }
  if (cellCount(size) > LIMITS.blocks)
    throw table.error(
      `A grid of ${dimensions(size)} is over the limit of ${withCommas(LIMITS.blocks)} blocks. Crop or reblock it.`,
    );
  const promised = table.reading.options.grid ? 1 : (grid?.realizations ?? 1);
  if (promised > LIMITS.realizations)
    throw table.error(
      `By ${grid?.source} there are ${withCommas(promised)} realizations, over the limit of ${withCommas(LIMITS.realizations)}. Export fewer.`,
    );
  const counts = table.roles.attributes.map(({ columns }) => columns.length);
  const perBlock =
    counts.reduce((sum, count) => sum + count, 0) * Math.ceil(promised / Math.max(1, ...counts));
  if (cellCount(size) * perBlock > LIMITS.values)
    throw table.error(
      `A grid of ${dimensions(size)} with ${counted(perBlock, "value")} to a block is over the limit of ` +
        `${withCommas(LIMITS.values)} values. Export fewer realizations, or read fewer \`attributes\`.`,
    );
  return size;
}

/** Places rows that fill a grid, in GSLIB's order unless the header gives another, one realization after another. */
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
  const order = (declared?.order ?? "+X+Y+Z").match(/../g)?.map(([sign, letter]) => {
    const axis = "XYZ".indexOf(letter);
    return { axis, falls: axis === 2 && options.zDown !== undefined ? options.zDown : sign === "-" };
  }) as { axis: number; falls: boolean }[];
  const strides = [1, size[0], size[0] * size[1]];
  const [fast, middle, slow] = order.map(({ axis, falls }) =>
    Array.from({ length: size[axis] }, (_, at) => strides[axis] * (falls ? size[axis] - 1 - at : at)),
  );
  const cells = new Int32Array(table.rows);
  let row = 0;
  while (row < cells.length)
    for (const c of slow) for (const b of middle) for (const a of fast) cells[row++] = a + b + c;
  if (
    table.header.kind === "gslib" &&
    table.lineOf(table.rows - 1) - table.lineOf(0) + 1 === count &&
    table.rows > count
  )
    throw table.error(
      `Each block has one line, but that holds ${table.rows / count} times the ${counted(table.columns.length, "variable")} that the header names. ` +
        "Name every column in the header.",
      0,
    );
  if (declared?.doubt && !options.blockSize)
    warn(
      `The block size was taken from ${declared.source}. ${declared.doubt} If that is wrong, give \`blockSize\` and \`origin\`.`,
    );
  const stated = options.blockSize ?? declared?.blockSize;
  const blockSize = stated ?? [1, 1, 1];
  const origin = options.origin ?? declared?.origin ?? xyz((axis) => blockSize[axis] / 2);
  const [first, second, third] = order.map(({ axis, falls }) =>
    axis === 2 ? `z ${falls ? "down" : "up"}ward` : `${"xy"[axis]}${falls ? " falling" : ""}`,
  );
  const description = `row order (${first} fastest, then ${second}, then ${third}), grid ${source}`;
  return { grid: { size, blockSize, origin }, cells, description, size: stated ? "stated" : "unknown" };
}
