import { extname } from "node:path";
import { InputError } from "../../core/errors";
import { markedEncoding, type OpenFile, openFile } from "../text";
import { asSection } from "./dialects/matrix";
import { isVtk, readVtkTable } from "./dialects/vtk";
import { isLaboratoryWord } from "./laboratory";
import type { DecimalMark } from "./numbers";
import type { Reading, Table } from "./table";
import { readTextTable } from "./text-table";
import { quoted } from "./wording";
import { readWorkbookTable } from "./workbook";

const VENDORS: Record<string, string> = {
  ".dm": "a Datamine",
  ".dmx": "a Datamine",
  ".bmf": "a Vulcan",
  ".mdl": "a Surpac",
  ".vti": "a VTK",
  ".vtu": "a VTK",
  ".omf": "an Open Mining Format",
  ".sgems": "an SGeMS",
  ".gsb": "a GSLIB",
  ".parquet": "a Parquet",
  ".npy": "a NumPy",
  ".npz": "a NumPy",
  ".h5": "an HDF5",
  ".geoh5": "a geoh5",
  ".mat": "a MATLAB",
};

/** Reads a file of any supported format, which is told by its content and not by its name. */
export async function readTable(reading: Reading): Promise<Table> {
  const table = await readOnce(reading);
  const decimals = reading.options.decimal ? undefined : settleDecimalMarks(table);
  return asSection(decimals ? await readOnce({ ...reading, decimals }) : table);
}

async function readOnce(reading: Reading): Promise<Table> {
  const opened = await openFile(reading.file);
  try {
    const vendor = VENDORS[extname(reading.file.replace(/\.gz$/i, "")).toLowerCase()];
    if (isVtk(opened.head)) return await readVtkTable(reading);
    const isWorkbook = ["504b0304", "d0cf11e0"].includes(opened.head.toString("hex", 0, 4));
    if (isWorkbook && !vendor) return await readWorkbookTable(opened, reading);
    if (!isWorkbook && !isBinary(opened)) return await readTextTable(opened, reading);
    throw new InputError(
      `This is ${vendor ?? "a"} binary file, which cannot be read. ` +
        "Export the model from its program as CSV or GSLIB text.",
      { file: reading.file },
    );
  } finally {
    opened.close();
  }
}

function isBinary(opened: OpenFile): boolean {
  if (markedEncoding(opened)) return false;
  const controls = opened.head.filter((byte) => byte < 9 || (byte > 13 && byte < 26)).length;
  return controls > opened.head.length / 100;
}

/**
 * The first reading takes `1,234` for a fraction. If the rest of the file shows that such marks group
 * thousands, this gives the decimal mark of each column for a second reading.
 */
function settleDecimalMarks(table: Table): (DecimalMark | undefined)[] | undefined {
  const numeric = table.columns.map((column) =>
    column?.differentWords.every(isLaboratoryWord) ? column : undefined,
  );
  const isProved = (mark: DecimalMark): boolean => numeric.some((column) => column?.reader.proof[mark]);
  const advice = 'Give the decimal mark as `decimal` (--decimal), "." or ",".';
  const marks = numeric.map((column) => {
    if (!column) return undefined;
    const { proof, doubt } = column.reader;
    if (proof["."] && proof[","]) {
      const [earlier, later] = [proof["."], proof[","]].sort((a, b) => a.row - b.row);
      throw table.error(
        `${column.name} is ${quoted(later.text)} here, but ${quoted(earlier.text)} on line ` +
          `${table.lineOf(earlier.row)}. Use one decimal mark throughout.`,
        later.row,
      );
    }
    for (const [mark, other] of [
      [",", "."],
      [".", ","],
    ] as const) {
      const example = doubt[mark];
      if (!example || proof[mark]) continue;
      if (proof[other] || (isProved(other) && !isProved(mark))) {
        const { text, row } = example;
        table.reading.warn(
          `${column.name}: ${quoted(text)} on line ${table.lineOf(row)} was read as ${text.replace(mark, "")}, ` +
            `since "${other}" is the decimal mark elsewhere.`,
        );
        return other;
      }
      const isKey = table.keys.some((key) => table.column(key) === column);
      const isUsual = mark === "." ? !table.header.format.endsWith("semicolons") : false;
      if (isProved(mark) ? isProved(other) && (doubt[other] || isKey) : !isUsual)
        throw table.error(
          `${column.name} is ${quoted(example.text)}, which may be a fraction or thousands. ${advice}`,
          example.row,
        );
      if (isProved(other))
        table.reading.warn(
          `${column.name}: ${quoted(example.text)} was read as a fraction, though the file mixes decimal marks. ${advice}`,
        );
    }
    return undefined;
  });
  return marks.some(Boolean) ? marks : undefined;
}
