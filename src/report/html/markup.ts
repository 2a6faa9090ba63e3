/** The parts of the report's page. Each takes plain text, and returns HTML. */

import type { Figure } from "../../charts/figure";
import { describeFigure, escapeHtml, figureJson, inScript } from "../../charts/html";
import { capitalised } from "../../charts/parts/text";
import { imageSource, pictureOf } from "../../charts/picture/static-image";
import { sum } from "../../core/math/lists";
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

export const subheading = (text: string): string => `<h2>${escapeHtml(text)}</h2>`;

export const sideBySide = (...columns: string[][]): string =>
  `<div class="pair">${columns.map((parts) => `<div>${parts.join("\n")}</div>`).join("")}</div>`;

export interface KeyFigure {
  label: string;
  value: string;
  notes: string[];
}

export const keyFigures = (figures: KeyFigure[]): string =>
  `<div class="key-figures">${figures
    .map(
      ({ label, value, notes }) =>
        `<div>${escapeHtml(label)}<strong>${escapeHtml(value)}</strong>${notes.map((note) => `<small>${escapeHtml(note)}</small>`).join("")}</div>`,
    )
    .join("")}</div>`;

/** The widths in pixels below which a table may be told to give each row a block of its own. The last is more than any page has. */
export const TABLE_WIDTHS = [350, 400, 450, 500, 550, 600, 650, 700, 750, 800, 850, 900, 10_000];
/** The room on a small phone. */
const NARROWEST = 288;
/** In pixels, and on the safe side: a letter of a figure, one of a word, and the padding of a cell. */
const [DIGIT, LETTER, PADDING] = [7.3, 8, 12];

/** The width that a table needs if its words wrap and its figures do not. */
function leastWidth(lines: Cell[][]): number {
  const widthOf = ({ text, isFigure }: Cell, line: number): number =>
    isFigure && line > 0
      ? DIGIT * text.length
      : LETTER * Math.max(...text.split(" ").map(({ length }) => length));
  return sum(
    lines[0].map(
      (_, column) => PADDING + Math.max(...lines.map((cells, line) => widthOf(cells[column], line))),
    ),
  );
}

export function tableHtml<Row>(table: Table<Row>): string {
  const [head, ...body] = cellsOf(table);
  // The path of a field keeps its letter case, so that it can be copied.
  const headings = head.map((cell) =>
    /^\w+[.[]\S/.test(cell.text) ? cell : { ...cell, text: capitalised(cell.text) },
  );
  const needed = leastWidth([head, ...body]);
  const width =
    needed > NARROWEST ? (TABLE_WIDTHS.find((own) => own >= needed) ?? TABLE_WIDTHS.at(-1)) : undefined;
  const line = (cells: Cell[], tag: string): string =>
    `<tr>${cells
      .map(({ text, isFigure }, column) => {
        const label = width && tag === "td" ? ` data-label="${escapeHtml(headings[column].text)}"` : "";
        return `<${tag}${isFigure ? ' class="figure"' : ""}${label}>${escapeHtml(text)}</${tag}>`;
      })
      .join("")}</tr>`;
  const caption = table.caption ? `<caption>${escapeHtml(table.caption)}</caption>` : "";
  const notes = table.notes?.length ? paragraph(table.notes.join(" ")) : "";
  return `<div class="table"><table${width ? ` class="needs-${width}"` : ""}>${caption}<thead>${line(headings, "th")}</thead><tbody>${body.map((cells) => line(cells, "td")).join("")}</tbody></table></div>${notes}`;
}

/** A chart as a still picture, which shrinks to fit any page and needs no script. */
export const picture = (figure: Figure): string =>
  `<img alt="${escapeHtml(describeFigure(figure))}" src="${imageSource(pictureOf(figure))}">`;

/** The same, with all that a browser needs to put the interactive chart in its place. */
export const chart = (figure: Figure): string =>
  `<figure>${picture(figure)}<script type="application/json">${inScript(figureJson(figure))}</script></figure>`;
