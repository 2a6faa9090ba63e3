import { buffer } from "node:stream/consumers";
import type { CellObject, WorkBook, WorkSheet } from "@e965/xlsx";
import { InputError } from "../../core/errors";
import { suggestName } from "../../support/names";
import type { OpenFile } from "../text";
import { cleanCell } from "./cells";
import { findHeader, HEAD_LINES } from "./header";
import { requireGrid } from "./placing/by-order";
import { type Reading, Table } from "./table";
import { findGridNames, findPositions } from "./vocabulary";

/** Reads one sheet of an Excel or OpenDocument workbook. A workbook is held in memory whole. */
export async function readWorkbookTable(opened: OpenFile, reading: Reading): Promise<Table> {
  const { file, options, warn } = reading;
  const bytes = await buffer(opened.bytes as AsyncIterable<Buffer> & NodeJS.ReadableStream);
  const { read } = await import("@e965/xlsx");
  let workbook: WorkBook;
  try {
    workbook = read(bytes, {
      dense: true,
      cellText: false,
      cellHTML: false,
      cellNF: true,
      sheetStubs: true,
      WTF: false,
    });
  } catch {
    throw new InputError(
      "This is not a workbook that can be opened: it may be truncated, locked by a password, very large, " +
        "or a zip archive. Unpack it, or save the model as CSV.",
      { file },
    );
  }
  const sheets = workbook.SheetNames.map((name, index) => {
    const rows = rowsOf(workbook.Sheets[name]);
    const head = Array.from(rows.slice(0, HEAD_LINES), (row) =>
      Array.from(row ?? [], (cell) => String(cellValue(cell))),
    );
    const isHidden = Boolean(workbook.Workbook?.Sheets?.[index]?.Hidden);
    const header = findHeader(head, options);
    const notes = head.slice(0, header.lineCount - Number(header.hasNames)).map((cells) => cells.join(" "));
    return { name, rows, isHidden, header: { ...header, notes } };
  });
  const isPlaced = ({ header }: (typeof sheets)[number]): boolean =>
    (["coordinate", "index"] as const).some((kind) => findPositions(header.names, kind)[1] !== undefined) ||
    findGridNames(header.names).length > 0;
  const filled = sheets.filter(({ header }) => header.names.length > 0);
  const shown = filled.some(({ isHidden }) => !isHidden)
    ? filled.filter(({ isHidden }) => !isHidden)
    : filled;
  const likely = shown.some(isPlaced) ? shown.filter(isPlaced) : shown;
  const { sheet: asked } = options;
  const sheet =
    asked === undefined
      ? [...likely].sort((a, b) => Number(b.rows.length > 4) - Number(a.rows.length > 4))[0]
      : (sheets.find(({ name }) => name.toLowerCase() === String(asked).toLowerCase()) ??
        sheets[Number(asked) - 1]);
  if (!sheet && asked !== undefined)
    throw new InputError(`There is no sheet "${asked}". ${suggestName(String(asked), workbook.SheetNames)}`, {
      file,
    });
  if (!sheet)
    throw new InputError("No sheet holds a table. If the model is very large, save it as CSV.", { file });
  if (asked === undefined && likely.length > 1)
    warn(
      `Only the sheet "${sheet.name}" was read, of ${likely.map(({ name }) => `"${name}"`).join(", ")}. Choose with \`sheet\`.`,
    );

  const table = new Table(
    { kind: "sheet", format: `workbook, sheet "${sheet.name}"`, ...sheet.header },
    reading,
  );
  if (table.keys.length === 0 && !reading.isPoints) requireGrid(table);
  for (let row = sheet.header.lineCount; row < sheet.rows.length; row++)
    table.addCells(Array.from(sheet.rows[row] ?? [], cellValue), row + 1);
  table.finish();
  return table;
}

function rowsOf(sheet?: WorkSheet): (CellObject | undefined)[][] {
  return sheet?.["!data"] ?? [];
}

const ERRORS: Record<number, string> = { 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 42: "#N/A" };

function cellValue(cell?: CellObject): string | number {
  if (!cell) return "";
  if (cell.f && (cell.t === "z" || cell.v === undefined)) return "=formula with no saved result";
  if (cell.t === "z" || cell.v === undefined) return "";
  if (cell.t === "e") return ERRORS[Number(cell.v)] ?? "#NUM!";
  if (typeof cell.v !== "number") return cleanCell(String(cell.v)).replace(/\s+/g, " ");
  if (!Number.isFinite(cell.v)) return "#NUM!";
  // A cell that shows 0.5% holds 0.005. Read what it shows, as in the CSV file saved from it.
  const isPercent = typeof cell.z === "string" && cell.z.replace(/"[^"]*"|\\./g, "").includes("%");
  return isPercent ? `${Number((cell.v * 100).toPrecision(15)).toExponential()}%` : cell.v + 0;
}
