/** A table is defined once, and written as text, as JSON, or as HTML by html/markup.ts. */

export interface Column<Row> {
  /** Null for a column that only JSON has. */
  heading: string | null;
  /** The field's name in JSON. JSON leaves out a column that has none. */
  key?: string;
  /** Figures are aligned to the right, and words to the left. */
  isFigure: boolean;
  value(row: Row): unknown;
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

/** A column of figures. A row without a value shows `missing`. */
export function figures<Row, Value>(
  heading: string | null,
  value: (row: Row) => Value | null | undefined,
  format: (value: Value) => string = String,
  { key, missing = "" }: { key?: string; missing?: string } = {},
): Column<Row> {
  const text = (row: Row): string => {
    const found = value(row);
    return found === null || found === undefined ? missing : format(found);
  };
  return { heading, key, isFigure: true, value, text };
}

export function words<Row>(heading: string, text: (row: Row) => string): Column<Row> {
  return { heading, isFigure: false, value: text, text };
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
  const fields = columns.filter((column) => column !== false).filter(({ key }) => key !== undefined);
  return rows.map((row) => Object.fromEntries(fields.map(({ key, value }) => [key, value(row) ?? null])));
}
