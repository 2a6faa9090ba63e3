/** Writes sheets as one Excel workbook. Text is stored as text, so no name can be taken for a formula. */

import type { Sheet } from "./csv";

/** Columns are as wide as their first rows need, in letters. */
const WIDTH = { least: 12, most: 110, rowsRead: 50 };
/** Excel refuses a longer text. */
const MOST_LETTERS = 32_767;

/** Large amounts are shown whole, and small ones to three decimals. The cell keeps every digit. */
function cellOf(value: unknown): object | null {
  if (typeof value === "number")
    return {
      t: "n",
      v: value,
      ...(Math.abs(value) >= 1e4 ? { z: "#,##0" } : !Number.isInteger(value) && { z: "#,##0.000" }),
    };
  if (typeof value === "boolean") return { t: "b", v: value };
  // Excel reads _x0041_ as the letter with that code, unless its first character is written in the same way.
  return typeof value === "string"
    ? { t: "s", v: value.slice(0, MOST_LETTERS).replace(/_(?=x[\da-f]{4}_)/gi, "_x005F_") }
    : null;
}

export async function workbookOf(sheets: Record<string, Sheet>): Promise<Buffer> {
  const { utils, write } = await import("@e965/xlsx");
  const book = utils.book_new();
  for (const [name, { columns, rows }] of Object.entries(sheets)) {
    const lines = [
      columns,
      ...rows.map((row) => columns.map((column) => (row as Record<string, unknown>)[column])),
    ];
    const sheet = utils.aoa_to_sheet(
      lines.map((line) => line.map(cellOf)),
      { dense: true },
    );
    const lettersOf = (value: unknown): number =>
      (typeof value === "number" ? Math.round(value).toLocaleString("en-US") : `${value}`).length;
    sheet["!cols"] = columns.map((_, column) => ({
      wch: Math.min(
        WIDTH.most,
        Math.max(WIDTH.least, ...lines.slice(0, WIDTH.rowsRead).map((line) => 2 + lettersOf(line[column]))),
      ),
    }));
    utils.book_append_sheet(book, sheet, name);
  }
  return write(book, { type: "buffer", bookType: "xlsx", bookSST: true, compression: true });
}
