import { type BlockLayout, CellIndex } from "../../../deposit/block-model";
import type { InputError } from "../../../errors";
import { median } from "../header";
import type { Table } from "../table";

const SAMPLE = 1500;
const LARGEST_SPLIT = 10;
const REGULARISE = "Regularise it to one block size on an unrotated grid, and export it again.";

/** Refuses a model whose size columns vary. */
export function refuseVaryingSizes(table: Table): void {
  for (const index of table.roles.sizes) {
    if (index === undefined) continue;
    const column = table.column(index);
    const first = column.numberAt(0);
    const [row] = column.findRows((size) => Math.abs(size - first) > 1e-4 * Math.abs(first));
    if (row === undefined) continue;
    const angle = findRotation(table);
    throw table.error(
      `The model is sub-blocked${angle ? `, and rotated by about ${angle} degrees` : ""}: ${column.name} is ` +
        `${column.numberAt(row)} here and ${first} on line ${table.lineOf(0)}. ${REGULARISE}`,
      row,
    );
  }
}

/** The refusal for a rotated model, or nothing if it is not rotated. */
export function rotationError(table: Table): InputError | undefined {
  const angle = findRotation(table);
  if (!angle) return undefined;
  return table.error(
    `The model is rotated by about ${angle} degrees in plan. Export it in its own unrotated coordinates, ` +
      "or name its index columns as ix, iy and iz in `columns` and give `blockSize`.",
  );
}

/** The direction from a block to its nearest neighbour on the bench, if most agree on one that is askew. */
function findRotation(table: Table): number | undefined {
  const [x, y, z] = (table.roles.coordinates ?? []).map((index) =>
    index === undefined ? index : table.column(index),
  );
  if (!x || !y) return undefined;
  const bench = z && [...z.tally(10_000)].sort((a, b) => b[1] - a[1])[0][0];
  const rows = (z ?? x).findRows((value) => !z || value === bench, SAMPLE);
  const points = rows.map((row) => [x.numberAt(row), y.numberAt(row)]);
  const angles = points.flatMap(([east, north]) => {
    let nearest = { distance: Number.POSITIVE_INFINITY, angle: Number.NaN };
    for (const other of points) {
      const distance = (other[0] - east) ** 2 + (other[1] - north) ** 2;
      if (distance > 0 && distance < nearest.distance)
        nearest = { distance, angle: Math.atan2(other[1] - north, other[0] - east) };
    }
    return Number.isNaN(nearest.angle) ? [] : ((nearest.angle * 180) / Math.PI + 360) % 90;
  });
  const support = angles.map((angle) => angles.filter((other) => Math.abs(other - angle) < 0.5).length);
  const most = Math.max(0, ...support);
  const angle = Number(angles[support.indexOf(most)]?.toFixed(1));
  return most >= 4 && most > 0.3 * angles.length && angle > 0 && angle < 90 ? angle : undefined;
}

/**
 * The centroids of parents and sub-blocks can all lie on one fine grid. What gives them away is that
 * blocks do not touch on it, but stand at a regular distance.
 */
export function refuseHiddenSubBlocks(table: Table, layout: BlockLayout): void {
  const index = new CellIndex(layout);
  const spacings = [0, 1, 2].map((axis) => countSpacings(layout, index, axis));
  const pairs = spacings.map((counts) => counts.reduce((sum, count) => sum + count));
  const neverTouch = spacings.filter((counts, axis) => pairs[axis] >= 4 && counts[1] <= 0.02 * pairs[axis]);
  const regular = spacings.filter((counts) =>
    counts.some(
      (count, gap) => gap > 2 && count >= 6 + 0.02 * layout.blockCount && count > 4 * counts[gap - 1],
    ),
  );
  const hasParents = regular.length > 1 || hasLoneParents(layout, index);
  const isSuspect = neverTouch.length > 0 || hasParents;
  const rotated = isSuspect || spacings[0][1] + spacings[1][1] === 0 ? rotationError(table) : undefined;
  if (rotated) throw rotated;
  if (hasParents || neverTouch.some((counts) => Math.max(...counts) >= 4))
    throw table.error(
      `The model looks sub-blocked: its centroids fit only a grid so fine that the blocks do not touch. ${REGULARISE} ` +
        "If it is only very sparse, give `blockSize` (--block-size).",
    );
}

/** Among blocks cut in thirds or fifths, whole parents stand alone, and in step with one another. */
function hasLoneParents({ blockCount, ix, iy, iz }: BlockLayout, index: CellIndex): boolean {
  const columns = new Map<string, number[]>();
  for (let block = 0; block < blockCount && columns.size < SAMPLE; block++) {
    const [x, y, z] = [ix[block], iy[block], iz[block]];
    const touches = (side: number): boolean =>
      index.blockAt(x + side, y, z) >= 0 || index.blockAt(x, y + side, z) >= 0;
    if (!touches(-1) && !touches(1)) columns.set(`${x},${y}`, [x, y]);
  }
  const lone = [...columns.values()];
  const areInStep = (split: number): boolean => {
    const places = lone.map(([x, y]) => (x % split) + split * (y % split));
    const usual = median(places);
    return places.filter((place) => place === usual).length >= 0.9 * lone.length;
  };
  return lone.length >= 6 && [3, 5, 7].some(areInStep);
}

/** How many blocks touch the next along an axis (entry 1), and how many lone ones are so many cells from it. */
function countSpacings(layout: BlockLayout, index: CellIndex, axis: number): number[] {
  const [east, north, up] = [0, 1, 2].map((other) => Number(other === axis));
  const counts = new Array<number>(LARGEST_SPLIT + 1).fill(0);
  const isFilled = (block: number, cells: number): boolean =>
    index.blockAt(
      layout.ix[block] + cells * east,
      layout.iy[block] + cells * north,
      layout.iz[block] + cells * up,
    ) >= 0;
  for (let block = 0; block < layout.blockCount; block++) {
    let gap = 1;
    while (gap <= LARGEST_SPLIT && !isFilled(block, gap)) gap++;
    if (gap === 1 || (gap <= LARGEST_SPLIT && !isFilled(block, -1) && !isFilled(block, gap + 1)))
      counts[gap]++;
  }
  return counts;
}
