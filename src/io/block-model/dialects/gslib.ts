import type { Xyz } from "../../../core/plan/plan";
import { type DeclaredGrid, firstCentroid, type Header, isComment, mayBeBlockSize } from "../header";
import { isMissingWord, isNumber, LONGEST_NUMBER, NumberReader } from "../numbers";

const MOST_TITLE_LINES = 20;

const fieldsOf = (line: string): string[] => line.split(/[\s;"]+|,(?!\d+(?:[\s;]|$))/).filter(Boolean);
export const isCount = (value: number): boolean => Number.isInteger(value) && value > 0;

/** The numbers that start a line, before any remark. */
export function leadingNumbers(line: string): number[] {
  const fields = /\s\d/.test(line.trim()) ? fieldsOf(line) : line.split(/[\s,;"]+/).filter(Boolean);
  const values = fields.map((field) => new NumberReader().readSpelled(field.slice(0, LONGEST_NUMBER), 0));
  const end = values.findIndex(Number.isNaN);
  return end < 0 ? values : values.slice(0, end);
}

/** GSLIB, GeoEAS and SGeMS files start with a title, the number of variables, and one name a line. */
export function readGslibHeader(lines: string[]): Header | undefined {
  const filled = lines.flatMap((text, index) => (/[^\s,;]/.test(text) ? { text, line: index + 1 } : []));
  const isData = (text: string): boolean =>
    fieldsOf(text).every(
      (field) => isMissingWord(field) || field.split(",").every(isNumber) || isNumber(field),
    );
  for (let at = 0; at < Math.min(filled.length, MOST_TITLE_LINES); at++) {
    const [count, ...rest] = leadingNumbers(filled[at].text);
    if (!isCount(count) || filled[at].line === 1) continue;
    const below = filled.slice(at + 1, at + count + 50).filter(({ text }) => !isComment(text));
    const named = below.slice(0, count);
    if (named.length < count || named.some(({ text }) => isData(text) || leadingNumbers(text).length > 1))
      continue;
    // A table's first row may start with a 1 and a word, too.
    if (named.some(({ text }) => isRowLike(text, filled[at].text))) continue;
    const next = below[count]?.text;
    if (next === undefined ? at > 1 : leadingNumbers(next).length === 0 && !isData(next)) continue;
    const names = namesIn(named.map(({ text }) => text));
    // A lone 1 above a table's header is not a count of variables.
    if (
      count === 1 &&
      rest.length < 3 &&
      next &&
      !isNumber(next.trim()) &&
      names[0].split(/[\s,;]+/).length > 2 &&
      leadingNumbers(next).length > 1
    )
      continue;
    const titles = filled.slice(0, at).map(({ text }) => gridInTitle(text));
    const grid = gridAfterCount(rest, filled[at].line) ?? titles.findLast(Boolean);
    const remarks = named.map(({ text }, column) => text.trim().slice(names[column].length));
    const lineCount = named[count - 1].line;
    return { kind: "gslib", format: "GSLIB", names, hasNames: true, lineCount, grid, remarks };
  }
  return undefined;
}

const isRowLike = (...lines: string[]): boolean =>
  lines.every((line) => line.split(/[\s,;"]+/).filter(isNumber).length > 2);

/** GeoEAS puts a unit or a remark after each name, set off by a wide gap. */
function namesIn(lines: string[]): string[] {
  const full = lines.map((text) => text.replace(/^[\s"]+/, "").replace(/(?<![\s,;"])[\s,;"]+$/, ""));
  const short = full.map((text) => text.split(/(?<=\S)(?:\t|\s\s)\s*(?=[^\s\d])/)[0]);
  return new Set(short).size === short.length ? short : full;
}

/** `nx ny nz`, then perhaps `xmn ymn zmn xsiz ysiz zsiz`, then perhaps the number of realizations. */
function gridAfterCount(values: number[], line: number): DeclaredGrid | undefined {
  const size = values.slice(0, 3) as Xyz;
  if (values.length < 3 || !size.every(isCount)) return undefined;
  const last = values[values.length - 1];
  const realizations = [4, 10].includes(values.length) && isCount(last) ? last : undefined;
  const grid = { size, realizations, source: `line ${line}` };
  const blockSize = values.slice(6, 9) as Xyz;
  if (values.length < 9 || !blockSize.every((length) => length > 0)) return grid;
  return { ...grid, origin: values.slice(3, 6) as Xyz, blockSize };
}

/** `260 300 1` or `name (260x300x1)`, then perhaps a block size and an origin. */
function gridInTitle(title: string): DeclaredGrid | undefined {
  const crossed = /(?<![\d.])(\d+)\s*[x×]\s*(\d+)\s*[x×]\s*(\d+)(?![\d.]|\s*(m|ft|feet)\b)/i.exec(title);
  const values = crossed ? crossed.slice(1, 4).map(Number) : leadingNumbers(title);
  const [size, second, third] = [0, 3, 6].map((at) => values.slice(at, at + 3) as Xyz);
  if (size.length < 3 || !size.every(isCount)) return undefined;
  const grid = { size, source: "the title" };
  if (third.length < 3) return grid;
  // geone writes the size and then the corner. Others write the first centroid and then the size.
  const isCentroidFirst = second.every((value, axis) => value === third[axis] / 2);
  const [maySecond, mayThird] = [mayBeBlockSize(second) && !isCentroidFirst, mayBeBlockSize(third)];
  if (!maySecond) return mayThird ? { ...grid, origin: second, blockSize: third } : grid;
  const doubt = mayThird
    ? `Its numbers ${third.join(" ")} were taken as the corner, as geone has it.`
    : undefined;
  return { ...grid, blockSize: second, origin: firstCentroid(third, second), doubt };
}
