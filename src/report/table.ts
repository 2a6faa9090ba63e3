/** A table is defined once, and written as text, as JSON, or as HTML by html/markup.ts. */

export interface Column<Row> {
  /** Null for a column that only JSON has. */
  heading: string | null;
  /** The row's field that the column shows. JSON has only the columns with one. */
  key?: keyof Row;
  /** Figures are aligned to the right, and words to the left. */
  isFigure: boolean;
  text(row: Row): string;
}

export interface Table<Row> {
  caption?: string;
  /** `false` stands for a column that does not apply. */
  columns: (Column<Row> | false)[];
  rows: Row[];
  /** Prints each column as a line, which suits many measures of few things. */
  transposed?: boolean;
  /** Sentences under the table. */
  notes?: string[];
}

export interface Cell {
  text: string;
  isFigure: boolean;
}

export function words<Row>(heading: string, text: (row: Row) => string): Column<Row> {
  return { heading, isFigure: false, text };
}

/** A column of figures that are worked out from each row. A missing value is left blank. */
export function figures<Row, Value>(
  heading: string | null,
  value: (row: Row) => Value | null | undefined,
  format: (value: Value) => string = String,
): Column<Row> {
  const cell = (found: Value | null): string => (found === null ? "" : format(found));
  return { heading, isFigure: true, text: (row) => cell(value(row) ?? null) };
}

/** A column of figures that are a field of each row. JSON has it under the same name. */
export function field<Row, Key extends keyof Row>(
  heading: string | null,
  key: Key,
  format?: (value: NonNullable<Row[Key]>) => string,
): Column<Row> {
  return { ...figures(heading, (row: Row) => row[key] ?? null, format), key };
}

/** The lines of a table as people see it. The first is its head. */
export function cellsOf<Row>({ columns, rows, transposed }: Table<Row>): Cell[][] {
  const byColumn = columns.flatMap((column) => {
    if (!column || column.heading === null) return [];
    const { heading, isFigure, text } = column;
    const head = { text: heading, isFigure: isFigure && !transposed };
    return [[head, ...rows.map((row) => ({ text: text(row), isFigure }))]];
  });
  return transposed ? byColumn : byColumn[0].map((_, line) => byColumn.map((cells) => cells[line]));
}

/** Empty for a table without rows. */
export function tableText<Row>(table: Table<Row>): string {
  const { caption, rows, notes = [] } = table;
  if (rows.length === 0) return "";
  const lines = cellsOf(table);
  const widths = lines[0].map((_, place) => Math.max(...lines.map((cells) => cells[place].text.length)));
  const pad = ({ text, isFigure }: Cell, place: number): string =>
    isFigure ? text.padStart(widths[place]) : text.padEnd(widths[place]);
  const aligned = lines.map((cells) => cells.map(pad).join("  ").trimEnd());
  return [...(caption ? [caption] : []), ...aligned, ...notes].join("\n");
}

/** One object for each row, with its values unrounded. */
export function tableJson<Row>({ columns, rows }: Table<Row>): Record<string, unknown>[] {
  const keys = columns.flatMap((column) => (column ? (column.key ?? []) : []));
  return rows.map((row) => Object.fromEntries(keys.map((key) => [key, row[key] ?? null])));
}
