import type { Adjacency } from "../../core/model/adjacency";
import type { Grid } from "../../core/plan/plan";
import type { BlockLayout } from "../../deposit/block-model";
import { type Slope, slopeOffsets, slopePredecessors, type UniformSlope } from "../../deposit/slope";
import { type Closure, closureOf, layeredGraph } from "./closure";
import { Pseudoflow, type StepGraph } from "./pseudoflow";

/** Finds the ultimate pit for one set of block values after another. */
export type PitFinder = (values: Float64Array) => Closure;

/** A finder whose pits leave out the `excluded` blocks. These must include every block that lies under one of them. */
export const clearOf = (excluded: Uint8Array | undefined, findPit: PitFinder): PitFinder =>
  excluded
    ? (values) => findPit(values.map((value, block) => (excluded[block] ? Number.NaN : value)))
    : findPit;

/** The ultimate pit of a block model, which may have gaps. Give `predecessors` if the slope's arcs are kept elsewhere. */
export function pitFinder(
  layout: BlockLayout,
  slope: Slope,
  predecessors = () => slopePredecessors(layout, slope),
): PitFinder {
  const [nx, ny, nz] = layout.grid.size;
  if (layout.blockCount === nx * ny * nz && !("zone" in slope)) return gridPitFinder(layout.grid, slope);
  return arcPitFinder(predecessors());
}

export function arcPitFinder(predecessors: Adjacency): PitFinder {
  const solver = new Pseudoflow(layeredGraph(predecessors, 1));
  return (values) => closureOf(values, solver.solve(values).inside as Uint8Array);
}

/**
 * For a grid with no gaps. It is padded with empty cells, so that all blocks share one pattern of arcs and none is
 * stored.
 */
export function gridPitFinder(
  { size, blockSize, rotation }: Omit<Grid, "origin">,
  slope: UniformSlope,
): PitFinder {
  const [nx, ny, nz] = size;
  const offsets = slopeOffsets(slope, blockSize, rotation).filter(
    ([x, y]) => Math.abs(x) < nx && Math.abs(y) < ny,
  );
  const reach = (axis: number): number =>
    offsets.reduce((most, offset) => Math.max(most, Math.abs(offset[axis])), 0);
  const row = nx + reach(0);
  const bench = row * (ny + reach(1));
  const endStep = new Int32Array(bench * nz);
  for (let z = 0; z < nz; z++)
    endStep.fill(offsets.filter((offset) => z + offset[2] < nz).length, z * bench, (z + 1) * bench);
  const steps = Int32Array.from(offsets, ([x, y, z]) => x + y * row + z * bench);
  const graph = { firstStep: new Int32Array(endStep.length), endStep, steps };
  const solver = new Pseudoflow(graph, true);
  const padded = new Float64Array(endStep.length).fill(Number.NaN);
  const forEachRow = (copy: (block: number, cell: number) => void): void => {
    for (let z = 0; z < nz; z++) for (let y = 0; y < ny; y++) copy(nx * (y + ny * z), y * row + z * bench);
  };
  return (values) => {
    forEachRow((block, cell) => padded.set(values.subarray(block, block + nx), cell));
    const air = removeAir(padded, graph);
    const cells = solver.solve(padded).inside as Uint8Array;
    addAirAbove(cells, air, steps);
    const inside = new Uint8Array(values.length);
    forEachRow((block, cell) => inside.set(cells.subarray(cell, cell + nx), block));
    return closureOf(values, inside);
  };
}

/**
 * Air is worth nothing and lies under nothing but air, so it cannot change which rock is mined, yet the solver would
 * send value all through it. Sets its values to NaN, and lists its cells from the top down.
 */
function removeAir(values: Float64Array, { endStep, steps }: StepGraph): Int32Array {
  const air = new Int32Array(values.length);
  let count = 0;
  for (let cell = values.length - 1; cell >= 0; cell--) {
    if (values[cell] !== 0) continue;
    let step = 0;
    while (step < endStep[cell] && Number.isNaN(values[cell + steps[step]])) step++;
    if (step < endStep[cell]) continue;
    values[cell] = Number.NaN;
    air[count++] = cell;
  }
  return air.subarray(0, count);
}

/** Adds to a pit the cells of air that it needs. */
function addAirAbove(inside: Uint8Array, air: Int32Array, steps: Int32Array): void {
  for (let index = air.length - 1; index >= 0; index--) {
    const cell = air[index];
    for (let step = 0; step < steps.length && !inside[cell]; step++)
      if (steps[step] <= cell) inside[cell] = inside[cell - steps[step]];
  }
}
