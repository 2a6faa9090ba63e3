import { type Header, withoutTrailingBlanks } from "../header";
import { isNumber } from "../numbers";
import { findPositions } from "../vocabulary";

/** R's `write.table` starts each row with its name, and gives that column no name in the header. */
export function withRowNames(header: Header, lines: string[], cells: string[][]): Header {
  const names = withoutTrailingBlanks(header.names);
  const rows = cells.flatMap((row, line) => (line >= header.lineCount && row.some(Boolean) ? line : []));
  const firsts = rows.map((line) => cells[line][0]);
  const isOneShort = rows.length > 1 && rows.every((line) => cells[line].length === names.length + 1);
  if (!header.hasNames || !isOneShort || new Set(firsts).size < rows.length) return header;
  if (rows.every((line) => !cells[line].at(-1))) return header;
  // It might be the last name that is lacking, so the first cells must look like nothing but row names.
  const areQuoted = rows.every(
    (line) => /^\s*"/.test(lines[line]) && lines[line].split('"').length <= 2 * names.length,
  );
  const positions = (["coordinate", "index"] as const).flatMap((kind) =>
    findPositions(names, kind).flatMap((column) => column ?? []),
  );
  const areCounted =
    firsts.every((first) => /^\d+$/.test(first)) &&
    (positions.includes(0) || !/id$|^(block|no|n)$/i.test(names[0]));
  const areNumbers = (column: number): boolean => rows.every((line) => isNumber(cells[line][column]));
  const repeats = (column: number): boolean =>
    new Set(rows.map((line) => cells[line][column])).size < rows.length;
  const arePositions = (shift: number): boolean =>
    positions.every((column) => areNumbers(column + shift) && repeats(column + shift));
  if (!areQuoted && !areCounted && (arePositions(0) || !arePositions(1))) return header;
  return { ...header, format: `${header.format}, with row names`, names: ["", ...names] };
}
