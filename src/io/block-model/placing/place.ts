import { InputError } from "../../../core/errors";
import type { Grid } from "../../../core/plan/plan";
import { CellIndex } from "../../../deposit/block-model";
import { Column } from "../column";
import { isPlaceholder } from "../header";
import type { Table } from "../table";
import { isVolume } from "../vocabulary";
import { dimensions } from "../wording";
import { asElevation, elevationInstead } from "./benches";
import { byCoordinates } from "./by-coordinates";
import { byCellNumber, byIndices } from "./by-indices";
import { byOrder } from "./by-order";
import { refuseHiddenSubBlocks, touchInPlan } from "./hidden-sub-blocks";
import { columnsOf, type Positions, readSizes, SIZE_TOLERANCE, type Sizes, xyz } from "./positions";
import { type Frame, isTilted, turnedFrames } from "./rotation";
import { type Stack, stackRows } from "./stacking";
import { bySubBlocks, type Parts, withinIndexedParents } from "./sub-blocks";
import { byDatamineFields, turnGrid } from "./world";

/** With more rows than this off the grid, the model may be rotated. */
const MOST_LEFT_OUT = 3;
/** A volume within this share of a parent's is a whole parent, but for rounding in the file. */
const VOLUME_TOLERANCE = 1e-3;

/** The blocks of a file and their rows. For a sub-blocked model, the blocks are still its parts. */
export interface Placed {
  positions: Positions;
  stack: Stack;
  parts?: Parts;
}

export function placeBlocks(table: Table): Placed {
  const { coordinates, indices, datamine } = table.roles;
  const { options, warn } = table.reading;
  const { sizes, vary } = readSizes(table);
  const columns = columnsOf(table, coordinates ?? indices ?? []);
  const zIsElevation = columns.length > 0 && !columns[2];
  if (zIsElevation) columns[2] = elevationInstead(table, columns[0], columns[1]);
  if (columns[2] && (coordinates || zIsElevation))
    columns[2] = asElevation(table, columns[2], Boolean(coordinates));

  let placed: Placed & { frame?: Frame };
  if (coordinates) placed = inLocalFrame(table, columns, sizes, vary);
  else {
    const positions = indices
      ? byIndices(table, columns, sizes, { zIsElevation })
      : datamine.IJK === undefined
        ? byOrder(table)
        : byCellNumber(table, table.column(datamine.IJK), sizes);
    placed = vary
      ? withinIndexedParents(table, positions, columnsOf(table, table.roles.sizes))
      : { positions, stack: stackRows(table, positions) };
  }
  const { positions, stack, frame } = placed;
  let { grid } = positions;
  if (options.grid?.some((cells, axis) => grid.size[axis] > cells))
    throw table.error(
      `The blocks span ${dimensions(grid.size)} cells, more than the grid of ${dimensions(options.grid)}. ` +
        "This file has positions, so leave `grid` out.",
    );
  if (frame?.turn) grid = turnGrid(grid, frame.turn.azimuth, frame.turn.pivot);
  else if (options.rotation) {
    // Centroids in the model's local frame give only its shape, and `origin` gives its place.
    const origin = (frame && !positions.indexing && options.origin) || grid.origin;
    grid = turnGrid({ ...grid, origin: [0, 0, origin[2]] }, options.rotation, origin);
  }
  stack.layout.grid = byDatamineFields(table, grid);

  if (frame && !positions.indexing && options.origin && !options.rotation)
    warn("`origin` is for files without coordinates, and was not used.");
  if (columns.includes(undefined))
    warn(
      `No column gives ${"xyz"[columns.indexOf(undefined)]}, so the model is flat. If one does, name it in \`columns\`.`,
    );
  const isOneMetreThick = grid.size[2] === 1 && grid.blockSize[2] === 1 && columns.length === 0;
  if (positions.size === "stated" && !options.blockSize && (isPlaceholder(grid.blockSize) || isOneMetreThick))
    warn(
      "The file gives a block size of 1, which is often a placeholder. If it is one, give `blockSize` (--block-size X,Y,Z).",
    );
  return placed;
}

/** Places centroids on a regular grid. If they fit none, tries them as a rotated model, and then as sub-blocks. */
function inLocalFrame(
  table: Table,
  columns: (Column | undefined)[],
  sizes: Sizes,
  vary: boolean,
): Placed & { frame: Frame } {
  const { rotation, origin } = table.reading.options;
  const plain: Frame = { columns };
  const isToldToTurn = Boolean(rotation) && !origin;
  const turned = (sizeColumns: (Column | undefined)[] = []): Frame[] =>
    rotation && origin ? [] : turnedFrames(columns, sizeColumns, rotation);
  const subBlocks = (sizeColumns: (Column | undefined)[], volumes?: Column): Placed & { frame: Frame } =>
    bySubBlocks(table, [...turned(sizeColumns), ...(isToldToTurn ? [] : [plain])], sizeColumns, volumes);
  const regular = (frame: Frame): Placed & { frame: Frame } => {
    const { positions, leftOut } = byCoordinates(table, frame, sizes);
    const stack = stackRows(table, positions);
    const index = positions.size === "measured" ? new CellIndex(stack.layout) : undefined;
    if (index) refuseHiddenSubBlocks(table, stack.layout, index);
    // Rounded centroids of a rotated model fit a very fine grid, or the right one with some left out.
    const isSuspect = leftOut > MOST_LEFT_OUT || (index && !touchInPlan(stack.layout, index));
    if (frame === plain && isSuspect && turned().length > 0) throw table.error("The model is rotated.");
    const parts = sizesWithinParents(table, positions.grid, sizes);
    return parts ? bySubBlocks(table, [frame], parts) : { positions, stack, frame };
  };

  const first = attempt(table, () =>
    vary ? subBlocks(columnsOf(table, table.roles.sizes)) : isToldToTurn ? undefined : regular(plain),
  );
  if (first && !(first instanceof InputError)) return first;
  const frames = vary ? [] : turned();
  const errors: InputError[] = [];
  const byVolume = vary ? undefined : sizesByVolume(table);
  const sizeColumns = columnsOf(table, table.roles.sizes);
  const areAllSplit = sizeColumns.some(
    (column, axis) => column && isSmaller(column.numberAt(0), sizes[axis]),
  );
  for (const read of [
    ...frames.map((frame) => () => regular(frame)),
    ...(byVolume ? [() => subBlocks(...byVolume)] : []),
    ...(areAllSplit && !vary ? [() => subBlocks(sizeColumns)] : []),
  ]) {
    const result = attempt(table, read);
    if (!(result instanceof InputError)) return result;
    errors.push(result);
  }
  if (isTilted(columns) && !(vary && first?.line))
    throw table.error(
      "No block stands above another, so the model is tilted by a dip or a plunge, or these are scattered points. " +
        "Benches must be level: estimate it again on a grid that is rotated only in plan.",
    );
  if (frames.length === 0) throw first;
  const advice = rotation ? " If the coordinates are the model's own, give `origin` with `rotation`." : "";
  throw new InputError(
    `In the model's own frame, at an azimuth of ${dimensions([((frames[0].turn?.azimuth ?? 0) + 360) % 360])} degrees: ${errors[0].problem}${advice}`,
    errors[0],
  );
}

const isSmaller = (length: number, parent = 0): boolean =>
  length > 0 && length < (1 - SIZE_TOLERANCE) * parent;

/** Where every parent is split alike, the rows fit a regular grid, and only the header shows them to be sub-blocks. */
function sizesWithinParents(table: Table, { size, blockSize }: Grid, stated: Sizes): Column[] | undefined {
  const parent = table.header.parents?.size;
  if (!parent || table.reading.options.blockSize) return undefined;
  const lengths = xyz((axis) => (size[axis] > 1 || stated[axis] ? blockSize[axis] : parent[axis]));
  const isSplit = lengths.some((length, axis) => isSmaller(length, parent[axis]));
  if (!isSplit || lengths.some((length, axis) => isSmaller(parent[axis], length))) return undefined;
  return lengths.map((length) => Column.of("size", table.rows, () => length));
}

/** With no size columns, a column of volumes still tells whole parents from sub-blocks. */
function sizesByVolume(table: Table): [Column[], Column] | undefined {
  const { blockSize } = table.reading.options;
  const volumes = table.columns.find((column) => column && isVolume(column.name));
  if (!blockSize || !volumes || volumes.findRows((volume) => !(volume > 0)).length > 0) return undefined;
  const isWhole = (volume: number): boolean =>
    Math.abs(volume / (blockSize[0] * blockSize[1] * blockSize[2]) - 1) < VOLUME_TOLERANCE;
  if (volumes.findRows(isWhole).length === 0) return undefined;
  const sizeOf = (length: number): Column =>
    Column.of("size", table.rows, (row) => (isWhole(volumes.numberAt(row)) ? length : 0));
  return [blockSize.map(sizeOf), volumes];
}

/**
 * Tries one way to read the file, and returns its result or its input error. Its warnings are given only if it
 * succeeds.
 */
function attempt<Result>(table: Table, read: () => Result): Result | InputError {
  const { reading } = table;
  const { warn } = reading;
  const held: string[] = [];
  reading.warn = (message) => held.push(message);
  try {
    const result = read();
    for (const message of held) warn(message);
    return result;
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  } finally {
    reading.warn = warn;
  }
}
