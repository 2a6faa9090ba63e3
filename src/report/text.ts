/** The parts of a plain-text report. */

/** Replaces control characters, so that a name from a user's file cannot send escape codes to the terminal. */
export const printable = (text: string): string => text.replace(/(?!\n)\p{Cc}/gu, "?");

/** Joins the parts that have something to say, with a blank line between. */
export const paragraphs = (...parts: (string | false | null | undefined)[]): string =>
  printable(parts.filter(Boolean).join("\n\n"));

export const list = (title: string, items: string[]): string | false =>
  items.length > 0 && [title, ...items.map((item) => `- ${item}`)].join("\n");

/** Aligns rows of cells: the first `textColumns` to the left, and the numbers after them to the right. */
export function table(rows: string[][], textColumns = 1): string {
  const widths: number[] = [];
  for (const row of rows)
    for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, cell.length);
  const pad = (cell: string, column: number): string =>
    column < textColumns ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return rows.map((row) => row.map(pad).join("  ").trimEnd()).join("\n");
}
