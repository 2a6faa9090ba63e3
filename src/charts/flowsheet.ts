import type { Case } from "../case/case";
import { slotsOf } from "../case/formula-shape";
import type { Site } from "../core/model/complex";
import type { ChartOptions, Figure } from "./figure";
import { checkCase } from "./parts/choices";
import { HIDDEN, type Mark } from "./parts/layout";
import { GREY, mixed, siteColour } from "./parts/palette";
import { figureOf } from "./parts/panels";
import { formatNumber, linesOf, plain } from "./parts/text";
import { amountScale } from "./parts/units";

/** A box's share of its column. */
const BOX = 0.62;

/** The primary attributes, other than tonnes, on which a site's revenue depends. */
function metalsSold({ attributes, revenueSlot }: Site, primaries: string[]): string[] {
  const needed = new Set([revenueSlot]);
  for (const { slot, formula } of attributes.toReversed())
    if (needed.has(slot)) for (const input of slotsOf(formula)) needed.add(input);
  return primaries.filter((_, slot) => slot > 0 && needed.has(slot));
}

function factsOf({ complex }: Case, index: number): string[] {
  const { investments, modes, primaries, sites, targets } = complex;
  const limit = targets.find(({ site, slot }) => site === index && slot === 0);
  const most = Math.max(...(limit?.upper ?? [0]));
  const scale = amountScale("t", [most]);
  const listed = (label: string, names: string[]): string[] =>
    names.length > 0 ? [`${label} ${names.join(", ")}`] : [];
  return [
    ...(most > 0 && Number.isFinite(most)
      ? [
          `${limit?.isHard ? "hard" : "base"} limit ${limit?.upper.some((upper) => upper < most) ? "up to " : ""}${formatNumber(scale.of(most))} ${scale.unit}${limit?.isRate ? " a year" : ""}`,
        ]
      : []),
    ...listed(
      "overflows to",
      sites[index].overflowTo.map((to) => sites[to].name),
    ),
    ...listed("sells", metalsSold(sites[index], primaries)),
    ...listed(
      "mode:",
      modes.filter(({ site }) => site === index).map(({ name }) => name),
    ),
    ...listed(
      "investment:",
      investments
        .filter(({ adds }) => adds.some(({ target }) => targets[target].site === index))
        .map(({ name }) => name),
    ),
  ];
}

/**
 * The mining complex: where each material may go, and each location's limit, products, modes and investments. It is
 * the counterpart of the paper's Figure 2.
 */
export function plotFlowsheet(source: Case, { title = "The mining complex" }: ChartOptions = {}): Figure {
  checkCase(source);
  const { links, mineCount, sites } = source.complex;
  const columns: number[] = [];
  for (const [site, { kind }] of sites.entries())
    columns.push(
      kind === "mine"
        ? 0
        : 1.25 +
            Math.max(0, ...links.filter(({ to }) => to === site).map(({ from }) => columns[from] - 0.25)),
    );
  const width = Math.max(...columns) + BOX;
  const letters = Math.max(8, Math.floor((118 * BOX) / width));
  const texts = sites.map(({ name }, site) => [
    ...linesOf(name, letters - 2).map((line) => `<b>${plain(line)}</b>`),
    ...factsOf(source, site).flatMap((fact) => linesOf(fact, letters).map(plain)),
  ]);
  const labels = sites.map(({ accepts }) => linesOf(accepts.join(", "), Math.ceil(0.62 * letters)));
  // Every location has a row to itself, so that no arrow passes through a box. Rows are in pixels.
  const heights = texts.map(({ length }, site) =>
    Math.max(40, 14.5 * length + 12, 29 * labels[site].length - 20),
  );
  const stacked = (from: number, to: number): number =>
    heights.slice(from, to).reduce((total, height) => total + height + 14, 0);
  const height = Math.max(stacked(0, mineCount), stacked(mineCount, sites.length));
  const rows = sites.map((_, site) => {
    const [first, last] = site < mineCount ? [0, mineCount] : [mineCount, sites.length];
    return (height - stacked(first, last)) / 2 + stacked(first, site) + heights[site] / 2 + 7;
  });

  const hauls = source.spec.mines.flatMap(({ materials }, mine) =>
    [...sites.keys()]
      .filter((site) => materials.some(({ name }) => sites[site].accepts.includes(name)))
      .map((site) => ({ x: [BOX, BOX + 0.2, columns[site]], y: [rows[mine], rows[site], rows[site]] })),
  );
  const streams = links.map(({ from, to }) => {
    const [bend, entry] = [columns[to] - 0.15, rows[to] - 12];
    return { x: [columns[from] + BOX, bend, bend, columns[to]], y: [rows[from], rows[from], entry, entry] };
  });
  const arrows = [...hauls, ...streams];
  const traces: Mark[] = [
    {
      x: arrows.flatMap(({ x }) => [...x, null]),
      y: arrows.flatMap(({ y }) => [...y, null]),
      mode: "lines",
      line: { color: GREY, width: 1.3 },
    },
    {
      x: arrows.map(({ x }) => x[x.length - 1] - width / 130),
      y: arrows.map(({ y }) => y.at(-1)),
      mode: "markers",
      marker: { symbol: "triangle-right", size: 9, color: GREY },
    },
    ...sites.map(({ name }, site) => ({
      x: [0, BOX, BOX, 0, 0].map((offset) => columns[site] + offset),
      y: [-1, -1, 1, 1, -1].map((side) => rows[site] + (side * heights[site]) / 2),
      mode: "lines",
      fill: "toself",
      fillcolor: mixed(siteColour(source.complex, name), "#ffffff", 0.85),
      line: { color: siteColour(source.complex, name), width: 1.5 },
    })),
  ];
  const font = { size: 11 };
  const annotations = sites.flatMap(({ accepts }, site): Mark[] => [
    { x: columns[site] + BOX / 2, y: rows[site], text: texts[site].join("<br>"), font },
    ...(accepts.length > 0
      ? [
          {
            x: 1.2,
            y: rows[site],
            xanchor: "right",
            yanchor: "bottom",
            align: "right",
            text: labels[site].map(plain).join("<br>"),
            font,
          },
        ]
      : []),
  ]);
  return figureOf(
    {
      title,
      note: "Arrows name the materials that may go straight from a mine.",
      left: 12,
      height,
      layout: { hovermode: false },
    },
    [
      {
        x: { ...HIDDEN, range: [-0.02, width + 0.02] },
        y: { ...HIDDEN, range: [height, 0] },
        traces,
        annotations,
      },
    ],
  );
}
