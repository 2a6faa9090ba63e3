import { type Header, median, withoutTrailingBlanks } from "../header";
import { isNumber } from "../numbers";

/**
 * A Surpac string file has a title, then an axis record of string 0, then rows of string number, northing,
 * easting, elevation and description fields. Further rows of string 0 end a segment, and the file.
 */
export function readSurpacHeader(lines: string[]): Header | undefined {
  const rows = lines
    .slice(0, 50)
    .map((line) => withoutTrailingBlanks(line.split(",").map((cell) => cell.trim())));
  const [title, axis = [], ...rest] = rows;
  const isAxis = axis[0] === "0" && [4, 7].includes(axis.length) && axis.every(isNumber);
  const points = rest.filter((cells) => cells.length > 0 && cells[0] !== "0");
  const arePoints = points.every((cells) => /^\d+$/.test(cells[0]) && cells.length >= 4);
  if (!isAxis || points.length === 0 || !arePoints || title.every(isNumber)) return undefined;
  // A table whose first column counts from zero starts the same way, but under a name for each column.
  const isTable = title.length >= axis.length && points.every((cells) => cells.length <= title.length);
  const hasDate = /\d.*\d/.test(title[1] ?? "") && /[-/.]/.test(title[1]);
  if (isTable && !hasDate) return undefined;
  const fields = median(points.map((cells) => cells.length)) - 4;
  return {
    kind: "text",
    format: "Surpac string file",
    names: ["", "Y", "X", "Z", ...Array.from({ length: fields }, (_, field) => `D${field + 1}`)],
    hasNames: false,
    lineCount: 2,
    delimiter: ",",
    notBlocks: /^[ \t]*0[ \t]*,.*$/gm,
  };
}
