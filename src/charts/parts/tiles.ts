import type { Mark } from "./panels";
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

/** One filled path per class, which is far smaller than a marker per tile. Tiles that follow on in a row are joined. */
export function tileTraces(tiles: Tile[], classes: TileClass[]): Mark[] {
  const runs = classes.map((): Tile[] => []);
  for (const tile of tiles) {
    const last = runs[tile.kind].at(-1);
    if (last?.right === tile.left && last.bottom === tile.bottom) last.right = tile.right;
    else runs[tile.kind].push({ ...tile });
  }
  return classes
    .map(({ name, colour }, kind) => ({
      name,
      x: runs[kind].flatMap(({ left, right }) => [left, right, right, left, null]),
      y: runs[kind].flatMap(({ bottom, top }) => [bottom, bottom, top, top, null]),
      mode: "lines",
      line: { width: 0, color: colour, simplify: false },
      fill: "toself",
      fillcolor: colour,
      text: plain(name),
      hoveron: "fills",
      hoverinfo: "text",
      legendrank: kind + 1,
    }))
    .filter(({ x }) => x.length > 0);
}
