/** Cuts a block model along a bench or a vertical section. */
import { indexOfName } from "../../complex/check";
import type { BlockLayout } from "../../deposit/block-model";
import { InputError } from "../../errors";
import type { Frame, Panel } from "./panels";
import { formatNumber } from "./text";
import { type TileClass, tileTraces } from "./tiles";

export interface SliceOptions {
  /** Default: the first. */
  mine?: string;
  /** A vertical section that runs this way, or a bench seen from above. Default: "east-west". */
  view?: "east-west" | "north-south" | "bench";
  /** The section's northing or easting, or the bench's elevation. Default: through the middle. */
  at?: number;
}

/** Blocks that lie in one plane, with the axes (0 to 2 for x to z) along which they are drawn. */
export interface Slice {
  model: BlockLayout;
  blocks: number[];
  across: number;
  up: number;
  /** Where it lies, in words. */
  place: string;
}

export const AXIS_NAMES = ["Easting", "Northing", "Elevation"];
const VIEWS = {
  "east-west": { across: 0, up: 2, normal: 1, name: "East-west section" },
  "north-south": { across: 1, up: 2, normal: 0, name: "North-south section" },
  bench: { across: 0, up: 1, normal: 2, name: "Bench" },
};

export const indicesOf = ({ ix, iy, iz }: BlockLayout, axis: number): Int32Array => [ix, iy, iz][axis];

/** The coordinate, to the millimetre, of a position on an axis that is counted in cells. */
export const coordinateOf = ({ grid }: BlockLayout, axis: number, cell: number): number =>
  Math.round(1000 * (grid.origin[axis] + cell * grid.blockSize[axis])) / 1000;

/** The layer along an axis that holds the middle one of the blocks that matter, or of all if none does. */
export function middleLayer(model: BlockLayout, axis: number, matters: (block: number) => boolean): number {
  const some = indicesOf(model, axis).filter((_, block) => matters(block));
  const layers = (some.length > 0 ? some : indicesOf(model, axis)).toSorted();
  return layers[layers.length >> 1];
}

export function sliceOf(
  model: BlockLayout,
  { view = "east-west", at }: SliceOptions,
  matters = (_block: number): boolean => true,
): Slice {
  indexOfName(Object.keys(VIEWS), view, "view", "view");
  const { across, up, normal, name } = VIEWS[view];
  const { origin, blockSize, size } = model.grid;
  const layer =
    at === undefined
      ? middleLayer(model, normal, matters)
      : Math.round((at - origin[normal]) / blockSize[normal]);
  const [word, indices] = [AXIS_NAMES[normal].toLowerCase(), indicesOf(model, normal)];
  const blocks = [...indices.keys()].filter((block) => indices[block] === layer);
  if (blocks.length === 0)
    throw new InputError(
      `No block lies at ${word} ${at}. The model runs from ${coordinateOf(model, normal, 0)} to ${coordinateOf(model, normal, size[normal] - 1)}.`,
      { field: "at" },
    );
  return {
    model,
    blocks,
    across,
    up,
    place: `${name} at ${word} ${formatNumber(coordinateOf(model, normal, layer), 9)} m`,
  };
}

/** A slice drawn to scale. `kindOf` gives each block's position among the classes. */
export function slicePanel(
  { model, blocks, across, up }: Slice,
  classes: TileClass[],
  kindOf: (block: number) => number,
  title?: string,
): Panel {
  const edge = (axis: number, block: number, side: number): number =>
    coordinateOf(model, axis, indicesOf(model, axis)[block] + side);
  const tiles = blocks.map((block) => ({
    left: edge(across, block, -0.5),
    right: edge(across, block, 0.5),
    bottom: edge(up, block, -0.5),
    top: edge(up, block, 0.5),
    kind: kindOf(block),
  }));
  const axis = (index: number): Panel["x"] => ({
    title: `${AXIS_NAMES[index]} (m)`,
    range: [-0.5, model.grid.size[index] - 0.5].map((cell) => coordinateOf(model, index, cell)),
    constrain: "domain",
    showgrid: false,
    tickangle: 0,
    nticks: index === 2 ? 4 : 6,
  });
  return {
    title,
    x: axis(across),
    y: { ...axis(up), scaleanchor: "x", constraintoward: "top" },
    traces: tileTraces(tiles, classes),
  };
}

/** Flat slices are stacked, and others stand side by side. */
export function sliceFrame({ model: { grid }, across, up }: Slice, count: number): Partial<Frame> {
  const shape = (grid.size[up] * grid.blockSize[up]) / (grid.size[across] * grid.blockSize[across]);
  const columns = shape < 0.5 && count < 4 ? 1 : Math.min(2, count);
  const height = Math.max(60, Math.min(columns < count ? 260 : 440, (660 / columns) * shape));
  return { columns, height: Math.round(height), sameY: true, left: 84 };
}
