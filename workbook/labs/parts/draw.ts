// Small charts as SVG text. Plotly would add 5 MB to each lab, and cannot draw in a worker.
import { GREY, INK } from "../../../src/charts/parts/palette";
import { formatNumber } from "../../../src/charts/parts/text";
import { roundStep } from "../../../src/charts/parts/units";
import { BENCHES, COLUMNS } from "./small-mine";

/** A chart is drawn at the width of a phone, and scaled up from there. */
export const WIDTH = 340;
const MARGIN = { left: 44, right: 10, top: 8, bottom: 36 };

export type Legend = [name: string, colour: string][];

export function tag(name: string, attributes: Record<string, string | number>, content = ""): string {
  const pairs = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${typeof value === "number" ? Number(value.toFixed(2)) : value}"`,
  );
  return `<${name}${pairs.join("")}>${content}</${name}>`;
}

export const label = (x: number, y: number, text: string, anchor = "middle"): string =>
  tag("text", { x, y, "text-anchor": anchor, fill: INK }, text);

export const line = (
  points: number[][],
  stroke: string,
  more: Record<string, string | number> = {},
): string =>
  tag("polyline", {
    points: points.map((point) => point.map((at) => at.toFixed(1))).join(" "),
    fill: "none",
    stroke,
    ...more,
  });

export function figure(title: string, height: number, marks: string[], legend: Legend = []): string {
  const svg = tag(
    "svg",
    { viewBox: `0 0 ${WIDTH} ${height}`, role: "img", "aria-label": title },
    marks.join(""),
  );
  const keys = legend.map(([name, colour]) => `<span><i style="background:${colour}"></i>${name}</span>`);
  return `<figure><figcaption>${title}</figcaption>${svg}<p class="legend">${keys.join(" ")}</p></figure>`;
}

export interface Axis {
  title: string;
  range: [number, number];
  /** Default: round numbers. */
  ticks?: [value: number, text: string][];
}

function ticksOf({ range: [low, high], ticks }: Axis): [number, string][] {
  const step = roundStep((high - low) / 6);
  const first = Math.ceil(low / step);
  const values = Array.from(
    { length: Math.floor(high / step + 1e-9) - first + 1 },
    (_, at) => (first + at) * step,
  );
  return ticks ?? values.map((value) => [value, formatNumber(value)]);
}

/** Turns a pair of values into a place on a chart. */
export type Place = (x: number, y: number) => [number, number];

export function chart(
  {
    title,
    x,
    y,
    legend,
    height = 200,
  }: { title: string; x: Axis; y: Axis; legend?: Legend; height?: number },
  marksOf: (place: Place) => string[],
): string {
  const [left, right, top, bottom] = [MARGIN.left, WIDTH - MARGIN.right, MARGIN.top, height - MARGIN.bottom];
  const shareOf = ({ range: [low, high] }: Axis, value: number): number => (value - low) / (high - low);
  const place: Place = (across, up) => [
    left + (right - left) * shareOf(x, across),
    bottom + (top - bottom) * shareOf(y, up),
  ];
  const axes = [
    ...ticksOf(x).map(([value, text]) => label(place(value, 0)[0], bottom + 15, text)),
    ...ticksOf(y).flatMap(([value, text]) => {
      const [, level] = place(0, value);
      return [
        line(
          [
            [left, level],
            [right, level],
          ],
          "#ececec",
        ),
        label(left - 5, level + 4, text, "end"),
      ];
    }),
    line(
      [
        [left, top],
        [left, bottom],
        [right, bottom],
      ],
      GREY,
    ),
    label((left + right) / 2, height - 4, x.title),
    tag("g", { transform: "rotate(-90)" }, label(-(top + bottom) / 2, 11, y.title)),
  ];
  return figure(title, height, [...axes, ...marksOf(place)], legend);
}

export function bar(place: Place, at: number, value: number, fill: string, width = 0.8): string {
  const [[x, y], [right, bottom]] = [place(at - width / 2, value), place(at + width / 2, 0)];
  return tag("rect", { x, y, width: right - x, height: bottom - y, fill });
}

/** The small mine's blocks, which are numbered row by row from the lowest bench. */
export function section(title: string, colourOf: (block: number) => string, legend: Legend): string {
  const size = WIDTH / COLUMNS;
  const blocks = Array.from({ length: COLUMNS * BENCHES }, (_, block) => {
    const [x, y] = [(block % COLUMNS) * size, (BENCHES - 1 - Math.floor(block / COLUMNS)) * size];
    return tag("rect", { x, y, width: size - 0.6, height: size - 0.6, fill: colourOf(block) });
  });
  return figure(title, BENCHES * size, blocks, legend);
}

export function table(title: string, head: string[], rows: string[][], note = ""): string {
  const row = (cell: string, texts: string[]): string =>
    `<tr>${texts.map((text) => tag(cell, {}, text)).join("")}</tr>`;
  const body = `<table>${row("th", head)}${rows.map((texts) => row("td", texts)).join("")}</table>`;
  return `<figure><figcaption>${title}</figcaption>${body}<p class="legend">${note}</p></figure>`;
}
