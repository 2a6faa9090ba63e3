import { InputError } from "../../core/errors";
import { decodeText, type OpenFile } from "../text";
import { BLANKS, DELIMITER_NAMES, guessDelimiter, splitCells } from "./cells";
import { readCommentedGrid } from "./dialects/commented-grid";
import { readExtendedGslibHeader } from "./dialects/extended-gslib";
import { readGslibHeader } from "./dialects/gslib";
import { parentsInNotes } from "./dialects/leapfrog";
import { withMicromineRows } from "./dialects/micromine";
import { withParameterFile } from "./dialects/parameter-file";
import { withRowNames } from "./dialects/row-names";
import { readSurpacHeader } from "./dialects/surpac";
import { gridOfMesh } from "./dialects/ubc";
import { VTK_ADVICE } from "./dialects/vtk";
import { findHeader, HEAD_LINES, type Header, isComment, median, withoutTrailingBlanks } from "./header";
import { isNumber } from "./numbers";
import { requireGrid } from "./placing/by-order";
import { RowReader } from "./rows";
import { type Reading, Table } from "./table";
import { findPositions } from "./vocabulary";

/** Each gives the header of a file that it recognises by its first lines. Any other file is a plain table. */
const DIALECTS: ((lines: string[], reading: Reading) => Header | undefined)[] = [
  readSurpacHeader,
  readCommentedGrid,
  readExtendedGslibHeader,
  readGslibHeader,
];

const HEAD_CHARACTERS = 200_000;
const LONGEST_LINE = 10_000_000;

/** Streams delimited text or a GSLIB file into a table. */
export async function readTextTable(opened: OpenFile, reading: Reading): Promise<Table> {
  const { file, options, warn } = reading;
  let started: { table: Table; rows: RowReader } | undefined;
  let pending = "";
  let recent = "";
  for await (const piece of decodeText(opened, { encoding: options.encoding, warn })) {
    pending += piece;
    const end = piece.includes("\n") ? pending.lastIndexOf("\n") + 1 : 0;
    if (end === 0 && pending.length > LONGEST_LINE)
      throw new InputError("A line is millions of characters long. Export one block a line.", { file });
    if (end === 0 || (!started && end < HEAD_CHARACTERS)) continue;
    recent = pending.slice(0, end);
    pending = pending.slice(end);
    if (started) started.rows.read(recent);
    else started = await start(recent, reading);
  }
  if (started) started.rows.read(`${pending}\n`);
  else started = await start(`${pending}\n`, reading);
  started.rows.finish();
  if (endsInsideANumber(recent + pending))
    warn("The last line has no line end and its last value is unusually short. The file may be truncated.");
  return started.table;
}

async function start(text: string, reading: Reading): Promise<{ table: Table; rows: RowReader }> {
  const { file, options, warn } = reading;
  if (!text.trim()) throw new InputError("The file is empty. Export it again.", { file });
  if (text.slice(0, 500).includes("<VTKFile"))
    throw new InputError(`This is VTK's XML format. ${VTK_ADVICE}`, { file });
  if (/\.msh$/i.test(file))
    throw new InputError("This is a mesh, which holds no values. Name the UBC model that lies beside it.", {
      file,
    });
  if (/^\s*(<[?!a-z]|\{\s*"|\[\s*[{[])/i.test(text))
    throw new InputError("This is JSON, XML or HTML, not a block model. Give a CSV, GSLIB or xlsx file.", {
      file,
    });
  const lines = text.split("\n");
  const known = DIALECTS.reduce<Header | undefined>(
    (found, read) => found ?? read(lines, reading),
    undefined,
  );
  const head = lines.slice(known?.lineCount ?? 0).slice(0, HEAD_LINES);
  const stated = options.delimiter ?? known?.delimiter ?? /^"?sep=(.)"?\s*$/i.exec(lines[0])?.[1];
  const delimiter = stated ?? chooseDelimiter(head, known);
  const cells = head.map((line) => splitCells(line, delimiter) ?? []);
  const format = `text separated by ${DELIMITER_NAMES[delimiter] ?? `"${delimiter}"`}`;
  const plain = (): Header =>
    withRowNames({ kind: "text", format, ...findHeader(cells, options) }, head, cells);
  const header = known ?? withMicromineRows(plain(), cells, warn);
  header.notes = lines
    .slice(0, header.lineCount)
    .filter(
      (line) =>
        isComment(line) || !header.names.some((name) => name && line.replace(/^[\s"]+/, "").startsWith(name)),
    );
  header.parents ??= parentsInNotes(header.notes);
  const hasPositions = (["coordinate", "index"] as const).some((kind) =>
    findPositions(header.names, kind)
      .slice(0, 2)
      .every((column) => column !== undefined),
  );
  if (header.kind === "gslib" && !hasPositions && !options.columns?.x && !options.columns?.ix)
    header.grid = await withParameterFile(header.grid, reading);
  if (header.kind === "text" && !header.hasNames && header.names.length === 1)
    header.grid ??= await gridOfMesh(reading);
  const table = new Table(header, reading);
  if (table.keys.length === 0 && !reading.isPoints) requireGrid(table);
  const data = cells.filter((row) => row.some(Boolean) && !isComment(row[0]));
  // A delimiter at the end of a line is a blank cell only if that completes the record.
  const widths = data.map(
    (row) => (row.length === header.names.length ? row : withoutTrailingBlanks(row)).length,
  );
  const mayWrap =
    header.kind === "gslib" && isWrapped(widths, header.names.length, delimiter, table.keys.length === 0);
  const rows = new RowReader(table, delimiter, mayWrap);
  rows.read(lines.slice(header.lineCount).join("\n"));
  return { table, rows };
}

function chooseDelimiter(head: string[], known?: Header): string {
  const delimiter = guessDelimiter(head);
  // The last line of a wrapped record may hold one value, and so no comma.
  if (known && delimiter === BLANKS && head.some((line) => /^\S*\.\d+,\S+$/.test(line.trim()))) return ",";
  // One column with decimal commas looks like two, but for its single name.
  const isOneColumn = known ? known.names.length === 1 : /^[^\s,]+$/.test(head[0].trim());
  const areNumbers = (): boolean => head.slice(1).every((line) => !line.trim() || isNumber(line.trim()));
  return delimiter === "," && isOneColumn && areNumbers() ? BLANKS : delimiter;
}

/** Whether lines and records differ in length by design, and not by a cell lost here or a column unnamed there. */
function isWrapped(widths: number[], variables: number, delimiter: string, isByOrder: boolean): boolean {
  const usual = median(widths);
  // Where rows are placed by their order alone, the count of values shows whether this was right.
  if (usual >= variables)
    return usual > variables && (usual % variables === 0 || delimiter === BLANKS || isByOrder);
  return delimiter === BLANKS || !widths.includes(variables);
}

/** A cut inside the very last number leaves a whole row, so only that number's length betrays it. */
function endsInsideANumber(tail: string): boolean {
  const lengths = tail
    .slice(-20_000)
    .split("\n")
    .slice(1)
    .map((line) => /[^\s,;]*$/.exec(line.slice(-30))?.[0].replace("-", "").length ?? 0);
  const last = lengths.pop() ?? 0;
  return !/\s$/.test(tail.slice(-1)) && lengths.length >= 3 && last < Math.min(...lengths);
}
