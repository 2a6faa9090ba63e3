/** A value for each of x (east), y (north) and z (up). */
export type Xyz = [number, number, number];

/** A regular grid of blocks. */
export interface Grid {
  /** Cells along x, y and z. */
  size: Xyz;
  /** Metres along x, y and z. */
  blockSize: Xyz;
  /** The centroid of cell (0, 0, 0) in the user's coordinates. */
  origin: Xyz;
}

/** The occupied cells of a grid. Indices start at zero, and `iz` rises upward. */
export interface BlockLayout {
  grid: Grid;
  blockCount: number;
  ix: Int32Array;
  iy: Int32Array;
  iz: Int32Array;
}

/** One property of every block, such as a grade or a rock code. */
export interface BlockAttribute {
  /** One array per realization, or a single array if the property is known for certain. NaN is missing. */
  values: Float64Array[];
  /** For text codes: the values are indices into this list, which is sorted. */
  labels?: string[];
}

/**
 * Equally likely realizations of one deposit. Blocks are sorted by cell (x fastest, then y, then z),
 * so the order of rows in a file never changes a result.
 */
export interface BlockModel extends BlockLayout {
  realizations: number;
  attributes: Record<string, BlockAttribute>;
}

/** An attribute's values in one realization, whether it is simulated or certain. */
export function realizationOf(attribute: BlockAttribute, realization: number): Float64Array {
  return attribute.values[attribute.values.length === 1 ? 0 : realization];
}

/** The centroid of a block in the user's coordinates. */
export function centroidOf(layout: BlockLayout, block: number): Xyz {
  const { origin, blockSize } = layout.grid;
  return [
    origin[0] + layout.ix[block] * blockSize[0],
    origin[1] + layout.iy[block] * blockSize[1],
    origin[2] + layout.iz[block] * blockSize[2],
  ];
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
    return cell < 0 ? -1 : this.cells[cell] - 1;
  }
}
