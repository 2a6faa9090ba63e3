import { InputError } from "../../../core/errors";
import type { Xyz } from "../../../core/plan/plan";
import { guessDelimiter, splitCells } from "../cells";
import { type DeclaredGrid, firstCentroid, HEAD_LINES, type Header } from "../header";
import { isMissingWord, isNumber, NumberReader } from "../numbers";
import type { Reading } from "../table";
import { findPositions } from "../vocabulary";
import { isCount } from "./gslib";

/** The value of `NX=6`, `NX 6` or `name="Cu %"` in a text. */
function textOf(key: string, text: string): string | undefined {
  const found = new RegExp(
    `(?<![\\w"])${key}(?:[ \\t]*[=:][ \\t]*|[ \\t]+)(?:"([^"\\n]*)"|((?:[^\\s,;]|,\\d)+))`,
    "i",
  ).exec(text);
  return found?.[1] ?? found?.[2];
}

const numberOf = (key: string, text: string): number =>
  new NumberReader().readSpelled(textOf(`${key}(?=[\\s=:]+[-+.\\d])`, text) ?? "", 0);

/** Isatis and geone describe their grid in `#` lines. Isatis names its fields there too, and geone just below. */
export function readCommentedGrid(lines: string[], reading: Reading): Header | undefined {
  const end = lines.findIndex((line) => !/^\s*(#(?!n\/a)|$)/i.test(line));
  if (end <= 0) return undefined;
  const comments = lines.slice(0, end);
  const fields = comments
    .filter((line) => /^\s*#\s*field\s*=\s*\d/i.test(line))
    .sort((a, b) => numberOf("field", a) - numberOf("field", b));
  const text = comments.filter((line) => !fields.includes(line)).join("\n");
  const grid = (): DeclaredGrid | undefined => gridIn(text, reading);
  if (fields.length > 0) {
    // Scattered points give their coordinates the types xg, yg and zg.
    const nameOf = (field: string, index: number): string =>
      /^([xyz])g$/i.exec(textOf("type", field) ?? "")?.[1] ?? textOf("name", field) ?? `field${index + 1}`;
    return {
      kind: "text",
      format: "Isatis ASCII",
      names: fields.map(nameOf),
      hasNames: true,
      lineCount: end,
      grid: grid(),
      remarks: fields.map((field) => textOf("unit", field) ?? ""),
      noData: fields.map((field) => textOf("ffff", field)?.trim()),
    };
  }
  if (!isCount(numberOf("NX", text))) return undefined;
  const cells = (splitCells(lines[end], guessDelimiter(lines.slice(end, end + HEAD_LINES))) ?? []).filter(
    Boolean,
  );
  const isPlaced = (["coordinate", "index"] as const).some(
    (kind) => findPositions(cells, kind)[1] !== undefined,
  );
  const hasNames = !cells.every((cell) => isNumber(cell) || isMissingWord(cell));
  if (isPlaced || (!hasNames && cells.length > 1)) return undefined;
  const [names, lineCount] = hasNames ? [cells, end + 1] : [["value"], end];
  return { kind: "text", format: "text with its grid in comments", names, hasNames, lineCount, grid: grid() };
}

function gridIn(text: string, { file, options, warn }: Reading): DeclaredGrid | undefined {
  const size = [..."XYZ"].map((axis) => numberOf(`N${axis}`, text)) as Xyz;
  const isFlat = Number.isNaN(size[2]);
  if (isFlat) size[2] = 1;
  if (!size.every(isCount)) return undefined;
  const triple = (key: string, flat: number): Xyz | undefined => {
    const values = [..."XYZ"].map((axis) => numberOf(key.replace("#", axis), text)) as Xyz;
    if (isFlat && Number.isNaN(values[2])) values[2] = flat;
    return values.every(Number.isFinite) ? values : undefined;
  };
  const stated = triple("[DS]#", 1);
  const blockSize = stated?.every((length) => length > 0) ? stated : undefined;
  const corner = triple("O#", 0);
  const origin = triple("#0", 0.5) ?? (corner && blockSize && firstCentroid(corner, blockSize));
  const sorting = /\bsorting[ \t=:"]+([^\n,;"]*)/i.exec(text)?.[1];
  let order = sorting?.toUpperCase().replace(/\s/g, "");
  if (order && !order.includes("Z") && size[2] === 1) order += "+Z";
  if (order && !(/^([-+][XYZ]){3}$/.test(order) && [..."XYZ"].every((axis) => order.includes(axis))))
    throw new InputError(
      `The sorting "${sorting}" is not known. Write it as +X+Y+Z, the fastest axis first.`,
      { file },
    );
  const angle = numberOf("(?:theta|angle|rot|azimuth)\\w*", text);
  if (angle && options.rotation === undefined)
    warn(
      `The header gives an angle of ${angle}, which was not used. To place the grid, give its azimuth as \`rotation\`.`,
    );
  return { size, blockSize, origin, order, source: "the comments" };
}
