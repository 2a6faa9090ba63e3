import { readdir } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import type { Xyz } from "../../deposit/block-model";
import { InputError } from "../../errors";
import { readText } from "../text";
import { type DeclaredGrid, type Header, isComment } from "./header";
import { isMissingWord, isNumber, NumberReader } from "./numbers";

const MOST_TITLE_LINES = 20;

const fieldsOf = (line: string): string[] => line.split(/[\s;"]+|,(?!\d+(?:[\s;]|$))/).filter(Boolean);
const isCount = (value: number): boolean => Number.isInteger(value) && value > 0;

/** The numbers that start a line, before any remark. */
function leadingNumbers(line: string): number[] {
  const fields = /\s\d/.test(line.trim()) ? fieldsOf(line) : line.split(/[\s,;"]+/).filter(Boolean);
  const values = fields.map((field) => new NumberReader().readSpelled(field.slice(0, 400), 0));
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
    const next = below[count]?.text;
    if (next === undefined ? at > 1 : leadingNumbers(next).length === 0 && !isData(next)) continue;
    const names = namesIn(named.map(({ text }) => text));
    // A lone 1 above a table's header is not a count of variables.
    if (
      count === 1 &&
      next &&
      !isNumber(next.trim()) &&
      names[0].split(/[\s,;]+/).length > 2 &&
      leadingNumbers(next).length > 1
    )
      continue;
    const titles = filled.slice(0, at).map(({ text }) => gridInTitle(text));
    const grid = gridAfterCount(rest, filled[at].line) ?? titles.findLast(Boolean);
    return { kind: "gslib", format: "GSLIB", names, hasNames: true, lineCount: named[count - 1].line, grid };
  }
  return undefined;
}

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

/** `260 300 1` or `name (260x300x1)`. Programs disagree on the order of any numbers after those. */
function gridInTitle(title: string): DeclaredGrid | undefined {
  const crossed = /(?<![\d.])(\d+)\s*[x×]\s*(\d+)\s*[x×]\s*(\d+)(?![\d.]|\s*(m|ft)\b)/i.exec(title);
  const size = (crossed ? crossed.slice(1, 4).map(Number) : leadingNumbers(title).slice(0, 3)) as Xyz;
  return size.length === 3 && size.every(isCount) ? { size, source: "the title" } : undefined;
}

/** The grid in a `.par` file beside an output file, which either names it or shares its name. */
export async function findParameterGrid(file: string): Promise<DeclaredGrid | undefined> {
  const output = basename(file).toLowerCase().replace(/\.gz$/, "");
  const stem = (name: string): string => name.toLowerCase().replace(/\.[^.]*$/, "");
  const neighbours = await readdir(dirname(file)).catch((): string[] => []);
  const naming: DeclaredGrid[] = [];
  let namesake: DeclaredGrid | undefined;
  for (const name of neighbours.filter((other) => /\.par$/i.test(other)).sort()) {
    const lines = (await readText(join(dirname(file), name)).catch(() => "")).split("\n");
    const grid = gridInParameters(lines, name);
    if (!grid) continue;
    if (
      lines.some((line) =>
        line
          .toLowerCase()
          .split(/[\s\\/"']/)
          .includes(output),
      )
    )
      naming.push(grid);
    else if (stem(name) === stem(output)) namesake = grid;
  }
  const shape = ({ size, blockSize, origin }: DeclaredGrid): string => [size, blockSize, origin].join();
  const other = naming.find((grid) => shape(grid) !== shape(naming[0]));
  if (other)
    throw new InputError(
      `${naming[0].source} and ${other.source} both name this file, with different grids. ` +
        "Give `grid` and `blockSize` (--grid, --block-size).",
      { file },
    );
  return naming[0] ?? namesake;
}

/** Every GSLIB program has three lines of `n first size`, and the simulators put their count above. */
function gridInParameters(lines: string[], source: string): DeclaredGrid | undefined {
  const rows = lines.filter((line) => line.trim()).map(leadingNumbers);
  const isAxis = (row?: number[]): boolean => row?.length === 3 && isCount(row[0]) && row[2] > 0;
  const at = rows.findIndex(
    (row, index) => isAxis(row) && isAxis(rows[index + 1]) && isAxis(rows[index + 2]),
  );
  if (at < 0) return undefined;
  const [size, origin, blockSize] = [0, 1, 2].map(
    (field) => rows.slice(at, at + 3).map((row) => row[field]) as Xyz,
  );
  const above = rows[at - 1] ?? [];
  const realizations = above.length === 1 && isCount(above[0]) ? above[0] : undefined;
  return { size, origin, blockSize, realizations, source };
}
