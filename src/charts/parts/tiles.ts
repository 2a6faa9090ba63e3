import { HOVER_ONLY } from "../figure";
import type { Mark } from "./layout";
import { plain } from "./text";

/** One colour of a map, with its entry in the legend. */
export interface TileClass {
  name: string;
  colour: string;
}

/** A rectangle, and the position of its class. */
export interface Tile {
  left: number;
  right: number;
  bottom: number;
  top: number;
  kind: number;
}

/** Joins tiles that follow on in a row, and then equal runs that follow on in a column. Tiles come row by row. */
function joined(tiles: Tile[]): Tile[] {
  const runs: Tile[] = [];
  for (const tile of tiles) {
    const last = runs.at(-1);
    if (last?.right === tile.left && last.bottom === tile.bottom) last.right = tile.right;
    else runs.push({ ...tile });
  }
  const highest = new Map<string, Tile>();
  return runs.filter((run) => {
    const span = `${run.left} ${run.right}`;
    const below = highest.get(span);
    const continues = below?.top === run.bottom;
    if (continues) below.top = run.top;
    else highest.set(span, run);
    return !continues;
  });
}

/** Reaches most of a large tile from its middle. */
const HOVER_PIXELS = 16;

/** Each point is an element of the page, and more would make a browser slow. */
const MOST_HOVER_POINTS = 10_000;

/**
 * Unseen points that answer the pointer. A filled path would answer from its own middle, which may be far away.
 * `place` is a Plotly template for a second line, and may read `customdata`.
 */
export function hoverPoints(
  points: number[][],
  texts: string[],
  place = "",
  customdata?: number[][],
): Mark[] {
  if (points.length > MOST_HOVER_POINTS) return [];
  return [
    {
      x: points.map(([x]) => x),
      y: points.map(([, y]) => y),
      text: texts.map(plain),
      customdata,
      hovertemplate: `%{text}${place && `<br>${place}`}<extra></extra>`,
      hoverlabel: { bgcolor: "white" },
      mode: "markers",
      marker: { size: HOVER_PIXELS, opacity: 0 },
      meta: HOVER_ONLY,
    },
  ];
}

/** Names each tile's class at its middle. */
export const tileHover = (tiles: Tile[], classes: TileClass[], place?: string): Mark[] =>
  hoverPoints(
    tiles.map(({ left, right, bottom, top }) => [(left + right) / 2, (bottom + top) / 2]),
    tiles.map(({ kind }) => classes[kind]?.name ?? ""),
    place,
  );

/** One filled path per class, which is far smaller than a marker per tile. `drawnAt` moves each corner. */
export function tileTraces(
  tiles: Tile[],
  classes: TileClass[],
  drawnAt = (x: number, y: number): number[] => [x, y],
): Mark[] {
  const paths = classes.map((_, kind) =>
    joined(tiles.filter((tile) => tile.kind === kind)).flatMap(({ left, right, bottom, top }) => [
      drawnAt(left, bottom),
      drawnAt(right, bottom),
      drawnAt(right, top),
      drawnAt(left, top),
      [null, null],
    ]),
  );
  return classes
    .map(({ name, colour }, kind) => ({
      name,
      x: paths[kind].map(([x]) => x),
      y: paths[kind].map(([, y]) => y),
      mode: "none",
      fill: "toself",
      fillcolor: colour,
      text: plain(name),
      hoverinfo: "skip",
      legendrank: kind + 1,
    }))
    .filter(({ x }) => x.length > 0);
}
