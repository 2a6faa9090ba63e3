/** Finds how a model is turned in plan, and gives its centroids in its local frame. */
import { turnClockwise } from "../../../deposit/block-model";
import { Column } from "../column";
import { median } from "../header";
import { roundingUnit, roundWithin } from "./axis";

/** The centroids of the rows, along the axes of the model. */
export interface Frame {
  columns: (Column | undefined)[];
  /** For a rotated model: the azimuth of its y axis, and the point in the world from which x and y count. */
  turn?: { azimuth: number; pivot: Point };
  /** How far rounding in the file may have moved a turned x or y. */
  noise?: number;
}

type Point = [number, number];

const ROWS_SAMPLED = 20_000;
const MOST_ON_BENCH = 300_000;
const NEIGHBOURS = 500;
const DEGREES = 180 / Math.PI;
/** Rounding both x and y to a unit moves a point by at most this many units: half the diagonal of a square. */
const ROUNDING_SHIFT = 0.71;
/**
 * A step to a neighbour agrees with a grid if four times the angle between them has a cosine above this: within 8
 * degrees.
 */
const AGREEING_COSINE = 0.85;
/** With fewer agreeing steps than this, the points lie on no grid. */
const FEWEST_AGREEING = { steps: 4, share: 0.4 };

/**
 * The frames in which the blocks may stand in rows, if those do not run east and north. There are two, since
 * centroids cannot say which of the rows' directions is x.
 */
export function turnedFrames(
  columns: (Column | undefined)[],
  sizes: (Column | undefined)[],
  azimuth?: number,
): Frame[] {
  const [x, y, z] = columns;
  if (!x || !y || azimuth === 0) return [];
  const { bench, spread } = samplePoints([x, y], z, sizes);
  const steps = stepsToNeighbours(bench);
  const spacing = steps.length > 0 ? median(steps.map(({ length }) => length)) : Number.POSITIVE_INFINITY;
  const unit = Math.max(...[0, 1].map((axis) => roundingUnit(spread.map((point) => point[axis]))));
  const noise = Math.min(ROUNDING_SHIFT * Math.max(unit, 1e-4), spacing / 10);
  const found = azimuth ?? measureAzimuth(steps, [...bench, ...spread], spacing, noise);
  if (!found) return [];
  const azimuths = azimuth ? [found] : [found, found - 90 * Math.sign(found)];
  const pivot: Point = [lowest(x), lowest(y)];
  const gap = 2.2 * noise + Math.min(0.05, spacing / 200);
  return azimuths.map((angle) => {
    let turned: Frame["columns"] | undefined;
    const along = (column: Column, axis: number): Column => {
      const values = new Float64Array(x.length).map(
        (_, row) => turnClockwise(x.numberAt(row) - pivot[0], y.numberAt(row) - pivot[1], -angle)[axis],
      );
      const lines = new Map<number, number>();
      for (const line of groups([...new Set(values)], (value) => value, gap)) {
        const middle = line.reduce((sum, value) => sum + value) / line.length;
        for (const value of line) lines.set(value, Math.abs(value - middle) <= gap ? middle : value);
      }
      return Column.of(column.name, x.length, (row) => lines.get(values[row]) as number);
    };
    return {
      get columns() {
        turned ??= [along(x, 0), along(y, 1), z];
        return turned;
      },
      turn: { azimuth: angle, pivot },
      noise,
    };
  });
}

/** Whether no block stands above another, though there are many elevations: the sign of a dip or a plunge. */
export function isTilted([x, y, z]: (Column | undefined)[]): boolean {
  if (!x || !y || !z || x.length < 20) return false;
  const rows = Array.from({ length: Math.min(x.length, MOST_ON_BENCH) }, (_, row) => row);
  const count = (key: (row: number) => string | number): number => new Set(rows.map(key)).size;
  const blocks = count((row) => `${x.numberAt(row)},${y.numberAt(row)},${z.numberAt(row)}`);
  const places = count((row) => `${x.numberAt(row)},${y.numberAt(row)}`);
  return places > 0.9 * blocks && count((row) => z.numberAt(row)) > Math.max(8, Math.sqrt(blocks));
}

function lowest(column: Column): number {
  let least = column.numberAt(0);
  for (let row = 1; row < column.length; row++) least = Math.min(least, column.numberAt(row));
  return least;
}

/** Blocks of one size: all of those on their fullest bench, and some from all over the model. */
function samplePoints(
  [x, y]: Column[],
  z: Column | undefined,
  sizes: (Column | undefined)[],
): Record<"bench" | "spread", Point[]> {
  const marks = [sizes[0], sizes[1], z].flatMap((column) => column ?? []);
  const sampled = Array.from({ length: Math.min(ROWS_SAMPLED, x.length) }, (_, at) =>
    Math.floor((at * x.length) / Math.min(ROWS_SAMPLED, x.length)),
  );
  const kinds = new Map<string, number[]>();
  for (const row of sampled) {
    const kind = marks.map((column) => column.numberAt(row)).join();
    kinds.get(kind)?.push(row) ?? kinds.set(kind, [row]);
  }
  const [typical] = [...kinds.values()].reduce((most, rows) => (rows.length > most.length ? rows : most));
  const isLike = (row: number, columns: Column[]): boolean =>
    columns.every((column) => column.numberAt(row) === column.numberAt(typical));
  const onBench: number[] = [];
  for (let row = 0; row < x.length && onBench.length < MOST_ON_BENCH; row++)
    if (isLike(row, marks)) onBench.push(row);
  const pointsOf = (rows: number[]): Point[] =>
    rows
      .map((row): Point => [x.numberAt(row), y.numberAt(row)])
      .sort((a, b) => a[0] - b[0] || a[1] - b[1])
      .filter((point, at, all) => point[0] !== all[at - 1]?.[0] || point[1] !== all[at - 1][1]);
  const inPlan = marks.filter((column) => column !== z);
  return { bench: pointsOf(onBench), spread: pointsOf(sampled.filter((row) => isLike(row, inPlan))) };
}

interface Step {
  from: Point;
  length: number;
  /** In radians, clockwise from north. */
  direction: number;
}

const distance = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** From each of the blocks around the middle of a bench to its nearest neighbour. */
function stepsToNeighbours(bench: Point[]): Step[] {
  if (bench.length < 2) return [];
  const middle = [0, 1].map((axis) => median(bench.map((point) => point[axis]))) as Point;
  const near = bench
    .map((point) => ({ point, away: distance(point, middle) }))
    .sort((a, b) => a.away - b.away)
    .slice(0, NEIGHBOURS)
    .map(({ point }) => point);
  return near.map((from) => {
    let [to, length] = [from, Number.POSITIVE_INFINITY];
    for (const other of near)
      if (other !== from && Math.abs(other[0] - from[0]) < length && distance(from, other) < length)
        [to, length] = [other, distance(from, other)];
    return { from, length, direction: Math.atan2(to[0] - from[0], to[1] - from[1]) };
  });
}

/** Between -45 and 45 degrees. Neighbours give it roughly, and ever longer rows of blocks give it exactly. */
function measureAzimuth(steps: Step[], points: Point[], spacing: number, noise: number): number | undefined {
  // Four times an angle is the same for all four directions of a grid.
  const meanOf = (some: Step[]): number => {
    const total = (ratio: (angle: number) => number): number =>
      some.reduce((sum, { direction }) => sum + ratio(4 * direction), 0);
    return Math.atan2(total(Math.sin), total(Math.cos)) / 4;
  };
  const rough = meanOf(steps);
  const agreeing = steps.filter(({ direction }) => Math.cos(4 * (direction - rough)) > AGREEING_COSINE);
  if (agreeing.length < FEWEST_AGREEING.steps || agreeing.length < FEWEST_AGREEING.share * steps.length)
    return undefined;
  const centre = agreeing[0].from;
  const reach = points.reduce((most, point) => Math.max(most, distance(point, centre)), 0);
  const gap = Math.min(spacing / 4, 2.2 * noise + spacing / 25);
  let [azimuth, error] = [meanOf(agreeing) * DEGREES, 0];
  for (let radius = 4 * spacing, isLast = false; !isLast; radius *= 2) {
    isLast = radius > 2 * reach;
    const turned = points
      .filter((point) => distance(point, centre) <= radius)
      .map((point) => turnClockwise(point[0] - centre[0], point[1] - centre[1], -azimuth));
    // One least-squares slope for all the rows and columns.
    let [lean, lengthwise, sideways] = [0, 0, 0];
    for (const [along, across, sign] of [
      [0, 1, -1],
      [1, 0, 1],
    ])
      for (const line of groups(turned, (point) => point[across], gap)) {
        const mean = [0, 1].map((axis) => line.reduce((sum, point) => sum + point[axis], 0) / line.length);
        for (const point of line) {
          const [forward, aside] = [point[along] - mean[along], point[across] - mean[across]];
          lean += sign * forward * aside;
          lengthwise += forward * forward;
          sideways += aside * aside;
        }
      }
    if (lengthwise === 0) return undefined;
    azimuth += (lean / lengthwise) * DEGREES;
    error = 0.5 * Math.sqrt(sideways / lengthwise) * DEGREES;
  }
  if (Math.abs(azimuth) <= error + 1e-9) return undefined;
  const rounded = roundWithin(azimuth, error + 1e-9);
  return rounded <= -45 ? rounded + 90 : rounded;
}

/** Sorts items by a value, and parts them wherever it jumps by more than `gap`. */
function groups<Item>(items: Item[], value: (item: Item) => number, gap: number): Item[][] {
  const found: Item[][] = [];
  items
    .toSorted((a, b) => value(a) - value(b))
    .forEach((item, at, sorted) => {
      if (at === 0 || value(item) - value(sorted[at - 1]) > gap) found.push([]);
      found[found.length - 1].push(item);
    });
  return found;
}
