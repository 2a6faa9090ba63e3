/** Lays panels out as one figure. Texts given here are plain, and are escaped here. */
import type { Figure } from "../figure";
import { GREY, INK } from "./palette";
import { linesOf, plain, wrapped } from "./text";

/** A Plotly trace, shape or annotation. */
export type Mark = Record<string, unknown>;

/** A Plotly axis, with its title as plain text. */
export interface Axis extends Mark {
  title?: string;
}

export interface Panel {
  title?: string;
  x: Axis;
  y: Axis;
  /** A trace with a `name`, in plain text, is in the legend: once, however many panels have it. */
  traces: Mark[];
  /** These are in the panel's own units, unless `xref` or `yref` is "domain". */
  shapes?: Mark[];
  annotations?: Mark[];
}

export interface Heading {
  title: string;
  /** A line or two under the title, on how to read the chart. */
  note?: string;
}

export interface Frame extends Heading {
  /** Default: up to three. */
  columns?: number;
  /** Of each panel, in pixels. */
  height?: number;
  /** Whether all panels show the same quantity, and so share one y axis. */
  sameY?: boolean;
  /** Room for the y axis, in pixels. Static images cannot work it out. */
  left?: number;
  legendTitle?: string;
  layout?: Mark;
}

const LINE = 16;
const EDGE = 12;
const BOTTOM = 52;
/** The usual width of the plotting area, to turn gaps in pixels into shares. */
const WIDTH = 680;
const AXIS = {
  gridcolor: "#ececec",
  linecolor: GREY,
  zeroline: false,
  ticks: "outside",
  ticklen: 3,
  exponentformat: "none",
  separatethousands: true,
};

export const HIDDEN: Axis = { visible: false, fixedrange: true };

/** The title, note, fonts and margins that all charts share, around a plotting area of the given height. */
export function layoutOf(
  { title, note = "" }: Heading,
  height: number,
  left = 70,
  above = 0,
): Mark & { annotations: Mark[] } {
  const titleHeight = EDGE + 22 * linesOf(title, 90).length;
  const top = titleHeight + (note ? LINE * linesOf(note, 135).length : 0) + 16 + above;
  const fullHeight = top + height + BOTTOM;
  const corner = {
    xref: "paper",
    yref: "paper",
    x: 0,
    y: 1,
    xanchor: "left",
    yanchor: "top",
    align: "left",
    showarrow: false,
    borderpad: 0,
  };
  return {
    height: fullHeight,
    margin: { l: left, r: 24, t: top, b: BOTTOM },
    font: { family: "Arial, Helvetica, sans-serif", size: 12, color: INK },
    title: {
      text: wrapped(title, 90),
      font: { size: 16 },
      x: 0,
      xanchor: "left",
      y: 1 - (EDGE + 14) / fullHeight,
      yanchor: "bottom",
      pad: { l: EDGE },
    },
    paper_bgcolor: "white",
    plot_bgcolor: "white",
    hovermode: "closest",
    hoverlabel: { namelength: -1 },
    annotations: note
      ? [
          {
            ...corner,
            text: wrapped(note, 135),
            xshift: EDGE - left - 1,
            yshift: top - titleHeight,
            font: { color: "#555555" },
          },
        ]
      : [],
  };
}

/** Stands in for a chart that has nothing to show, and says why. */
export function emptyFigure(title: string, reason: string): Figure {
  return { data: [], layout: { ...layoutOf({ title, note: reason }, 20), xaxis: HIDDEN, yaxis: HIDDEN } };
}

/** An axis of names at 0, 1, 2 and so on. As categories, Plotly would read some names as numbers or dates. */
export function namesAxis(names: string[], width = 24): Axis {
  return {
    tickvals: [...names.keys()],
    ticktext: names.map((name) => wrapped(name, width)),
    range: [-0.5, names.length - 0.5],
    tickangle: 0,
    showgrid: false,
    ticks: "",
  };
}

/** The same from the top down, with the margin that its names need. */
export function rowsAxis(names: string[], width = 24): { y: Axis; left: number } {
  const longest = Math.max(...names.flatMap((name) => linesOf(name, width)).map((line) => line.length));
  return {
    y: { ...namesAxis(names, width), range: [names.length - 0.5, -0.5] },
    left: 24 + Math.ceil(6.6 * longest),
  };
}

export function figureOf(frame: Frame, panels: Panel[]): Figure {
  const { columns = panels.length === 4 ? 2 : Math.min(3, panels.length), sameY = false } = frame;
  const rows = Math.ceil(panels.length / columns);
  const { height = rows > 1 ? 220 : 320 } = frame;
  const letters = Math.floor(96 / columns);
  const above = LINE * Math.max(...panels.map(({ title }) => (title ? linesOf(title, letters).length : 0)));
  const rowGap = BOTTOM + above + 12;
  const area = rows * height + (rows - 1) * rowGap;
  const gap = (sameY ? 24 : 84) / WIDTH;
  const width = (1 - gap * (columns - 1)) / columns;
  const layout = layoutOf(frame, area, frame.left, above);
  const [data, shapes, named]: [Mark[], Mark[], Set<unknown>] = [[], [], new Set()];

  panels.forEach((panel, index) => {
    const suffix = index === 0 ? "" : index + 1;
    const [x, y, column] = [`x${suffix}`, `y${suffix}`, index % columns];
    const [left, top] = [
      column * (width + gap),
      1 - (Math.floor(index / columns) * (height + rowGap)) / area,
    ];
    const axis = ({ title, ...rest }: Axis, room: number): Mark => ({
      ...AXIS,
      ...(title && {
        title: { text: wrapped(title, Math.floor(room / 6)), font: { size: 12 }, standoff: 8 },
      }),
      ...rest,
    });
    layout[`xaxis${suffix}`] = {
      ...axis(panel.x, width * WIDTH),
      anchor: y,
      domain: [left, Math.min(1, left + width)],
    };
    layout[`yaxis${suffix}`] = {
      ...axis(
        sameY && column > 0 ? { ...panel.y, title: undefined, showticklabels: false } : panel.y,
        height + 40,
      ),
      ...(sameY && index > 0 && !panel.y.scaleanchor && { matches: "y" }),
      ...(panel.y.scaleanchor ? { scaleanchor: x } : {}),
      anchor: x,
      domain: [Math.max(0, top - height / area), top],
    };
    const placed = (mark: Mark): Mark => ({
      ...mark,
      xref: mark.xref === "domain" ? `${x} domain` : x,
      yref: mark.yref === "domain" ? `${y} domain` : y,
    });
    shapes.push(...(panel.shapes ?? []).map(placed));
    const heading = { xref: "domain", yref: "domain", x: 0.5, y: 1, xanchor: "center", yanchor: "bottom" };
    const headings = panel.title ? [{ ...heading, text: `<b>${wrapped(panel.title, letters)}</b>` }] : [];
    layout.annotations.push(
      ...[...headings, ...(panel.annotations ?? [])].map((mark) => placed({ showarrow: false, ...mark })),
    );
    for (const { name, ...trace } of panel.traces) {
      const entry = typeof name === "string" ? { name: wrapped(name, 24), legendgroup: name } : { name: "" };
      const showlegend = name !== undefined && trace.showlegend !== false && !named.has(name);
      if (showlegend) named.add(name);
      data.push({ type: "scatter", ...entry, ...trace, showlegend, xaxis: x, yaxis: y });
    }
  });
  const legend = {
    traceorder: "normal",
    tracegroupgap: 0,
    ...(frame.legendTitle && { title: { text: wrapped(frame.legendTitle, 24) } }),
  };
  return { data, layout: { ...layout, shapes, showlegend: named.size > 0, legend, ...frame.layout } };
}

/** Hover texts, one for each point. */
export const hover = (texts: string[]): Mark => ({ hovertext: texts.map(plain), hoverinfo: "text" });
