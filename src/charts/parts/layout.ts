/** What all charts share: the title, the note, fonts and margins. Texts given here are plain, and are escaped here. */
import type { Figure } from "../figure";
import { INK } from "./palette";
import { linesOf, wrapped } from "./text";

/** A Plotly trace, shape, annotation or layout. */
export type Mark = Record<string, unknown>;

export interface Heading {
  title: string;
  /** A line or two under the title, on how to read the chart. */
  note?: string;
}

/** Room beside and above the plotting area, in pixels. Static images cannot work it out. */
export interface Margins {
  left?: number;
  right?: number;
  above?: number;
}

/** Sizes in pixels: a line of text, a mean letter's width, and the default left and bottom margins. */
export const LINE = 16;
export const LETTER = 6.6;
export const LEFT = 76;
export const BOTTOM = 52;
export const HIDDEN = { visible: false, fixedrange: true };
/** The gap in pixels between the figure's edge and its title. */
const EDGE = 12;
/** The longest lines of a title and of a note that fit a figure of the usual width. */
const [TITLE_LETTERS, NOTE_LETTERS] = [90, 135];

/** A layout around a plotting area of the given height. */
export function layoutOf(
  { title, note = "" }: Heading,
  height: number,
  { left = LEFT, right = 24, above = 0 }: Margins = {},
): Mark & { annotations: Mark[] } {
  const titleHeight = EDGE + 22 * linesOf(title, TITLE_LETTERS).length;
  const top = titleHeight + (note ? LINE * linesOf(note, NOTE_LETTERS).length : 0) + 16 + above;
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
    margin: { l: left, r: right, t: top, b: BOTTOM },
    font: { family: "Arial, Helvetica, sans-serif", size: 12, color: INK },
    title: {
      text: wrapped(title, TITLE_LETTERS),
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
            text: wrapped(note, NOTE_LETTERS),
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
