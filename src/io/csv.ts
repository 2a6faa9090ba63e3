import { unparse } from "papaparse";

type Row = Record<string, string | number | null | undefined>;

/** CSV is written in pieces of this many rows, so that a large table is never one string in memory. */
export const ROWS_AT_ONCE = 20_000;
/** Text that a spreadsheet would run as a formula gets a leading apostrophe. Numbers are not text, and keep their minus. */
const FORMULA = /^(\s*[=+\-@＝＋－＠]|[\t\r])/;

export const formatRows = (cells: unknown[][]): string =>
  `${unparse(cells, { newline: "\n", escapeFormulae: FORMULA })}\n`;

/** A table of a result, to be written as a CSV file or as a sheet of a workbook. */
export interface Sheet {
  columns: string[];
  rows: object[];
}

/** A sheet with the columns of its first row. */
export const sheetOf = (rows: object[]): Sheet => ({ columns: Object.keys(rows[0] ?? {}), rows });

/** Rows as CSV in pieces, with every digit of every number. Columns that a row lacks are blank. */
export function* formatCsv(columns: string[], rows: object[]): Generator<string> {
  const cellsOf = (row: object): unknown[] => columns.map((column) => (row as Row)[column]);
  const isNonAscii = (cell: unknown): boolean => typeof cell === "string" && /\P{ASCII}/u.test(cell);
  // Excel reads UTF-8 only after a byte-order mark, but the mark upsets other programs, so ASCII goes without.
  if (columns.some(isNonAscii) || rows.some((row) => cellsOf(row).some(isNonAscii))) yield "\ufeff";
  yield formatRows([columns]);
  for (let first = 0; first < rows.length; first += ROWS_AT_ONCE)
    yield formatRows(rows.slice(first, first + ROWS_AT_ONCE).map(cellsOf));
}
