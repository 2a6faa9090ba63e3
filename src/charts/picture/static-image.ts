import { readFileSync } from "node:fs";
import type { DOMWindow } from "jsdom";
import seedrandom from "seedrandom";
import { type Figure, HOVER_ONLY } from "../figure";
import { figureJson, plotlyPath } from "../html";
import { addCanvas } from "./canvas";
import { addTextLayout } from "./text-layout";

interface PlainFigure {
  data: { type?: string }[];
  layout: { width?: number; height?: number; title?: unknown };
}

const WIDTH = 900;
const HEIGHT = 450;
const NEEDS_WEBGL = /3d$|^(surface|volume|isosurface|cone|streamtube|parcoords|splom)$/;

let sharedWindow: DOMWindow | undefined;

/** A jsdom window with Plotly loaded. Opening one takes a second, so all charts share one. */
function openWindow(): DOMWindow {
  const { JSDOM }: typeof import("jsdom") = require("jsdom");
  const { window } = new JSDOM("<!doctype html><body>", {
    runScripts: "outside-only",
    pretendToBeVisual: true,
  });
  window.URL.createObjectURL = () => "";
  addCanvas(window);
  addTextLayout(window);
  window.eval(readFileSync(plotlyPath(), "utf8"));
  return window;
}

function notice({ title }: PlainFigure["layout"]): object {
  const text = "This 3D chart is drawn when you run the notebook.";
  const hidden = { visible: false };
  return {
    data: [],
    layout: {
      title,
      height: 200,
      xaxis: hidden,
      yaxis: hidden,
      annotations: [{ text, showarrow: false, xref: "paper", yref: "paper" }],
    },
  };
}

/** Shortens a path of straight lines, whose horizontal and vertical ones need only one coordinate. */
function shortPath(path: string): string {
  if (/[^MLZ\d.,-]/.test(path)) return path;
  let [lastX, lastY] = ["", ""];
  return path.replace(/([ML])([\d.-]+),([\d.-]+)/g, (step, command, x, y) => {
    const short = command === "M" ? step : y === lastY ? `H${x}` : x === lastX ? `V${y}` : step;
    [lastX, lastY] = [x, y];
    return short;
  });
}

/** Drops what draws nothing: Plotly's class names, empty groups and default styles. The main font is named once. */
function tidy(svg: string): string {
  const font = /<text [^>]*?(font-family: [^;"]*;)/.exec(svg)?.[1] ?? "";
  let tidied = svg.replace(/<[a-z][^>]*>/g, (tag) =>
    tag
      .replace(/ (class|data-[a-z-]+)="[^"]*"/g, "")
      .replace(/(?<=[" ])(fill-|stroke-)?opacity: 1; ?/g, "")
      .replace(font, "")
      .replace(/ style="([^"]*)"/, (_, style) => {
        const short = style.replace(/([:;,]) +/g, "$1").trim();
        return short && ` style="${short}"`;
      })
      .replace(/(?<= d=")[^"]*/, shortPath),
  );
  if (font)
    tidied = tidied.replace(/(?<=^<svg[^>]*>)(.*)(?=<\/svg>)/s, (body) => `<g style="${font}">${body}</g>`);
  for (let before = ""; before !== tidied; ) {
    before = tidied;
    tidied = tidied.replace(/<g( [^>]*)?\/>|<g><\/g>/g, "");
  }
  return tidied;
}

/** Draws a figure, given as JSON, to SVG. The same figure always gives the same text. */
export function staticImage(json: string): string {
  sharedWindow ??= openWindow();
  const window = sharedWindow;
  // Plotly accepts only objects made in its own window.
  const parse = (text: string): PlainFigure => (window.eval("JSON") as JSON).parse(text);
  let figure = parse(json);
  if (figure.data.some(({ type = "" }) => NEEDS_WEBGL.test(type)))
    figure = parse(JSON.stringify(notice(figure.layout)));
  for (const trace of figure.data) if (trace.type === "scattergl") trace.type = "scatter";
  figure.layout.width ??= WIDTH;
  figure.layout.height ??= HEIGHT;

  // Plotly names its clip paths at random, which would change every committed image on each refresh.
  (window.eval("Math") as Math).random = seedrandom(json);
  const place = window.document.body.appendChild(window.document.createElement("div"));
  try {
    // With no remote image to wait for, Plotly has drawn everything by the time that this call returns.
    const settled = window.Plotly.newPlot(place, figure.data, figure.layout, { staticPlot: true });
    void settled.then(() => window.Plotly.purge(place));
    return tidy(window.Plotly.Snapshot.toSVG(place));
  } finally {
    place.remove();
  }
}

export function pictureOf(figure: Figure): string {
  const { data, layout } = figure.standIn ?? figure;
  const drawn = data.filter((trace) => !("meta" in trace && trace.meta === HOVER_ONLY));
  return staticImage(figureJson({ data: drawn, layout }));
}

/** An SVG as the `src` of an image, in which nothing can run. */
export const imageSource = (svg: string): string =>
  `data:image/svg+xml;base64,${Buffer.from(svg).toString("base64")}`;
