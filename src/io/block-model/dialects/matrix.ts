import { Characters } from "../characters";
import { Table } from "../table";
import { counted, dimensions } from "../wording";

/**
 * Textbooks print a cross-section as a matrix, with a row for each bench and the top first. This lists its cells one to a
 * row. Any other matrix is refused, since its order cannot be known. A table that is no matrix is left as it is.
 */
export function asSection(table: Table): Table {
  const { header, reading, rows, columns } = table;
  const size = reading.options.grid;
  if (!size || table.keys.length > 0 || columns.length < 2) return table;
  const [nx, ny, nz] = size;
  const count = nx * ny * nz;
  // Rows and columns may have labels.
  const fills = (width: number): boolean =>
    [rows, rows - 1].some((height) => (height * width) % count === 0 && height > 0);
  const isMatrix = [columns.length, columns.length - 1].some(
    (width) => width > 1 && [...size, nx * ny].includes(width) && fills(width),
  );
  if (rows % count === 0 || !(isMatrix || (rows === nz && !header.hasNames))) return table;
  if (
    header.hasNames ||
    Math.min(nx, ny) > 1 ||
    rows !== nz ||
    columns.length !== nx * ny ||
    columns.includes(undefined)
  )
    throw table.error(
      `The file is a matrix, with ${counted(rows, "row")} of ${columns.length} values. That is read only for a section, with a row ` +
        `for each bench, a number in every cell and no labels. Otherwise write the ${dimensions(size)} cells with one value on each line: x fastest, then y, then z upward.`,
    );
  if (reading.options.zDown === undefined)
    reading.warn(
      "The file is a matrix. Each row was taken as a bench, the top one first. If the bottom one is first, reverse the rows.",
    );
  const grid = { size, order: "+X+Y-Z", source: "the matrix" };
  const section = new Table(
    { ...header, format: `${header.format}, as a matrix`, names: ["value"], grid },
    reading,
  );
  const cell = new Characters();
  for (let row = 0; row < rows; row++)
    for (const column of columns) {
      const [value, text] = [column?.numberAt(row) ?? Number.NaN, column?.textAt(row) ?? ""];
      section.startRow(table.lineOf(row));
      if (Number.isNaN(value)) section.column(0).addText(cell.hold(text), 0, text.length);
      else section.column(0).addNumber(value);
    }
  section.finish();
  return section;
}
