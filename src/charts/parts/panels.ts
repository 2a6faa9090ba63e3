/** Lays panels out as one figure. Texts given here are plain, and are escaped here. */
import type { Figure } from "../figure";
import { BOTTOM, type Heading, LEFT, LETTER, LINE, layoutOf, type Margins, type Mark } from "./layout";
import { GREY } from "./palette";
import { linesOf, plain, wrapped } from "./text";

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
  /** These are in the units of the panel's axes, unless `xref` or `yref` is "domain". */
  shapes?: Mark[];
  annotations?: Mark[];
}

export interface Frame extends Heading, Margins {
  /** Default: up to three. */
  columns?: number;
  /** Of each panel, in pixels. A long legend adds to it. */
  height?: number;
  /** Between rows, in pixels. Default: room for an x axis and a title. */
  rowGap?: number;
  /** Whether all panels, or those of each row, show the same quantity and so share one y axis. */
  sameY?: boolean | "row";
  legendTitle?: string;
  layout?: Mark;
}

const LEGEND_LETTERS = 26;
/** The usual width of a figure, to wrap labels and to turn gaps in pixels into shares. */
const WIDTH = 900;
const AXIS = {
  gridcolor: "#ececec",
  linecolor: GREY,
  zeroline: false,
  ticks: "outside",
  ticklen: 3,
  exponentformat: "none",
  separatethousands: true,
};

/** An axis of names at 0, 1, 2 and so on. As categories, Plotly would read some names as numbers or dates. */
export function namesAxis(names: string[], width = 24): Axis {
  return {
    tickvals: [...names.keys()],
    ticktext: names.map((name) => wrapped(name, width)),
    range: [-0.5, names.length - 0.5],
    tickangle: 0,
    showgrid: false,
    tickcolor: "white",
  };
}

/** A y axis of names, from the top down, with the margin and the height of a row that its names need. */
export function rowsAxis(names: string[], width = 24): { y: Axis; left: number; row: number } {
  const lines = names.map((name) => linesOf(name, width));
  return {
    y: { ...namesAxis(names, width), range: [names.length - 0.5, -0.5] },
    left: 24 + Math.ceil(LETTER * longest(lines.flat())),
    row: LINE * longest(lines),
  };
}

const longest = (items: { length: number }[]): number => Math.max(0, ...items.map(({ length }) => length));

/** The room that the legend takes. One taller than the plotting area scrolls, and a static image cuts it off. */
function legendSize({ legendTitle }: Frame, panels: Panel[]): { width: number; height: number } {
  const names = new Set(panels.flatMap(({ traces }) => traces.flatMap(({ name }) => name ?? [])));
  const entries = [...names, ...(legendTitle ? [legendTitle] : [])].map((name) =>
    linesOf(`${name}`, LEGEND_LETTERS),
  );
  return {
    width: names.size > 0 ? 60 + LETTER * longest(entries.flat()) : 24,
    height: entries.reduce((height, lines) => height + 3 + LINE * lines.length, 20),
  };
}

/** Sizes in pixels: of a panel, of the gaps between panels, and of the whole plotting area. */
function gridOf(frame: Frame, panels: Panel[]) {
  const { columns = panels.length === 4 ? 2 : Math.min(3, panels.length), left = LEFT, sameY } = frame;
  const [rows, legend] = [Math.ceil(panels.length / columns), legendSize(frame, panels)];
  const [across, gap] = [WIDTH - left - (frame.right ?? legend.width), sameY ? 24 : 76];
  const width = (across - gap * (columns - 1)) / columns;
  const letters = Math.floor((width + gap / 2) / LETTER);
  const above = LINE * longest(panels.map(({ title }) => (title ? linesOf(title, letters) : [])));
  const rowGap = frame.rowGap ?? BOTTOM + above + 12;
  const height = Math.max(
    frame.height ?? (rows > 1 ? 220 : 320),
    Math.ceil((legend.height - (rows - 1) * rowGap) / rows),
  );
  return {
    columns,
    width,
    height,
    gap,
    rowGap,
    above,
    letters,
    across,
    down: rows * height + (rows - 1) * rowGap,
  };
}

const axisOf = ({ title, ...rest }: Axis, length: number): Mark => ({
  ...AXIS,
  ...(title && {
    title: { text: wrapped(title, Math.floor((length + 40) / 6)), font: { size: 12 }, standoff: 8 },
  }),
  ...rest,
});

export function figureOf(frame: Frame, panels: Panel[]): Figure {
  const { sameY, legendTitle } = frame;
  const { columns, width, height, gap, rowGap, above, letters, across, down } = gridOf(frame, panels);
  const layout = layoutOf(frame, down, { ...frame, above });
  const [data, shapes, named]: [Mark[], Mark[], Set<unknown>] = [[], [], new Set()];

  panels.forEach((panel, index) => {
    const suffix = index === 0 ? "" : index + 1;
    const [x, y, column] = [`x${suffix}`, `y${suffix}`, index % columns];
    const left = (column * (width + gap)) / across;
    const top = 1 - (Math.floor(index / columns) * (height + rowGap)) / down;
    layout[`xaxis${suffix}`] = {
      ...axisOf(panel.x, width),
      anchor: y,
      domain: [left, Math.min(1, left + width / across)],
    };
    layout[`yaxis${suffix}`] = {
      ...axisOf(
        sameY && column > 0 ? { ...panel.y, title: undefined, showticklabels: false } : panel.y,
        height,
      ),
      ...(panel.y.scaleanchor ? { scaleanchor: x } : sameY === true && index > 0 && { matches: "y" }),
      anchor: x,
      domain: [Math.max(0, top - height / down), top],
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
    // Plotly leaves out a panel that has no trace.
    for (const { name, ...trace } of panel.traces.length > 0
      ? panel.traces
      : [{ x: [null], y: [null] } as Mark]) {
      const entry =
        typeof name === "string" ? { name: wrapped(name, LEGEND_LETTERS), legendgroup: name } : { name: "" };
      const showlegend = name !== undefined && trace.showlegend !== false && !named.has(name);
      if (showlegend) named.add(name);
      data.push({ type: "scatter", ...entry, ...trace, showlegend, xaxis: x, yaxis: y });
    }
  });
  const legend = {
    traceorder: "normal",
    tracegroupgap: 0,
    ...(legendTitle && { title: { text: wrapped(legendTitle, LEGEND_LETTERS) } }),
  };
  return { data, layout: { ...layout, shapes, showlegend: named.size > 0, legend, ...frame.layout } };
}

/** Hover texts, one for each point. */
export const hover = (texts: string[]): Mark => ({ hovertext: texts.map(plain), hoverinfo: "text" });
