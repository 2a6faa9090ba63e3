import { InputError } from "../../errors";
import { decodeText, type OpenFile } from "../text";
import { BLANKS, DELIMITER_NAMES, guessDelimiter, splitCells } from "./cells";
import { findParameterGrid, readGslibHeader } from "./gslib";
import { findHeader, HEAD_LINES, type Header, isComment, median } from "./header";
import { isNumber } from "./numbers";
import { requireGrid } from "./placing/by-order";
import { RowReader } from "./rows";
import { type Reading, Table } from "./table";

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
  const { file, options } = reading;
  if (!text.trim()) throw new InputError("The file is empty. Export it again.", { file });
  if (/^\s*(<[?!a-z]|\{\s*"|\[\s*[{[])/i.test(text))
    throw new InputError("This is JSON, XML or HTML, not a block model. Give a CSV, GSLIB or xlsx file.", {
      file,
    });
  const lines = text.split("\n");
  const gslib = readGslibHeader(lines);
  const head = lines.slice(gslib?.lineCount ?? 0).slice(0, HEAD_LINES);
  const stated = options.delimiter ?? /^"?sep=(.)"?\s*$/i.exec(lines[0])?.[1];
  let delimiter = stated ?? guessDelimiter(head);
  const split = (): string[][] => head.map((line) => splitCells(line, delimiter) ?? []);
  // One column with decimal commas looks like two, but for its single name.
  const isOneColumn = gslib
    ? gslib.names.length === 1
    : !head[0].includes(",") && /^\S+$/.test(head[0].trim());
  if (
    !stated &&
    delimiter === "," &&
    isOneColumn &&
    head.slice(1).every((line) => !line.trim() || isNumber(line.trim()))
  )
    delimiter = BLANKS;
  const header: Header = gslib ?? {
    kind: "text",
    format: `text separated by ${DELIMITER_NAMES[delimiter] ?? `"${delimiter}"`}`,
    ...findHeader(split(), options),
  };
  const table = new Table(header, reading);
  if (table.keys.length === 0) await settleGrid(table);
  const widths = split().flatMap((cells) => (cells.length > 0 && !isComment(cells[0]) ? cells.length : []));
  const rows = new RowReader(table, delimiter, gslib !== undefined && median(widths) < gslib.names.length);
  rows.read(lines.slice(header.lineCount).join("\n"));
  return { table, rows };
}

/** Looks for a parameter file when the header leaves the grid or the block size unsaid. */
async function settleGrid(table: Table): Promise<void> {
  const { header } = table;
  const { file, options } = table.reading;
  const size = options.grid ?? header.grid?.size;
  if (header.kind === "gslib" && !(size && (options.blockSize ?? header.grid?.blockSize))) {
    const found = await findParameterGrid(file);
    if (found && (!size || size.join() === found.size.join()))
      header.grid = { ...found, realizations: header.grid?.realizations ?? found.realizations };
  }
  requireGrid(table);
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
