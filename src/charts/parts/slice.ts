/** Cuts a block model along a bench or a vertical section. */
import { indexOfName } from "../../case/check";
import { InputError } from "../../core/errors";
import type { Xyz } from "../../core/plan/plan";
import { type BlockLayout, gridToWorld } from "../../deposit/block-model";
import type { Frame, Panel } from "./panels";
import { formatNumber } from "./text";
import { hoverPoints, type TileClass, tileTraces } from "./tiles";

export interface SliceOptions {
  /** Default: the first. */
  mine?: string;
  /**
   * A vertical section that runs this way, or a bench seen from above. In a rotated model, a section follows the rows of
   * blocks that run most nearly so. Default: "east-west".
   */
  view?: "east-west" | "north-south" | "bench";
  /** The northing or easting of the section's middle, or the bench's elevation. Default: through the middle. */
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

/** The world coordinates, to the millimetre, of a point that is given in cells. */
export const pointAt = ({ grid }: BlockLayout, cell: number[]): Xyz =>
  gridToWorld(grid, ...(cell as Xyz)).map((metres) => Math.round(1000 * metres) / 1000) as Xyz;

/** Where a point of a slice, given in cells, is drawn. A rotated section is measured from its start. */
function drawnAt({ model, across, up }: Slice, right: number, high: number): [number, number] {
  const point = pointAt(model, [0, 0, 0].with(across, right).with(up, high));
  const isRotatedSection = model.grid.rotation && up === 2;
  return [
    isRotatedSection ? Math.round(1000 * (right + 0.5) * model.grid.blockSize[across]) / 1000 : point[across],
    point[up],
  ];
}

/** The least and most of what is drawn, across and up. */
function extentOf(slice: Slice): number[][] {
  const [rights, highs] = [slice.across, slice.up].map((axis) => [-0.5, slice.model.grid.size[axis] - 0.5]);
  const corners = rights.flatMap((right) => highs.map((high) => drawnAt(slice, right, high)));
  return [0, 1].map((axis) =>
    [Math.min, Math.max].map((most) => most(...corners.map((corner) => corner[axis]))),
  );
}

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
  const { up, normal: compass, name } = VIEWS[view];
  const { size, rotation = 0 } = model.grid;
  const isSideways = up === 2 && Math.abs((((rotation % 180) + 180) % 180) - 90) < 45;
  const [across, normal] = isSideways ? [compass, VIEWS[view].across] : [VIEWS[view].across, compass];
  const middle = size.map((cells) => (cells - 1) / 2);
  const placeOf = (layer: number): number => pointAt(model, middle.with(normal, layer))[compass];
  const step = gridToWorld({ ...model.grid, origin: [0, 0, 0] }, ...([0, 0, 0].with(normal, 1) as Xyz))[
    compass
  ];
  const layer = at === undefined ? middleLayer(model, normal, matters) : Math.round((at - placeOf(0)) / step);
  const [word, indices] = [AXIS_NAMES[compass].toLowerCase(), indicesOf(model, normal)];
  const blocks = [...indices.keys()].filter((block) => indices[block] === layer);
  if (blocks.length === 0)
    throw new InputError(
      `No block lies at ${word} ${at}. The model runs from ${placeOf(0)} to ${placeOf(size[normal] - 1)}.`,
      { field: "at" },
    );
  const [east, north] = pointAt(model, middle.with(normal, layer)).map((metres) =>
    formatNumber(Math.round(metres), 9),
  );
  const place =
    rotation && up === 2
      ? `Section through ${east} E, ${north} N`
      : `${name} at ${word} ${formatNumber(placeOf(layer), 9)} m`;
  return { model, blocks, across, up, place };
}

/**
 * A slice drawn to scale. `kindOf` gives each block's position among the classes. Under the pointer, a block shows
 * `describe`, or else its class, and its position.
 */
export function slicePanel(
  slice: Slice,
  classes: TileClass[],
  kindOf: (block: number) => number,
  title?: string,
  describe = (block: number): string => classes[kindOf(block)]?.name ?? "",
): Panel {
  const { model, blocks, across, up } = slice;
  const [rights, highs] = [indicesOf(model, across), indicesOf(model, up)];
  const tiles = blocks.map((block) => ({
    left: rights[block] - 0.5,
    right: rights[block] + 0.5,
    bottom: highs[block] - 0.5,
    top: highs[block] + 0.5,
    kind: kindOf(block),
  }));
  const { rotation } = model.grid;
  const azimuth =
    rotation && up === 2 ? Math.round(rotation + (across === 0 ? 90 : 0) + 360) % 360 : undefined;
  const extent = extentOf(slice);
  const axis = (index: number, range: number[]): Panel["x"] => ({
    title: `${azimuth !== undefined && index < 2 ? `Distance toward azimuth ${azimuth}°` : AXIS_NAMES[index]} (m)`,
    range,
    constrain: "domain",
    showgrid: false,
    tickangle: 0,
    nticks: index === 2 ? 4 : 6,
  });
  return {
    title,
    x: axis(across, extent[0]),
    y: { ...axis(up, extent[1]), scaleanchor: "x", constraintoward: "top" },
    traces: [
      ...tileTraces(tiles, classes, (right, high) => drawnAt(slice, right, high)),
      ...hoverPoints(
        blocks.map((block) => drawnAt(slice, rights[block], highs[block])),
        blocks.map(describe),
        "x %{customdata[0]}, y %{customdata[1]}, z %{customdata[2]}",
        blocks.map((block) => pointAt(model, [model.ix[block], model.iy[block], model.iz[block]])),
      ),
    ],
  };
}

/** Flat slices are stacked, and others stand side by side. */
export function sliceFrame(slice: Slice, count: number): Partial<Frame> {
  const [width, depth] = extentOf(slice).map(([least, most]) => most - least);
  const shape = depth / width;
  const columns = shape < 0.5 && count < 4 ? 1 : Math.min(2, count);
  const height = Math.max(60, Math.min(columns < count ? 260 : 440, (660 / columns) * shape));
  return { columns, height: Math.round(height), sameY: true, left: 84 };
}
