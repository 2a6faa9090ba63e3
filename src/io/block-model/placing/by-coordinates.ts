import type { Xyz } from "../../../core/plan/plan";
import type { Column } from "../column";
import type { Table } from "../table";
import { isBench } from "../vocabulary";
import { counted, dimensions, listLines, withCommas } from "../wording";
import { type Axis, fitAxis, isOnAxis, isolatedValues, sliceOf, tidy } from "./axis";
import { byIndices } from "./by-indices";
import {
  cellsOf,
  EXPORT_SIZES,
  MOST_LEVELS,
  namesOf,
  type Positions,
  rangeOf,
  type Sizes,
  xyz,
} from "./positions";
import type { Frame } from "./rotation";

/** A size that is written with one decimal may be out by this much. */
const SIZE_ROUNDING = 0.051;

/** One of x, y and z: its column, how many rows have each value, and the spacing that they keep to. */
interface Measured {
  column?: Column;
  tally: Map<number, number>;
  axis: Axis;
}

/** Places rows by their centroids, measuring the block size unless it is stated. */
export function byCoordinates(
  table: Table,
  frame: Frame,
  given: Sizes,
): { positions: Positions; leftOut: number } {
  const { options, warn } = table.reading;
  const { columns } = frame;
  const tallies = columns.map((column) => column?.tally(MOST_LEVELS) ?? new Map([[0, table.rows]]));
  if (tallies.some(({ size }) => size > MOST_LEVELS))
    throw table.error("The coordinates lie on no grid. Export a regular model.");
  const isPlanCounted = tallies
    .slice(0, 2)
    .every((tally) => isCounting(tally) && tally.size > 1 && (tally.has(0) || tally.has(1)));
  const areIndices = tallies.every(isCounting) || (isPlanCounted && given[0] !== 1);
  if (areIndices && !table.roles.indices && !frame.turn && !given.every((length) => length === 1)) {
    const zIsElevation = !isCounting(tallies[2]) && !countsInOnes(tallies[2]);
    warn(`${namesOf(columns.slice(0, zIsElevation ? 2 : 3))} count in ones, and were read as indices.`);
    return { positions: byIndices(table, columns, given, { zIsElevation }), leftOut: 0 };
  }
  if (columns[2] && isBench(columns[2].name) && tallies[2].size > 1 && countsInOnes(tallies[2]))
    throw table.error(
      `${columns[2].name} counts benches, though the other positions are in metres. Add a column Z of elevations.`,
    );
  const measured = tallies.map((tally, index) => {
    const noise = index < 2 ? frame.noise : 0;
    let axis = fitAxis(tally, given[index] ?? stepByIndex(table, index, tally), noise);
    // A size column is rounded like the centroids beside it, so that 3.125 is written as 3.1.
    const fits = (some: Axis): boolean => [...tally.keys()].every((value) => isOnAxis(some, value));
    if (given[index] && !options.blockSize && !fits(axis)) {
      const free = fitAxis(tally, undefined, noise);
      if (fits(free) && Math.abs((free.step ?? 0) - given[index]) <= SIZE_ROUNDING) axis = free;
    }
    return { column: columns[index], tally, axis };
  });
  const steps = measured.map(({ axis }) => axis.step);
  const blockSize = xyz((index) => steps[index] ?? steps.find(Boolean) ?? 1);
  const leftOut = checkStrays(table, measured, blockSize);
  const ranges = measured.map((one) => rangeOf(filledSlices(one)));
  const size = xyz((index) => ranges[index].high - ranges[index].low + 1);
  const origin = xyz((index) => tidy(measured[index].axis.anchor + ranges[index].low * blockSize[index]));
  measured.forEach((one, index) => {
    const doubt = steps.some(Boolean) && doubtAboutSize(one, size[index]);
    const taken = `The block size along ${"xyz"[index]} was taken as ${dimensions([blockSize[index]])}`;
    if (doubt) warn(`${taken}, though ${doubt}. If that is wrong, give \`blockSize\`.`);
  });
  const fromOrigin = measured.map(({ axis }, index) => ({ ...axis, anchor: origin[index] }));
  const positions: Positions = {
    grid: { size, blockSize, origin },
    cells: cellsOf(table, columns, fromOrigin, size, leftOut),
    description: `centroids ${namesOf(columns)}`,
    size: given.every(Boolean) ? "stated" : steps.some(Boolean) ? "measured" : "unknown",
  };
  return { positions, leftOut: leftOut.length };
}

/** Refuses rows that are off the grid or, if asked to, gives them to be left out. */
function checkStrays(table: Table, measured: Measured[], blockSize: Xyz): number[] {
  const { options, warn } = table.reading;
  const linesOf = (rows: number[]): string => {
    const first = rows.slice(0, 10).map((row) => table.lineOf(row));
    return listLines(first, rows.length);
  };
  const off = rowsWith(measured, ({ tally, axis }) =>
    [...tally.keys()].filter((value) => !isOnAxis(axis, value)),
  );
  const far = rowsWith(measured, ({ tally, axis }) => isolatedValues(tally, axis));
  const apart =
    far.length > 0 ? `On the grid but apart from the other blocks, so worth a check: ${linesOf(far)}.` : "";
  if (off.length > 0) {
    const areMany = off.length > 1 && off.length > table.rows / 10;
    const summary =
      `${withCommas(off.length)} of ${counted(table.rows, "row")} ${off.length > 1 ? "are" : "is"} ` +
      `off the grid of ${dimensions(blockSize)} m blocks: ${linesOf(off)}.`;
    const [row] = off;
    const { column } =
      measured.find((one) => one.column && !isOnAxis(one.axis, one.column.numberAt(row))) ?? {};
    const advice = areMany
      ? `So many suggest a wrong \`blockSize\`, uneven benches or a sub-blocked model. ${EXPORT_SIZES}`
      : `${off.length > 3 ? "If the model is sub-blocked, export its size columns too. Otherwise correct" : "Correct"} such ` +
        "rows, or leave them out with `skipOffGrid` (--skip-off-grid).";
    const example = `Here ${column?.name} is ${column?.numberAt(row)}.`;
    if (areMany || !options.skipOffGrid)
      throw table.error(`${summary} ${example} ${advice} ${apart}`.trim(), row);
    warn(`${summary} Such rows were left out.`);
  }
  if (apart) warn(apart);
  return off;
}

/** The rows, in order, that have one of the chosen values on any axis. */
function rowsWith(measured: Measured[], choose: (one: Measured) => Iterable<number>): number[] {
  const found = measured.flatMap((one) => {
    const values = new Set(choose(one));
    return values.size > 0 && one.column
      ? one.column.findRows((value) => values.has(value), one.column.length)
      : [];
  });
  return [...Int32Array.from(found).sort()].filter((row, index, rows) => row !== rows[index - 1]);
}

function filledSlices({ tally, axis }: Measured): Set<number> {
  return new Set([...tally.keys()].flatMap((value) => (isOnAxis(axis, value) ? sliceOf(axis, value) : [])));
}

function doubtAboutSize(one: Measured, slices: number): string | undefined {
  const { step, tolerance } = one.axis;
  if (!step) return "the model is only one block thick";
  const empty = slices - filledSlices(one).size;
  if (empty > slices / 4) return `that leaves ${withCommas(empty)} of ${withCommas(slices)} slices empty`;
  return slices > 1 && tolerance > 0.02 * step ? "the coordinates are coarsely rounded" : undefined;
}

/** Whole numbers in steps of one from near zero: indices under the names of coordinates. */
function isCounting(tally: Map<number, number>): boolean {
  const { low } = rangeOf(tally.keys());
  return countsInOnes(tally) && low >= 0 && low <= (tally.size > 1 ? 100 : 1);
}

function countsInOnes(tally: Map<number, number>): boolean {
  const { low, high } = rangeOf(tally.keys());
  return [...tally.keys()].every(Number.isInteger) && high - low <= 1.5 * (tally.size - 1);
}

/** A sparse model may lack neighbouring slices, but then its indices tell the block size. */
function stepByIndex(table: Table, axis: number, tally: Map<number, number>): number | undefined {
  const index = table.roles.indices?.[axis];
  if (index === undefined) return undefined;
  const slices = table.column(index).tally(MOST_LEVELS);
  const [inMetres, inCells] = [rangeOf(tally.keys()), rangeOf(slices.keys())];
  const step = Number(((inMetres.high - inMetres.low) / (inCells.high - inCells.low)).toPrecision(9));
  const exact = { anchor: inMetres.low, step, tolerance: 1e-6 * step };
  const agree = slices.size === tally.size && step > 0 && Number.isFinite(step);
  return agree && [...tally.keys()].every((value) => isOnAxis(exact, value)) ? step : undefined;
}
