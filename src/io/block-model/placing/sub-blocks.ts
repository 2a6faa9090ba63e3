/** Finds the parent blocks of a sub-blocked model or an octree, and the part of each row that lies in each. */
import type { Grid, Xyz } from "../../../core/plan/plan";
import { turnClockwise } from "../../../deposit/block-model";
import { LIMITS } from "../../../support/limits";
import type { Column } from "../column";
import type { Table } from "../table";
import { counted, dimensions, withCommas } from "../wording";
import { fitAxis, tidy } from "./axis";
import { checkSpan, namesOf, type Positions, xyz } from "./positions";
import type { Frame } from "./rotation";
import { type Stack, stackRows } from "./stacking";
import { datamineField } from "./world";

/** Sizes that were rounded in the file may overfill a parent a little. Beyond this, sub-blocks overlap. */
const MOST_FILL = 1.1;

/** A stack whose "blocks" are parts of parents, so that several share a cell. */
export interface Parts {
  volumes: Float64Array;
  /** How much of its row each part is. A row that crosses a parent's face is cut there. */
  shares: Float64Array;
}

/** The parents along one axis. */
interface Parents {
  face: number;
  size: number;
  /** How many rows cross a face. */
  crossing: number;
}

interface Span {
  low: number;
  size: number;
  rows: number;
}

type Placed = { positions: Positions; stack: Stack; parts: Parts };

/**
 * @param sizes Zero stands for a sub-block of unknown extent, whose volume is then in `volumes`.
 */
export function bySubBlocks(
  table: Table,
  frames: Frame[],
  sizes: (Column | undefined)[],
  volumes?: Column,
): Placed & { frame: Frame } {
  const { options, warn } = table.reading;
  const stated = options.blockSize ?? table.header.parents?.size;
  let best: { frame: Frame; parents: Parents[]; misfit: number } | undefined;
  for (const frame of frames) {
    const spans = [0, 1, 2].map((axis) => spansOf(table, frame.columns[axis], sizes[axis], stated?.[axis]));
    const corner = cornerIn(table, frame);
    const parentsOf = (given?: Xyz): Parents[] =>
      spans.map((some, axis) => fitParents(some, frame, given?.[axis], corner[axis]));
    const parents = parentsOf(stated);
    const misfit = Math.min(
      ...[parents, ...(options.blockSize && !volumes ? [parentsOf()] : [])].map(
        ([x, y]) => x.crossing + y.crossing,
      ),
    );
    if (!best || misfit < best.misfit) best = { frame, parents, misfit };
    if (misfit === 0) break;
  }
  const { frame, parents, misfit } = best as NonNullable<typeof best>;
  const blockSize = xyz((axis) => parents[axis].size);
  if (volumes ? parents.some(({ crossing }) => crossing > 0) : misfit > table.rows / 10 && !options.blockSize)
    throw table.error(
      `The model is sub-blocked, but many rows do not lie inside parents of ${dimensions(blockSize)}. ` +
        "Give the parents' size as `blockSize` (--block-size), and check that the positions are centroids.",
    );

  const centres = frame.columns.map((column) =>
    new Float64Array(table.rows).map((_, row) => column?.numberAt(row) ?? 0),
  );
  const whole = stackDistinct(table, centres.toReversed());
  const found = {
    block: [] as number[],
    cell: [[], [], []] as number[][],
    volume: [] as number[],
    share: [] as number[],
  };
  let cutRows = 0;
  whole.layers[0].forEach((row, block) => {
    const lengths = xyz((axis) => sizes[axis]?.numberAt(row) ?? blockSize[axis]);
    const volume = volumes?.numberAt(row) ?? lengths[0] * lengths[1] * lengths[2];
    const [alongX, alongY, alongZ] = parents.map((some, axis) =>
      cut(centres[axis][row] - lengths[axis] / 2, lengths[axis], some, frame),
    );
    const count = alongX.length * alongY.length * alongZ.length;
    if (found.block.length + count > LIMITS.blocks)
      throw table.error(
        `There are more than the limit of ${withCommas(LIMITS.blocks)} sub-blocks. Crop the model, or give a larger \`blockSize\`.`,
      );
    if (count > 1) cutRows++;
    for (const [k, up] of alongZ)
      for (const [j, north] of alongY)
        for (const [i, east] of alongX) {
          found.block.push(block);
          found.cell[0].push(i);
          found.cell[1].push(j);
          found.cell[2].push(k);
          found.share.push(east * north * up);
          found.volume.push(east * north * up * volume);
        }
  });
  if (cutRows > 0)
    warn(
      `${counted(cutRows, "row")} crossed the faces of the parent blocks. Such rows were shared out by volume.`,
    );
  const low = found.cell.map((cells) => cells.reduce((a, b) => Math.min(a, b)));
  const size = xyz((axis) => found.cell[axis].reduce((a, b) => Math.max(a, b)) - low[axis] + 1);
  checkSpan(table, frame.columns, size);
  const grid: Grid = {
    size,
    blockSize,
    origin: xyz((axis) => tidy(parents[axis].face + (low[axis] + 0.5) * blockSize[axis])),
  };
  const [ix, iy, iz] = found.cell.map((cells, axis) => Int32Array.from(cells, (cell) => cell - low[axis]));
  const layers = whole.layers.map((rows) => Int32Array.from(found.block, (block) => rows[block]));
  const stack = { ...whole, layers, layout: { grid, blockCount: ix.length, ix, iy, iz } };
  const parts = { volumes: Float64Array.from(found.volume), shares: Float64Array.from(found.share) };
  refuseOverlaps(table, stack, parts);
  const description = `centroids ${namesOf(frame.columns)} of sub-blocks`;
  return { frame, stack, parts, positions: { grid, cells: new Int32Array(0), description, size: "stated" } };
}

/** A corner of the parents along each of a frame's axes, where the file gives one. */
function cornerIn(table: Table, { turn }: Frame): (number | undefined)[] {
  const corner = table.header.parents?.corner;
  if (!corner) return turn ? [] : [..."XYZ"].map((axis) => datamineField(table, `${axis}MORIG`));
  if (!turn) return corner;
  return [...turnClockwise(corner[0] - turn.pivot[0], corner[1] - turn.pivot[1], -turn.azimuth), corner[2]];
}

/** For sub-blocks that have only their parents' indices. */
export function withinIndexedParents(
  table: Table,
  positions: Positions,
  sizes: (Column | undefined)[],
): Placed {
  const { grid, cells } = positions;
  const { realization } = table.roles;
  const seen = new Map<string, number>();
  const ordinals = Float64Array.from(cells, (cell, row) => {
    const key = `${cell} ${realization === undefined ? "" : table.column(realization).textAt(row)}`;
    return seen.set(key, (seen.get(key) ?? 0) + 1).get(key) as number;
  });
  const whole = stackDistinct(table, [Float64Array.from(cells), ordinals]);
  const [rows] = whole.layers;
  const [nx, ny] = grid.size;
  const [ix, iy, iz] = [1, nx, nx * ny].map((stride, axis) =>
    rows.map((row) => Math.floor(cells[row] / stride) % grid.size[axis]),
  );
  const volumes = Float64Array.from(rows, (row) =>
    grid.blockSize.reduce((volume, length, axis) => volume * (sizes[axis]?.numberAt(row) ?? length), 1),
  );
  const stack = { ...whole, layout: { grid, blockCount: rows.length, ix, iy, iz } };
  const parts = { volumes, shares: new Float64Array(rows.length).fill(1) };
  refuseOverlaps(table, stack, parts);
  return { positions, stack, parts };
}

/** Stacks the rows as if each different key were a cell. They come in the keys' order, whatever the file's. */
function stackDistinct(table: Table, keys: Float64Array[]): Stack {
  const compare = (a: number, b: number): number => {
    for (const key of keys) if (key[a] !== key[b]) return key[a] - key[b];
    return 0;
  };
  const order = Array.from({ length: table.rows }, (_, row) => row).sort(compare);
  const cells = new Int32Array(table.rows);
  let count = 0;
  order.forEach((row, at) => {
    if (at === 0 || compare(row, order[at - 1]) !== 0) count++;
    cells[row] = count - 1;
  });
  return stackRows(table, { grid: { size: [count, 1, 1], blockSize: [1, 1, 1], origin: [0, 0, 0] }, cells });
}

/** The different stretches of an axis that rows cover: the longest first, and among those the commonest. */
function spansOf(
  table: Table,
  centres: Column | undefined,
  sizes: Column | undefined,
  given?: number,
): Span[] {
  const bySize = new Map<number, Map<number, number>>();
  for (let row = 0; row < table.rows; row++) {
    const [centre, size] = [centres?.numberAt(row) ?? 0, sizes?.numberAt(row) ?? 0];
    const tally = bySize.get(size) ?? new Map<number, number>();
    bySize.set(size, tally.set(centre, (tally.get(centre) ?? 0) + 1));
  }
  return [...bySize]
    .flatMap(([stated, tally]) => {
      const size = sizes ? stated : (given ?? fitAxis(tally).step ?? 1);
      return [...tally].map(([centre, rows]) => ({ low: centre - size / 2, size, rows }));
    })
    .sort((a, b) => b.size - a.size || b.rows - a.rows || a.low - b.low);
}

/** The smallest parents, and their faces, that no row crosses. Failing that, those that the fewest cross. */
function fitParents(spans: Span[], frame: Frame, given?: number, corner?: number): Parents {
  const longest = spans[0].size;
  // Where every parent is cut, a whole one is as long as the longest row and one other.
  const lengths = [...new Set(spans.map(({ size }) => size))].reverse().slice(0, 12);
  const lowest = spans.reduce((least, { low }) => Math.min(least, low), spans[0].low);
  let best: Parents | undefined;
  for (const size of given ? [given] : [longest, ...lengths.map((length) => tidy(longest + length))]) {
    const ends = spans.slice(0, 6).flatMap((span) => [span.low, span.low + span.size]);
    for (const face of [corner ?? [], size > 1.01 * longest ? lowest : [], ends].flat()) {
      const parents = { face, size, crossing: 0 };
      for (const span of spans)
        if (cellsCrossed(span.low, span.size, parents, frame)[1] > 1) parents.crossing += span.rows;
      if (parents.crossing === 0) return parents;
      if (!best || (size === best.size && parents.crossing < best.crossing)) best = parents;
    }
  }
  return best as Parents;
}

/** The first parent that a stretch lies in, and how many it lies in. Rounding in the file crosses no face. */
function cellsCrossed(
  low: number,
  length: number,
  { face, size }: Parents,
  { noise = 0 }: Frame,
): [number, number] {
  const slack = Math.min(0.3 * Math.min(length, size), Math.max(0.01 * size, 0.11, 2 * noise));
  const first = Math.floor((low + slack - face) / size);
  return [first, Math.floor((low + length - slack - face) / size) - first + 1];
}

/** Each parent that a stretch lies in, with the share of the stretch that it holds. */
function cut(low: number, length: number, parents: Parents, frame: Frame): [cell: number, share: number][] {
  const [first, count] = cellsCrossed(low, length, parents, frame);
  if (count <= 1) return [[first, 1]];
  const upTo = (at: number): number =>
    at === 0 ? 0 : at === count ? 1 : (parents.face + (first + at) * parents.size - low) / length;
  return Array.from({ length: Math.min(count, LIMITS.blocks + 1) }, (_, at) => [
    first + at,
    upTo(at + 1) - upTo(at),
  ]);
}

function refuseOverlaps(table: Table, { layout, layers }: Stack, { volumes }: Parts): void {
  const { grid, ix, iy, iz } = layout;
  const room = grid.blockSize[0] * grid.blockSize[1] * grid.blockSize[2];
  const filled = new Float64Array(grid.size[0] * grid.size[1] * grid.size[2]);
  volumes.forEach((volume, part) => {
    const cell = ix[part] + grid.size[0] * (iy[part] + grid.size[1] * iz[part]);
    filled[cell] += volume;
    if (filled[cell] > MOST_FILL * room)
      throw table.error(
        `Sub-blocks overlap: with this row, their parent of ${dimensions(grid.blockSize)} is more than full. ` +
          "Export either a parent or its sub-blocks, not both. If the parents are larger, give `blockSize`.",
        layers[0][part],
      );
  });
}
