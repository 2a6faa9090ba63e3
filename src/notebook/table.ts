import { escapeHtml } from "../charts/html";
import { type Bundle, NO_MATHS } from "./display";

/** The part of a danfojs DataFrame or Series that a table needs. */
export interface Frame {
  readonly columns: readonly string[];
  readonly index: readonly (string | number)[];
  readonly values: readonly unknown[];
}

interface Column {
  name: string;
  cells: string[];
  isNumeric: boolean;
}

const MOST_ROWS = 60;
/** A column shows this many digits of its largest value, and tries for this many of its smallest. */
const DIGITS = { ofLargest: 4, ofSmallest: 2 };
/** The most decimals in a column, and the most that are added for the sake of its smallest value. */
const MOST_DECIMALS = { inAll: 12, forSmallest: 4 };
/** A value below this share of its column's largest is rounding noise. */
const NOISE_SHARE = 1e-10;
const MISSING = "–";
/** Numbers that name something take no thousands separator: the year 2030 is not 2,030. */
const LABEL_COLUMN = /^(year|period|seed|id|block|realization|scenario)$/i;

/** Decimals for a whole column, so that its points line up. */
function decimalsFor(numbers: number[]): number {
  if (numbers.every(Number.isInteger)) return 0;
  const digitsOf = (size: number): number => Math.floor(Math.log10(size)) + 1;
  const sizes = numbers.map(Math.abs).filter((size) => size > 0);
  const largest = Math.max(...sizes);
  // A grade in the same column as a tonnage must not be rounded to zero.
  const smallest = Math.min(...sizes.filter((size) => size > largest * NOISE_SHARE));
  const forSmallest = Math.min(MOST_DECIMALS.forSmallest, DIGITS.ofSmallest - digitsOf(smallest));
  let decimals = Math.min(
    MOST_DECIMALS.inAll,
    Math.max(0, DIGITS.ofLargest - digitsOf(largest), forSmallest),
  );
  while (decimals > 0 && numbers.every((value) => value.toFixed(decimals).endsWith("0"))) decimals--;
  return decimals;
}

function formatColumn(name: string, values: unknown[]): Column {
  const isMissing = (value: unknown): boolean => value === null || value === undefined || Number.isNaN(value);
  const decimals = decimalsFor(values.filter(Number.isFinite) as number[]);
  const { format } = new Intl.NumberFormat("en-US", {
    minimumFractionDigits: decimals,
    maximumFractionDigits: decimals,
    useGrouping: !LABEL_COLUMN.test(name),
  });
  const cells = values.map((value) => {
    if (isMissing(value)) return MISSING;
    if (typeof value === "number") return format(value).replace(/^-(?=[0.]+$)/, "");
    return typeof value === "object" ? JSON.stringify(value) : String(value);
  });
  // Figures that the author formatted, such as "+4.2%", align like numbers.
  const isNumeric = cells.every((cell) => cell === MISSING || /^([-+−]?[\d.,]+ ?%?)?$/.test(cell));
  return { name, cells, isNumeric };
}

function frameColumns(frame: Frame): Column[] {
  const rows = frame.values.slice(0, MOST_ROWS).map((row) => (Array.isArray(row) ? row : [row]));
  const columns = frame.columns.map((name, position) => {
    const values = rows.map((row) => row[position]);
    return formatColumn(name, values);
  });
  const hasRowNames = frame.index.some((label) => typeof label === "string");
  return hasRowNames ? [formatColumn("", frame.index.slice(0, MOST_ROWS)), ...columns] : columns;
}

function rowColumns(allRows: readonly unknown[]): Column[] {
  const rows = allRows
    .slice(0, MOST_ROWS)
    .map((row) => (row && typeof row === "object" ? row : { value: row }) as Record<string, unknown>);
  return [...new Set(rows.flatMap(Object.keys))].map((name) => {
    const values = rows.map((row) => row[name]);
    return formatColumn(name, values);
  });
}

function toHtml(columns: Column[], note: string): string {
  const line = (tag: string, textOf: (column: Column) => string): string => {
    const cells = columns.map((column) => {
      const side = column.isNumeric ? "right" : "left";
      return `<${tag} style="text-align:${side}">${escapeHtml(textOf(column))}</${tag}>`;
    });
    return `<tr>${cells.join("")}</tr>`;
  };
  const head = line("th", (column) => column.name);
  const body = columns[0].cells.map((_, row) => line("td", (column) => column.cells[row])).join("\n");
  const table = `<table class="${NO_MATHS}">\n<thead>${head}</thead>\n<tbody>\n${body}\n</tbody>\n</table>`;
  return note ? `${table}\n<p>${note}</p>` : table;
}

function toText(columns: Column[], note: string): string {
  const padded = columns.map(({ name, cells, isNumeric }) => {
    const width = Math.max(name.length, ...cells.map((cell) => cell.length));
    return [name, "-".repeat(width), ...cells].map((cell) =>
      isNumeric ? cell.padStart(width) : cell.padEnd(width),
    );
  });
  const lines = padded[0].map((_, row) => padded.map((column) => column[row]).join("  "));
  return [...lines, note]
    .map((line) => line.trimEnd())
    .join("\n")
    .trimEnd();
}

/** A table as HTML and as aligned text. A long one is cut, and says so. */
export function tableBundle(table: Frame | readonly object[]): Bundle {
  const isFrame = "columns" in table;
  const rowCount = isFrame ? table.values.length : table.length;
  const columns = isFrame ? frameColumns(table) : rowColumns(table);
  if (rowCount === 0 || columns.length === 0) return { "text/plain": "(no rows)" };
  const note =
    rowCount > MOST_ROWS ? `The first ${MOST_ROWS} of ${rowCount.toLocaleString("en-US")} rows.` : "";
  return { "text/html": toHtml(columns, note), "text/plain": toText(columns, note) };
}
