/** A pit seen from above, to scale and with north up. */
import type { Grid } from "../../core/plan/plan";
import { gridToWorld } from "../../deposit/block-model";
import { benchOutlines, type Surface } from "../../deposit/surface";
import type { Mark } from "./layout";
import { classColour, mixed } from "./palette";
import type { Panel } from "./panels";
import { type Tile, type TileClass, tileHover, tileTraces } from "./tiles";

/** The first and last column along x and y. */
export type Window = [low: number, high: number][];

const SHADES = 8;
/** How many columns of ground are shown around a pit. */
const MARGIN_COLUMNS = 2;

export const pushbackClasses = (numbers: number[]): TileClass[] =>
  numbers.map((number, index) => ({ name: `Pushback ${number}`, colour: classColour(index) }));

/** The columns of a pit, with some ground around them. */
export function windowAround({ grid, highestMined }: Surface): Window {
  const [nx] = grid.size;
  const mined = [...highestMined.keys()].filter((column) => highestMined[column] >= 0);
  return [mined.map((column) => column % nx), mined.map((column) => Math.floor(column / nx))].map(
    (cells, axis) => [
      Math.max(0, cells.reduce((a, b) => Math.min(a, b)) - MARGIN_COLUMNS),
      Math.min(grid.size[axis] - 1, cells.reduce((a, b) => Math.max(a, b)) + MARGIN_COLUMNS),
    ],
  );
}

/** The eastings and the northings that a window spans. */
export function extentOf(grid: Grid, [across, up]: Window): number[][] {
  const corners = [across[0] - 0.5, across[1] + 0.5].flatMap((x) =>
    [up[0] - 0.5, up[1] + 0.5].map((y) => gridToWorld(grid, x, y, 0)),
  );
  return [0, 1].map((axis) =>
    [Math.min, Math.max].map((end) => end(...corners.map((corner) => corner[axis]))),
  );
}

/** Moves a trace from cells to the world, to the centimetre. */
function placed(grid: Grid, trace: Mark): Mark {
  const [x, y] = [trace.x, trace.y] as (number | null)[][];
  const points = x.map((cell, index) => (cell === null ? null : gridToWorld(grid, cell, y[index] ?? 0, 0)));
  const along = (axis: number): (number | null)[] =>
    points.map((point) => point && Math.round(100 * point[axis]) / 100);
  return { ...trace, x: along(0), y: along(1) };
}

/**
 * Ground is shaded by elevation, with a line around each bench. `kindOf` gives the class of a column that is to stand
 * out in colour, or -1.
 */
export function planView(
  surface: Surface,
  window: Window,
  classes: TileClass[],
  kindOf: (column: number) => number,
): Panel {
  const { grid, level } = surface;
  const [ground, coloured]: Tile[][] = [[], []];
  for (let y = window[1][0]; y <= window[1][1]; y++)
    for (let x = window[0][0]; x <= window[0][1]; x++) {
      const column = x + grid.size[0] * y;
      if (level[column] < 0) continue;
      const [tile, kind] = [{ left: x - 0.5, right: x + 0.5, bottom: y - 0.5, top: y + 0.5 }, kindOf(column)];
      if (kind >= 0) coloured.push({ ...tile, kind });
      else ground.push({ ...tile, kind: Math.floor((level[column] * SHADES) / (grid.size[2] + 1)) });
    }
  const shades = Array.from({ length: SHADES }, (_, shade) => ({
    name: "",
    colour: mixed("#a39d92", "#f3f0ea", shade / (SHADES - 1)),
  }));
  // Where the pit opens on to lower ground, the benches above share one outline, and drawing each would blacken it.
  const outlines = new Map(benchOutlines(surface).map((loop) => [`${loop.map(([x, y]) => [x, y])}`, loop]));
  const lineAlong = (axis: number): (number | null)[] =>
    [...outlines.values()].flatMap((loop) => [...loop.map((corner) => corner[axis]), loop[0][axis], null]);
  const traces = [
    ...tileTraces(ground, shades).map((trace) => ({ ...trace, name: undefined })),
    ...tileTraces(coloured, classes),
    ...tileHover(coloured, classes, "x %{x:.0f}, y %{y:.0f}"),
    {
      x: lineAlong(0),
      y: lineAlong(1),
      mode: "lines",
      line: { color: "rgba(0,0,0,0.45)", width: 0.5 },
      hoverinfo: "skip",
    },
  ];
  const [east, north] = extentOf(grid, window).map((range) => ({
    range,
    constrain: "domain",
    showgrid: false,
    tickangle: 0,
    nticks: 4,
  }));
  return {
    x: { ...east, title: "Easting (m)" },
    y: { ...north, title: "Northing (m)", scaleanchor: "x", constraintoward: "top" },
    traces: traces.map((trace) => placed(grid, trace)),
  };
}
