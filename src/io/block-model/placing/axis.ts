/** Evenly spaced centroids along one axis. */
export interface Axis {
  /** The centroid of any one slice of blocks. */
  anchor: number;
  /** Undefined if the blocks form one slice, and no size was given. */
  step?: number;
  /** How far a centroid may lie from its place. */
  tolerance: number;
}

/** The rows that share a coordinate. */
interface Level {
  value: number;
  rows: number;
}

/** How far a centroid may lie from its place, as a share of the step. */
const TOLERANCE = 0.01;
/** Up to this many rows, apart from all the others, are reported as strays. */
const MOST_STRAYS = 3;
/** If a typical slice has fewer rows than this, a slice with a few is nothing unusual. */
const FEWEST_TYPICAL_ROWS = 20;
/** Gaps within this ratio are one step, rounded in two ways. It admits 4 and 5 for a step of 4.5. */
const SAME_GAP_RATIO = 1.26;
/** The parts into which a round length is usually cut to make blocks, in the order in which they are tried. */
const DIVISORS = [2, 4, 8, 3, 16, 6, 32];

export function sliceOf({ anchor, step }: Axis, value: number): number {
  return step ? Math.round((value - anchor) / step) : 0;
}

export function isOnAxis(axis: Axis, value: number): boolean {
  return (
    Math.abs(value - axis.anchor - sliceOf(axis, value) * (axis.step ?? 0)) <= axis.tolerance * (1 + 1e-6)
  );
}

/** Drops the noise that arithmetic leaves in the last digits. */
export const tidy = (value: number): number => Number(value.toPrecision(13));

/**
 * Finds the spacing that most rows keep to. The smallest gap or the common divisor of the gaps would
 * let one stray row shrink every block.
 *
 * @param noise How far a value may be out, if that cannot be told from its digits.
 */
export function fitAxis(tally: Map<number, number>, givenStep?: number, noise = 0): Axis {
  const levels = mergeNoise(
    [...tally].map(([value, rows]) => ({ value, rows })).sort((a, b) => a.value - b.value),
  );
  if (levels.length === 1)
    return { anchor: levels[0].value, step: givenStep, tolerance: Number.POSITIVE_INFINITY };
  const typical = typicalRows(levels);
  const main = levels.filter(({ rows }) => rows > typical / 3 || (rows > 2 && rows > typical / 10));
  const trusted = main.length > 1 ? main : levels;
  const gaps = givenStep ? [givenStep] : usualGaps(trusted);
  const step = gaps[gaps.length >> 1];
  const anchors = [...trusted].sort((a, b) => b.rows - a.rows).slice(0, 5);
  const exact = anchors.map(({ value }) => ({
    anchor: value,
    step: givenStep ?? roundWithin(step, 1e-14 * Math.abs(value) + 1e-12 * step),
    tolerance: TOLERANCE * step,
  }));
  if (!noise && levels.every(({ value }) => isOnAxis({ ...exact[0], tolerance: 1e-7 * step }, value)))
    return exact[0];
  const meanStep = gaps.reduce((sum, gap) => sum + gap) / gaps.length;
  const fitted = [levels, trusted].flatMap(
    (some) => fitRounded(some, meanStep, givenStep !== undefined, noise) ?? [],
  );
  const rowsOff = (axis: Axis): number =>
    levels.reduce((sum, { value, rows }) => sum + (isOnAxis(axis, value) ? 0 : rows), 0);
  return [...fitted, ...exact].sort((a, b) => rowsOff(a) - rowsOff(b))[0];
}

/** Coordinates that are on the grid, but hold a few blocks apart from all the others. */
export function isolatedValues(tally: Map<number, number>, axis: Axis): Set<number> {
  const slices = new Map<number, number>();
  const values = [...tally.keys()].filter((value) => isOnAxis(axis, value));
  for (const value of values)
    slices.set(sliceOf(axis, value), (slices.get(sliceOf(axis, value)) ?? 0) + (tally.get(value) ?? 0));
  if (typicalRows([...slices].map(([value, rows]) => ({ value, rows }))) < FEWEST_TYPICAL_ROWS)
    return new Set();
  const isAlone = (slice: number): boolean => {
    let rows = slices.get(slice) ?? 0;
    // With only two slices, the stray one has set the step itself.
    for (const side of slices.size > 2 ? [-1, 1] : [])
      for (let next = slice + side; slices.has(next) && rows <= MOST_STRAYS; next += side)
        rows += slices.get(next) ?? 0;
    return rows <= MOST_STRAYS;
  };
  return new Set(values.filter((value) => isAlone(sliceOf(axis, value))));
}

/** The size of the level that the median row belongs to. */
function typicalRows(levels: Level[]): number {
  let rest = levels.reduce((sum, { rows }) => sum + rows, 0) / 2;
  for (const { rows } of [...levels].sort((a, b) => a.rows - b.rows)) {
    rest -= rows;
    if (rest <= 0) return rows;
  }
  return 0;
}

/** Joins 10 and 10.000001, and the two ways in which 10.05 may have been rounded. */
function mergeNoise(levels: Level[]): Level[] {
  const span = levels[levels.length - 1].value - levels[0].value;
  const widest = levels.reduce(
    (most, { value }, index) => Math.max(most, value - (levels[index - 1]?.value ?? value)),
    0,
  );
  const noise = span < 1e-3 && span < 1e-6 * Math.abs(levels[0].value) ? span : Math.min(0.101, widest / 95);
  const merged: Level[] = [];
  let start = Number.NEGATIVE_INFINITY;
  let most = 0;
  for (const { value, rows } of levels) {
    if (value - start > noise) {
      merged.push({ value, rows: 0 });
      [start, most] = [value, 0];
    }
    const level = merged[merged.length - 1];
    level.rows += rows;
    if (rows > most) [level.value, most] = [value, rows];
  }
  return merged;
}

/** The smallest gaps that are common, in order. Rounding makes 7 and 8 of a step of 7.5, so near ones go together. */
function usualGaps(levels: Level[]): number[] {
  const gaps = levels.slice(1).map(({ value }, index) => value - levels[index].value);
  const groups: number[][] = [];
  for (const gap of gaps.sort((a, b) => a - b)) {
    const group = groups[groups.length - 1];
    if (group && gap <= SAME_GAP_RATIO * group[0]) group.push(gap);
    else groups.push([gap]);
  }
  return (
    groups.find(({ length }) => length >= gaps.length / 3) ?? groups.sort((a, b) => b.length - a.length)[0]
  );
}

/** The coarsest unit that all the values are multiples of, or zero. Single precision keeps only quarters of a northing. */
export function roundingUnit(values: readonly number[]): number {
  return (
    [1, 0.5, 0.25, 0.1, 0.01, 0.001].find((unit) => values.every((value) => isMultiple(value, unit))) ?? 0
  );
}

const isMultiple = (value: number, unit: number): boolean =>
  Math.abs(value / unit - Math.round(value / unit)) < 1e-6 + 1e-15 * Math.abs(value / unit);

/** The number with the fewest digits that is within `error` of a value. */
export function roundWithin(value: number, error: number): number {
  for (let digits = 1; digits < 17; digits++)
    if (Math.abs(Number(value.toPrecision(digits)) - value) <= error)
      return Number(value.toPrecision(digits));
  return value;
}

/** Fits a line through coordinates that were rounded when they were written, as 3.33, 6.67, 10.00. */
function fitRounded(
  levels: Level[],
  roughStep: number,
  isStepGiven: boolean,
  noise: number,
): Axis | undefined {
  const offsets = levels.map(({ value }) => value - levels[0].value);
  const slices = [0];
  for (let index = 1; index < levels.length; index++)
    slices.push(slices[index - 1] + Math.round((offsets[index] - offsets[index - 1]) / roughStep));
  const meanSlice = slices.reduce((sum, slice) => sum + slice) / slices.length;
  const moment = (values: number[]): number =>
    values.reduce((sum, value, index) => sum + value * (slices[index] - meanSlice), 0);
  const slope = isStepGiven ? roughStep : moment(offsets) / moment(slices);
  if (!(slope > 0 && Number.isFinite(slope))) return undefined;
  const misfit = (step: number): { centre: number; error: number } => {
    const residuals = offsets.map((offset, index) => offset - slices[index] * step);
    const [low, high] = [
      residuals.reduce((a, b) => Math.min(a, b)),
      residuals.reduce((a, b) => Math.max(a, b)),
    ];
    return { centre: (low + high) / 2, error: (high - low) / 2 };
  };
  // The step with the fewest digits that fits about as well as the best.
  const allowed = 1.5 * misfit(slope).error + 1e-9 * slope + noise / 2;
  const shorter = Array.from({ length: 12 }, (_, digits) => Number(slope.toPrecision(digits + 1)));
  let step = isStepGiven ? slope : (shorter.find((other) => misfit(other).error <= allowed) ?? slope);
  const unit = roundingUnit(levels.map(({ value }) => value));
  const mayBeRounded = unit > 0 && unit <= step / 5 && new Set(slices).size === slices.length;
  const toleranceOf = (some: number): number =>
    Math.max(TOLERANCE * some, noise, mayBeRounded && !isMultiple(some, unit) ? 0.501 * unit : 0);
  const fits = (some: number): boolean => misfit(some).error <= toleranceOf(some);
  // Blocks are usually halves or thirds of round lengths, so 3.125 is likelier than 3.13.
  if (!isStepGiven && mayBeRounded && levels.length > 3 && !fits(step))
    step =
      [...DIVISORS.map((parts) => Math.round(slope * parts) / parts), step, ...shorter].find(fits) ?? step;
  const tolerance = toleranceOf(step);
  const { centre, error } = misfit(step);
  if (error > tolerance) return undefined;
  const keepsFirst = Math.abs(centre) + error <= tolerance;
  return { anchor: levels[0].value + (keepsFirst ? 0 : centre), step, tolerance };
}
