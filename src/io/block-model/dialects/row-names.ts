import { type Header, withoutTrailingBlanks } from "../header";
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
    (line) => /^\s*"/.test(lines[line]) && lines[line].split('"').length < 2 * names.length,
  );
  const startsWithPosition = (["coordinate", "index"] as const).some((kind) =>
    findPositions(names, kind).includes(0),
  );
  const areCounted =
    firsts.every((first) => /^\d+$/.test(first)) &&
    (startsWithPosition || !/id$|^(block|no|n)$/i.test(names[0]));
  if (!areQuoted && !areCounted) return header;
  return { ...header, format: `${header.format}, with row names`, names: ["", ...names] };
}
