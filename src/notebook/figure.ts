import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import type { Figure } from "../charts/figure";
import { describeFigure, escapeHtml, figureJson, inScript, plotlyPath } from "../charts/html";
import { imageSource, pictureOf } from "../charts/picture/static-image";
import { display, isInKernel, liveDisplay, NO_MATHS } from "./display";

export const PLOTLY_MIME = "application/vnd.plotly.v1+json";
export const SVG_MIME = "image/svg+xml";

let isLibrarySent = false;

/** Runs Plotly in the front end, then blanks the output so that its 5 MB are never saved with the notebook. */
function sendLibrary(): void {
  // Hiding `define` and `module` makes the bundle set window.Plotly under Jupyter's module loader too.
  const library = readFileSync(plotlyPath(), "utf8");
  const script = `<script>if (!window.Plotly) (function (define, module) {${library}\n}).call(window);</script>`;
  const update = liveDisplay();
  update({ "text/html": script }, { passing: true });
  update({ "text/plain": "" }, { passing: true });
  isLibrarySent = true;
}

/** An SVG as an `img`, which front ends show even in a notebook that is not trusted. */
export function imageHtml(svg: string, description: string): string {
  return `<img alt="${escapeHtml(description)}" style="max-width:100%" src="${imageSource(svg)}">`;
}

/**
 * A page that was reloaded has lost Plotly. Jupyter serves the kernel's own files under /kernelspecs, and the workbook
 * puts a copy there. JupyterLab and Notebook 7 give the server's address in their configuration, and Notebook 6 on the body.
 */
const LOAD_PLOTLY = `() => window.orebranchPlotly ??= new Promise((resolve) => {
    const config = document.getElementById("jupyter-config-data");
    const base = config ? JSON.parse(config.textContent).baseUrl : document.body.dataset.baseUrl;
    if (base) fetch(base + "kernelspecs/orebranch/plotly.min.js").then(async (answer) => {
      if (answer.ok) resolve(new Function("define", "module", await answer.text()).call(window));
    });
  })`;

/** The static image, and a script that swaps it for the live chart wherever Plotly can be had. */
function chartHtml(json: string, image: string): string {
  const name = `chart-${createHash("sha256").update(json).digest("hex").slice(0, 12)}`;
  return `<div class="chart ${name} ${NO_MATHS}" style="max-width:900px">${image}</div>
<script>{
  const draw = () => document.querySelectorAll(".${name}:not(.js-plotly-plot)").forEach((place) => {
    const figure = ${inScript(json)};
    place.replaceChildren();
    place.style.height = (figure.layout.height || 450) + "px";
    Plotly.newPlot(place, figure);
  });
  const load = ${LOAD_PLOTLY};
  if (window.Plotly) draw();
  else load().then(draw);
}</script>`;
}

export function showFigure(figure: Figure): void {
  const description = describeFigure(figure);
  if (!isInKernel()) {
    display({ "text/plain": description });
    return;
  }
  if (!isLibrarySent) sendLibrary();
  const json = figureJson(figure);
  const svg = pictureOf(figure);
  display({
    [PLOTLY_MIME]: JSON.parse(json),
    [SVG_MIME]: svg,
    "text/html": chartHtml(json, imageHtml(svg, description)),
    "text/plain": description,
  });
}
