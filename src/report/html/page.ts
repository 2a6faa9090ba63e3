/** The report as one file: its style, and the script that brings its charts to life. */

import { readFileSync } from "node:fs";
import { escapeHtml, plotlyPath } from "../../charts/html";
import { type Section, TABLE_WIDTHS } from "./markup";

/** Charts are laid out for this page's full width, and take over the pointer. So phones, tablets and printers keep the pictures. */
const INTERACTIVE = "screen and (min-width: 932px) and (not (pointer: coarse))";

/** Where a table is wider than the page, each row becomes a block of labelled cells. */
const stacked = (width: number): string => `@container (max-width: ${width - 1}px) {
  .needs-${width}, .needs-${width} :is(tbody, caption) { display: block; }
  .needs-${width} thead, .needs-${width} td:empty { display: none; }
  .needs-${width} tr { display: flex; flex-wrap: wrap; border-bottom: 1px solid #999; padding: 4px 0; }
  .needs-${width} td { flex: 0 1 auto; min-width: 76px; border: 0; text-align: left; overflow-wrap: anywhere; }
  .needs-${width} td.figure { text-align: left; white-space: normal; }
  .needs-${width} td:first-child { flex-basis: 100%; font-weight: bold; }
  .needs-${width} td::before { content: attr(data-label); display: block; font-size: 11px; font-weight: normal; color: #555; }
}`;

const STYLE = `
body { font: 15px/1.45 Arial, Helvetica, sans-serif; color: #222; background: white; max-width: 900px; margin: 1.5em auto; padding: 0 16px; overflow-wrap: anywhere; }
h1 { font-size: 1.7em; line-height: 1.2; margin: 0 0 0.3em; }
h2 { font-size: 1.1em; margin: 0; }
p, ul { margin: 0.6em 0; }
ul { padding-left: 1.3em; }
figure { margin: 1.2em 0; break-inside: avoid; }
img { display: block; max-width: 100%; }
.chart { display: none; }
.key-figures { display: flex; flex-wrap: wrap; gap: 8px; margin: 0.8em 0; }
.key-figures div { flex: 1 1 8em; padding: 6px 10px; border: 1px solid #ccc; border-radius: 4px; }
.key-figures div:first-child, .key-figures div:nth-child(n + 6) { flex-basis: 17em; }
.key-figures strong { display: block; font-size: 1.45em; color: #005a8c; }
.key-figures small { display: block; color: #555; }
.pair { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 310px), 1fr)); gap: 0 20px; }
.table { container-type: inline-size; margin: 1.2em 0; }
table { border-collapse: collapse; width: 100%; font-size: 13px; overflow-wrap: normal; }
caption { padding: 4px 6px; text-align: left; font-weight: bold; overflow-wrap: anywhere; break-after: avoid; }
tr { break-inside: avoid; }
th, td { padding: 3px 6px; text-align: left; border-bottom: 1px solid #e4e4e4; }
th { border-bottom-color: #777; vertical-align: bottom; }
.figure { text-align: right; font-variant-numeric: tabular-nums; }
td.figure { white-space: nowrap; }
dl { display: grid; grid-template-columns: fit-content(35%) 1fr; gap: 4px 16px; }
dt { font-weight: bold; }
dd { margin: 0; }
summary { cursor: pointer; color: #005a8c; break-after: avoid; }
main { margin-top: 1.5em; }
main > details { border-top: 1px solid #ccc; padding: 0.45em 0; }
summary h2 { display: inline; }
.verdict, .warnings { padding: 6px 12px; border-left: 4px solid; }
.good { background: #e6f5f0; border-color: #009e73; }
.caution, .warnings { background: #fdf3e0; border-color: #e69f00; }
.bad { background: #fbe9e0; border-color: #d55e00; }
.warnings { padding-left: 2em; }
${TABLE_WIDTHS.map(stacked).join("\n")}
@media ${INTERACTIVE} {
  .chart { display: block; }
  .chart + img { display: none; }
}
@page { margin: 14mm; }
@media print {
  body { font-size: 12px; margin: 0; padding: 0; }
  figure img { max-height: 240mm; }
  main { break-before: page; margin: 0; }
}`;

/** A chart is drawn when its section is opened, and every section is opened for printing. */
const SCRIPT = `const interactive = matchMedia("${INTERACTIVE}");
function draw() {
  for (const figure of interactive.matches ? document.querySelectorAll("figure:not(:has(.chart))") : []) {
    if (figure.closest("details:not([open])")) continue;
    const place = Object.assign(document.createElement("div"), { className: "chart", role: "img", ariaLabel: figure.firstChild.alt });
    const json = JSON.parse(figure.lastChild.textContent);
    place.style.height = json.layout.height + "px";
    figure.prepend(place);
    Plotly.newPlot(place, json);
  }
}
draw();
let closed = [];
addEventListener("toggle", draw, true);
interactive.addEventListener("change", draw);
addEventListener("beforeprint", () => {
  closed = [...document.querySelectorAll("details:not([open])")];
  for (const details of closed) details.open = true;
});
addEventListener("afterprint", () => {
  for (const details of closed) details.open = false;
});`;

/** A whole page, with Plotly inside it. */
export function page(title: string, firstPage: string[], sections: Section[]): string {
  const details = sections
    .filter(({ parts }) => parts.length > 0)
    .map(({ title, parts }) => {
      const anchor = title.toLowerCase().replace(/\W+/g, "-");
      return `<details><summary><h2 id="${anchor}">${escapeHtml(title)}</h2></summary>\n${parts.join("\n")}\n</details>`;
    });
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
<header>
<h1>${escapeHtml(title)}</h1>
${firstPage.join("\n")}
</header>
<main>
${details.join("\n")}
</main>
<script>${readFileSync(plotlyPath(), "utf8")}</script>
<script>${SCRIPT}</script>
</body>
</html>
`;
}
