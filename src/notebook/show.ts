import type { Figure } from "../charts/figure";
import { InputError } from "../core/errors";
import { display } from "./display";
import { withPlainDollars } from "./dollars";
import { showFigure } from "./figure";
import { type Frame, tableBundle } from "./table";

/**
 * Shows something under the running cell. Outside a kernel it prints the plain-text form.
 *
 * - A Plotly figure is interactive where scripts run, and a static image elsewhere.
 * - A danfojs DataFrame or Series, or an array of plain objects, becomes a table.
 * - A string is Markdown, with formulas. Amounts such as US$5M need no escape. For text whose spacing matters, use `console.log`.
 *
 * @example
 * show([{ year: 1, tonnes: 2_400_000 }]);
 * show({ data: [{ type: "bar", x: [1, 2], y: [5, 8] }], layout: { title: { text: "Trucks" } } });
 */
export function show(content: Figure | Frame | readonly object[] | string): void {
  if (typeof content === "string")
    display({ "text/markdown": withPlainDollars(content), "text/plain": content });
  else if (Array.isArray(content) || has(content, "columns"))
    display(tableBundle(content as Frame | object[]));
  else if (has(content, "data")) showFigure(content as Figure);
  else if (content instanceof Promise) throw new InputError("show() got a promise. Put `await` before it.");
  else throw new InputError("show() takes a figure, a DataFrame, an array of rows or Markdown text.");
}

function has(content: unknown, list: string): boolean {
  return Array.isArray((content as Record<string, unknown> | undefined)?.[list]);
}
