import type { Grid, Xyz } from "../core/plan/plan";

/** The occupied cells of a grid. Indices start at zero, and `iz` rises upward. */
export interface BlockLayout {
  grid: Grid;
  blockCount: number;
  ix: Int32Array;
  iy: Int32Array;
  iz: Int32Array;
  /** @internal Only if some ground is mined out: the model before any was. */
  whole?: BlockModel;
}

/** One property of every block, such as a grade or a rock code. */
export interface BlockAttribute {
  /** One array per realization, or a single array if the property is known for certain. NaN is missing. */
  values: Float64Array[];
  /** For text codes: the values are indices into this list, which is sorted. */
  labels?: string[];
  /** @internal Set if no value is missing or negative, so that realizations need not be simulated just to check. */
  isComplete?: boolean;
}

/**
 * Equally likely realizations of one deposit. Blocks are sorted by cell (x fastest, then y, then z),
 * so the order of rows in a file never changes a result.
 */
export interface BlockModel extends BlockLayout {
  realizations: number;
  attributes: Record<string, BlockAttribute>;
  /** @internal Only if a surface cuts some blocks: the share of each that is left. */
  standing?: Float64Array;
}

/** The attribute that holds the tonnes of merged blocks. The case's formula for tonnes was applied before merging. */
export const MERGED_TONNES = "merged tonnes";

/** The attribute that holds a schedule which was read from a file of its own. */
export const SCHEDULED = "scheduled year";

/** The model with only some of its blocks, which must be given in order. */
export function someBlocks<Model extends BlockModel>(model: Model, kept: number[]): Model {
  const [ix, iy, iz] = [model.ix, model.iy, model.iz].map((indices) =>
    Int32Array.from(kept, (block) => indices[block]),
  );
  const pick = (values: Float64Array): Float64Array => {
    const picked = new Float64Array(kept.length);
    for (let index = 0; index < kept.length; index++) picked[index] = values[kept[index]];
    return picked;
  };
  const attributes = Object.entries(model.attributes).map(([name, attribute]) => [
    name,
    { ...attribute, values: attribute.values.map(pick) },
  ]);
  return { ...model, blockCount: kept.length, ix, iy, iz, attributes: Object.fromEntries(attributes) };
}

/** An attribute's values in one realization, whether it is simulated or certain. */
export function realizationOf(attribute: BlockAttribute, realization: number): Float64Array {
  return attribute.values[attribute.values.length === 1 ? 0 : realization];
}

/** The centroid of a block in the user's coordinates. */
export function centroidOf(layout: BlockLayout, block: number): Xyz {
  return gridToWorld(layout.grid, layout.ix[block], layout.iy[block], layout.iz[block]);
}

/** The user's coordinates of a point given in cells. Whole numbers are centroids, and halves are faces. */
export function gridToWorld({ origin, blockSize, rotation }: Grid, ix: number, iy: number, iz: number): Xyz {
  const [x, y, z] = [ix * blockSize[0], iy * blockSize[1], origin[2] + iz * blockSize[2]];
  if (!rotation) return [origin[0] + x, origin[1] + y, z];
  const [east, north] = turnClockwise(x, y, rotation);
  // To the micrometre, so that files and messages are not filled with the rotation's rounding errors.
  return [Math.round((origin[0] + east) * 1e6) / 1e6, Math.round((origin[1] + north) * 1e6) / 1e6, z];
}

/** The inverse of `gridToWorld`: a point in cells, not rounded. */
export function worldToGrid({ origin, blockSize, rotation = 0 }: Grid, point: Xyz): Xyz {
  const [x, y] = turnClockwise(point[0] - origin[0], point[1] - origin[1], -rotation);
  return [x / blockSize[0], y / blockSize[1], (point[2] - origin[2]) / blockSize[2]];
}

/** A vector in plan, turned by so many degrees. */
export function turnClockwise(x: number, y: number, degrees: number): [number, number] {
  const radians = (degrees * Math.PI) / 180;
  const [cos, sin] = [Math.cos(radians), Math.sin(radians)];
  return [x * cos + y * sin, y * cos - x * sin];
}

/** Finds the block in a cell. */
export class CellIndex {
  // Holds block + 1, so that the untouched pages of a sparse grid cost no memory.
  private readonly cells: Int32Array;
  private readonly nx: number;
  private readonly ny: number;
  private readonly nz: number;

  constructor(layout: BlockLayout) {
    [this.nx, this.ny, this.nz] = layout.grid.size;
    this.cells = new Int32Array(this.nx * this.ny * this.nz);
    for (let block = 0; block < layout.blockCount; block++)
      this.cells[this.cellOf(layout.ix[block], layout.iy[block], layout.iz[block])] = block + 1;
  }

  /** The cell's number, or -1 outside the grid. */
  cellOf(x: number, y: number, z: number): number {
    if (x < 0 || y < 0 || z < 0 || x >= this.nx || y >= this.ny || z >= this.nz) return -1;
    return x + this.nx * (y + this.ny * z);
  }

  /** The block in a cell, or -1 for air and outside the grid. */
  blockAt(x: number, y: number, z: number): number {
    const cell = this.cellOf(x, y, z);
    return cell < 0 ? -1 : this.blockIn(cell);
  }

  blockIn(cell: number): number {
    return this.cells[cell] - 1;
  }
}

/** A block's cell, as a plan numbers it. */
export const cellOf = ({ grid: { size }, ix, iy, iz }: BlockLayout, block: number): number =>
  ix[block] + size[0] * (iy[block] + size[1] * iz[block]);

/** Returns a function from a plan's cell number to the block in it, or -1. */
export function blockFinder(layout: BlockLayout): (cell: number) => number {
  const index = new CellIndex(layout);
  const [nx, ny] = layout.grid.size;
  return (cell) => index.blockAt(cell % nx, Math.floor(cell / nx) % ny, Math.floor(cell / (nx * ny)));
}
