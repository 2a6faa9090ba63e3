/** The parts of the report's page. Each takes plain text, and returns HTML. */
import { readFileSync } from "node:fs";
import type { Figure } from "../../charts/figure";
import { describeFigure, escapeHtml, figureJson, inScript, plotlyPath } from "../../charts/html";
import { capitalised } from "../../charts/parts/text";
import { type Cell, cellsOf, type Table } from "../table";

export interface Section {
  title: string;
  /** HTML. A section with no parts is left out. */
  parts: string[];
}

export const paragraph = (text: string): string => `<p>${escapeHtml(text)}</p>`;

export const list = (items: string[], kind = ""): string[] =>
  items.length === 0
    ? []
    : [`<ul class="${kind}">${items.map((item) => `<li>${escapeHtml(item)}</li>`).join("")}</ul>`];

export const verdict = (text: string, tone: "good" | "caution" | "bad"): string =>
  `<p class="verdict ${tone}">${escapeHtml(text)}</p>`;

/** HTML that is hidden until its title is clicked. */
export const folded = (title: string, parts: string[]): string =>
  `<details><summary>${escapeHtml(title)}</summary>${parts.join("\n")}</details>`;

export const definitions = (terms: [term: string, meaning: string][]): string =>
  `<dl>${terms.map(([term, meaning]) => `<dt>${escapeHtml(term)}</dt><dd>${escapeHtml(meaning)}</dd>`).join("")}</dl>`;

export function tableHtml<Row>(table: Table<Row>): string {
  const line = (cells: Cell[], tag: string): string =>
    `<tr>${cells.map(({ text, isFigure }) => `<${tag}${isFigure ? ' class="figure"' : ""}>${escapeHtml(text)}</${tag}>`).join("")}</tr>`;
  const [head, ...body] = cellsOf(table);
  const headings = head.map((cell) => ({ ...cell, text: capitalised(cell.text) }));
  const caption = table.caption ? `<caption>${escapeHtml(table.caption)}</caption>` : "";
  const notes = table.notes?.length ? paragraph(table.notes.join(" ")) : "";
  return `<div class="wide"><table>${caption}<thead>${line(headings, "th")}</thead><tbody>${body.map((cells) => line(cells, "td")).join("")}</tbody></table></div>${notes}`;
}

export function chart(figure: Figure): string {
  const { height } = figure.layout as { height: number };
  const place = `<div class="chart" role="img" aria-label="${escapeHtml(describeFigure(figure))}" style="height:${height}px"></div>`;
  return `<div class="wide">${place}<script type="application/json">${inScript(figureJson(figure))}</script></div>`;
}

const STYLE = `
body { font: 15px/1.5 Arial, Helvetica, sans-serif; color: #222; background: white; max-width: 900px; margin: 2em auto; padding: 0 16px; }
h1, p, li { overflow-wrap: anywhere; }
h2 { margin-top: 1.8em; border-bottom: 1px solid #ccc; }
nav a { margin-right: 1em; color: #0072b2; display: inline-block; }
table { border-collapse: collapse; width: 100%; font-size: 14px; }
caption { padding: 4px 8px; text-align: left; font-weight: bold; }
th, td { padding: 4px 8px; text-align: left; border-bottom: 1px solid #e4e4e4; }
th { border-bottom-color: #777; vertical-align: bottom; }
.figure { text-align: right; font-variant-numeric: tabular-nums; }
td.figure { white-space: nowrap; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 4px 16px; }
dt { font-weight: bold; }
dd { margin: 0; }
.wide { overflow-x: auto; margin: 1.2em 0; break-inside: avoid; }
.chart { min-width: 860px; }
summary { cursor: pointer; color: #0072b2; }
.verdict { padding: 8px 12px; border-left: 4px solid; }
.good { background: #e6f5f0; border-color: #009e73; }
.caution { background: #fdf3e0; border-color: #e69f00; }
.bad { background: #fbe9e0; border-color: #d55e00; }
.warnings { background: #fdf3e0; border-left: 4px solid #e69f00; padding: 8px 12px 8px 32px; }`;

const DRAW = `for (const place of document.querySelectorAll(".chart"))
  Plotly.newPlot(place, JSON.parse(place.nextElementSibling.textContent));`;

/** A whole page, with Plotly inside it. */
export function page(title: string, opening: string[], sections: Section[]): string {
  const shown = sections.filter(({ parts }) => parts.length > 0);
  const anchor = (section: Section): string => section.title.toLowerCase().replace(/\W+/g, "-");
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${escapeHtml(title)}</title>
<style>${STYLE}
</style>
</head>
<body>
<h1>${escapeHtml(title)}</h1>
${opening.join("\n")}
<nav>${shown.map((section) => `<a href="#${anchor(section)}">${escapeHtml(section.title)}</a>`).join(" ")}</nav>
<noscript><p>The charts need JavaScript.</p></noscript>
${shown.map((section) => `<h2 id="${anchor(section)}">${escapeHtml(section.title)}</h2>\n${section.parts.join("\n")}`).join("\n")}
<script>${readFileSync(plotlyPath(), "utf8")}</script>
<script>${DRAW}</script>
</body>
</html>
`;
}
