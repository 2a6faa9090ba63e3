/** Works out which way is up, and how high a bench is, where no column plainly gives z. */
import { Column } from "../column";
import type { Table } from "../table";
import { isBench, isDepth, mayBeElevation, wordsOf } from "../vocabulary";
import { dimensions } from "../wording";
import { fitAxis, isOnAxis, sliceOf, tidy } from "./axis";
import { MOST_LEVELS, rangeOf } from "./positions";

const MOST_BENCHES = 2000;
/** Two bench heights within this share of each other are the same, but for rounding in the file. */
const HEIGHT_TOLERANCE = 0.02;
/** Benches are even if every elevation is within this share of a bench from its place. */
const EVENNESS_TOLERANCE = 0.05;
/** Spaced levels that start above these are too high for bench numbers. The first is for a column named as a bench. */
const HIGHEST_FIRST_LEVEL = { ofBench: 20, ofIndex: 200 };
/** Depths start within this many benches of zero. */
const FIRST_DEPTH_IN_BENCHES = 2;

export interface Benches {
  /** The level of the lowest bench, and what the level gains with each bench upward. */
  first: number;
  step: number;
  count: number;
  height?: number;
  /** The elevation of the lowest bench's centroids. */
  bottom?: number;
  /** How the levels were read, in words. */
  reading: string;
}

/**
 * For a file with no z: a column such as Height or Depth, if it differs between blocks at the same x and y.
 * Otherwise it may be a thickness.
 */
export function elevationInstead(table: Table, x?: Column, y?: Column): Column | undefined {
  const { elevation } = table.roles;
  if (elevation === undefined || !x || !y) return undefined;
  const column = table.column(elevation);
  const isAboveAnother = (row: number): boolean => {
    for (let other = 0; other < table.rows; other++)
      if (x.numberAt(other) === x.numberAt(row) && y.numberAt(other) === y.numberAt(row))
        if (column.numberAt(other) !== column.numberAt(row)) return true;
    return false;
  };
  const rows = [0, 0.25, 0.5, 0.75, 1].map((share) => Math.floor(share * (table.rows - 1)));
  if (column.findRows(Number.isNaN).length > 0 || !rows.some(isAboveAnother)) return undefined;
  if (!mayBeElevation(column.name)) {
    const tally = column.tally(MOST_BENCHES);
    const axis = fitAxis(tally);
    const isEven =
      tally.size > 2 &&
      tally.size <= MOST_BENCHES &&
      [...tally.keys()].every((value) => isOnAxis(axis, value));
    if (!isEven || !((axis.step ?? 0) > 1)) return undefined;
    table.reading.warn(
      `${column.name} was taken as the elevation. If it is not, name the right column as z in \`columns\`.`,
    );
  }
  table.roles.attributes = table.roles.attributes.filter(
    ({ columns }) => columns.join() !== String(elevation),
  );
  table.keys.push(elevation);
  return column;
}

/**
 * Turns depths into elevations. A column holds depths if its name says so, or if `zDown` does and it starts near zero.
 * Depths that are written as negative numbers rise upward already.
 */
export function asElevation(table: Table, column: Column, isCoordinate: boolean): Column {
  const { options, warn } = table.reading;
  const isNamed = isDepth(column.name);
  if (!isNamed && !(options.zDown && isCoordinate)) return column;
  const tally = column.tally(MOST_LEVELS);
  const { low, high } = rangeOf(tally.keys());
  const { step = low } = fitAxis(tally);
  // Levels that count in ones are indices, which `readBenches` turns over.
  if (!isNamed && step === 1 && Number.isInteger(low)) return column;
  const growsDown = isNamed ? high > 0 : low >= 0 && low <= FIRST_DEPTH_IN_BENCHES * step;
  if (growsDown)
    warn(`${column.name} was taken as a depth, which grows downward, so elevations are its negative.`);
  else if (!isNamed)
    warn(
      `${column.name} runs from ${low} to ${high}, as elevations do, so \`zDown\` was not used. If it grows downward, rename the column to Depth.`,
    );
  return growsDown ? Column.of(column.name, table.rows, (row) => 0 - column.numberAt(row)) : column;
}

/** A level is a count from the bottom, a count from the top, or an elevation. */
export function readBenches(
  table: Table,
  level: Column,
  height: number | undefined,
  isElevation: boolean,
): Benches {
  const { options, warn } = table.reading;
  const tally = level.tally(MOST_LEVELS);
  const { low, high } = rangeOf(tally.keys());
  const named = byElevation(table, level, tally, height, isElevation);
  if (named) return named;
  const count = high - low + 1;
  const shown = elevationsBeside(table, level, low, high);
  const isDown = shown ? shown.slope < 0 : Boolean(options.zDown);
  const counted = {
    first: isDown ? high : low,
    step: isDown ? -1 : 1,
    count,
    reading: `z ${isDown ? "down" : "up"}ward`,
  };
  if (!shown) {
    if (isBench(level.name) && options.zDown === undefined)
      warn(
        `${level.name} was taken to count upward. If the first is the top one, give \`zDown\` (--z-down).`,
      );
    return counted;
  }
  const { name, slope, lowest, isEven } = shown;
  const measured = tidy(Math.abs(slope));
  if (options.zDown !== undefined && options.zDown !== isDown)
    warn(`${name} shows that ${level.name} counts ${isDown ? "down" : "up"}ward, so \`zDown\` was not used.`);
  const reading = `${counted.reading} as ${name} shows`;
  if (!isEven || (height && Math.abs(measured - height) > HEIGHT_TOLERANCE * height)) {
    warn(
      `By ${name} the benches are ${isEven ? `${dimensions([measured])} high` : "uneven"}. Check the block size.`,
    );
    return { ...counted, reading };
  }
  const bottom = isDepth(name) ? undefined : centroidAt(name, lowest, height ?? measured);
  return { ...counted, height: measured, bottom, reading };
}

function byElevation(
  table: Table,
  level: Column,
  tally: Map<number, number>,
  height: number | undefined,
  isSure: boolean,
): Benches | undefined {
  const levels = [...tally.keys()];
  const { low, high } = rangeOf(levels);
  const { step = 1 } = fitAxis(tally);
  const isHeight =
    height !== undefined && height !== 1 && Math.abs(step - height) < HEIGHT_TOLERANCE * height;
  const isSpaced =
    step !== 1 &&
    (isHeight ||
      (levels.length > 2 && !height) ||
      low < 0 ||
      (low > HIGHEST_FIRST_LEVEL.ofBench && isBench(level.name)) ||
      low > HIGHEST_FIRST_LEVEL.ofIndex);
  const areFractions = levels.length > 1 && step > 1 && !levels.every(Number.isInteger);
  if (!isSure && !isSpaced && !areFractions) return undefined;
  const axis = fitAxis(tally, height);
  if (!levels.every((value) => isOnAxis(axis, value)) || (height && step > 1.5 * height))
    throw table.error(
      `${level.name} holds elevations ${dimensions([step])} apart, not bench numbers, and they do not fit benches of ` +
        `${dimensions([height ?? step])}. Correct \`blockSize\`, or number the benches in ones.`,
    );
  const bench = axis.step ?? 1;
  if (!isSure)
    table.reading.warn(
      `${level.name} holds elevations, not bench numbers. Each was taken as the middle of its bench.`,
    );
  const count = sliceOf(axis, high) - sliceOf(axis, low) + 1;
  return {
    first: low,
    step: bench,
    count,
    height: axis.step,
    bottom: centroidAt(level.name, low, bench),
    reading: "z by elevation",
  };
}

/** How the column of elevations changes from level to level, if it keeps one direction. */
function elevationsBeside(
  table: Table,
  level: Column,
  low: number,
  high: number,
): { name: string; slope: number; lowest: number; isEven: boolean } | undefined {
  if (table.roles.elevation === undefined || high === low) return undefined;
  const column = table.column(table.roles.elevation);
  const sign = isDepth(column.name) ? -1 : 1;
  const ranges = new Map<number, [number, number]>();
  for (let row = 0; row < table.rows; row++) {
    const value = sign * column.numberAt(row);
    if (Number.isNaN(value)) continue;
    const range = ranges.get(level.numberAt(row));
    if (!range) ranges.set(level.numberAt(row), [value, value]);
    else if (value < range[0]) range[0] = value;
    else if (value > range[1]) range[1] = value;
  }
  const sorted = [...ranges].sort((a, b) => a[0] - b[0]);
  const [[first, [start]], [last, [end]]] = [sorted[0] ?? [0, [0]], sorted.at(-1) ?? [0, [0]]];
  const slope = (end - start) / (last - first);
  const areApart = sorted.every(
    ([, [least, most]], at) =>
      at === 0 || (slope > 0 ? least > sorted[at - 1][1][1] : most < sorted[at - 1][1][0]),
  );
  if (!slope || !areApart) return undefined;
  const isEven = sorted.every(([at, ends]) =>
    ends.every(
      (value) => Math.abs(value - start - slope * (at - first)) <= EVENNESS_TOLERANCE * Math.abs(slope),
    ),
  );
  return { name: column.name, slope, lowest: start + slope * ((slope > 0 ? low : high) - first), isEven };
}

function centroidAt(name: string, elevation: number, height: number): number {
  const words = wordsOf(name);
  const above = words.includes("toe") || words.includes("floor") ? 0.5 : words.includes("crest") ? -0.5 : 0;
  return tidy(elevation + above * height);
}
