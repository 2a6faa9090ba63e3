import { unparse } from "papaparse";

type Row = Record<string, string | number | null | undefined>;

const ROWS_AT_ONCE = 20_000;
/** Text that a spreadsheet would run gets a leading apostrophe. Numbers are not text, and keep their minus. */
const FORMULA = /^(\s*[=+\-@＝＋－＠]|[\t\r])/;

export const formatRows = (cells: unknown[][]): string =>
  `${unparse(cells, { newline: "\n", escapeFormulae: FORMULA })}\n`;

/** Rows as CSV in pieces, with every digit of every number. Columns that a row lacks are blank. */
export function* formatCsv(columns: string[], rows: object[]): Generator<string> {
  const cellsOf = (row: object): unknown[] => columns.map((column) => (row as Row)[column]);
  const isForeign = (cell: unknown): boolean => typeof cell === "string" && /\P{ASCII}/u.test(cell);
  // Excel reads UTF-8 only after a byte-order mark, which other programs are better off without.
  if (columns.some(isForeign) || rows.some((row) => cellsOf(row).some(isForeign))) yield "\ufeff";
  yield formatRows([columns]);
  for (let first = 0; first < rows.length; first += ROWS_AT_ONCE)
    yield formatRows(rows.slice(first, first + ROWS_AT_ONCE).map(cellsOf));
}
