import type { Xyz } from "../../core/plan/plan";
import type { ReadOptions } from "../../deposit/source";
import { isMissingWord, isNumber } from "./numbers";
import { findGridNames, findPositions, isUnit } from "./vocabulary";
import { matchesPattern } from "./wording";

/** A grid that a header or a parameter file states. */
export interface DeclaredGrid {
  size: Xyz;
  blockSize?: Xyz;
  origin?: Xyz;
  realizations?: number;
  /** The axes from the fastest to the slowest, and whether each rises or falls. Default: "+X+Y+Z". */
  order?: string;
  /** What had to be guessed about the block size. */
  doubt?: string;
  /** Such as "line 2" or "sgsim.par". */
  source: string;
}

/** The parent blocks of a sub-blocked model, as a header states them. */
export interface DeclaredParents {
  size: Xyz;
  /** The lowest corner of any one of them, in the file's coordinates. */
  corner?: Xyz;
}

/** Three numbers that are larger or more unequal than this are coordinates, not a block's size. */
const BLOCK = { longestSide: 500, mostAspectRatio: 100 };

export const mayBeBlockSize = (lengths: Xyz): boolean =>
  lengths.every((length) => length > 0 && length <= BLOCK.longestSide) &&
  Math.max(...lengths) <= BLOCK.mostAspectRatio * Math.min(...lengths);

/** What stands above a file's data. */
export interface Header {
  kind: "text" | "gslib" | "sheet";
  format: string;
  names: string[];
  /** False if the file has no header, and the names are made up. */
  hasNames: boolean;
  /** Lines up to the end of the header. */
  lineCount: number;
  grid?: DeclaredGrid;
  parents?: DeclaredParents;
  /** What the header says of each column besides its name, such as a unit. */
  remarks?: string[];
  /** Titles and comments. */
  notes?: string[];
  /** How each column writes a missing value, where the header says. */
  noData?: (string | undefined)[];
  delimiter?: string;
  /** Matches the lines among the data that are not blocks. */
  notBlocks?: RegExp;
}

export const firstCentroid = (corner: Xyz, blockSize: Xyz): Xyz =>
  corner.map((edge, axis) => edge + blockSize[axis] / 2) as Xyz;

/** Geostatistical programs write cells of size 1 when they were told no size. */
export const isPlaceholder = (blockSize: Xyz): boolean => blockSize.every((length) => length === 1);

/** How many lines at the top of a file are searched for its header. */
export const HEAD_LINES = 300;

/** `#N/A` is a spreadsheet's missing value, not a comment. */
export const isComment = (text: string): boolean =>
  /^\s*(#(?!n\/a|nv\b|[a-z/\d]+[!?])|\/\/|!|% |--\s)/i.test(text);

export function median(values: readonly number[]): number {
  return [...values].sort((a, b) => a - b)[values.length >> 1] ?? 0;
}

export function withoutTrailingBlanks(cells: readonly string[]): string[] {
  return cells.slice(0, cells.findLastIndex(Boolean) + 1);
}

/** Finds the row of names among titles, comments and units, or makes up names if there is none. */
export function findHeader(
  rows: string[][],
  options: ReadOptions,
): Pick<Header, "names" | "hasNames" | "lineCount"> {
  const filled = rows.map((cells) => cells.filter(Boolean).length);
  const numbers = rows.map((cells) => (isComment(cells[0] ?? "") ? 0 : cells.filter(isNumber).length));
  const sample = rows.flatMap((_, row) => (numbers[row] > 0 ? row : [])).slice(-50);
  const width = median(sample.map((row) => withoutTrailingBlanks(rows[row]).length));
  const uncommented = (row: number): string[] => {
    const [first = "", ...rest] = rows[row];
    const name = first.replace(/^(#+|\/\/|!|% )\s*/, "");
    return first && !name && rest.length >= width ? rest : [name || first, ...rest];
  };

  const mappedNames = Object.values(options.columns ?? {})
    .flat()
    .flatMap((column) => (typeof column === "string" ? column : []));
  const namesPositions = (cells: string[]): boolean =>
    (["coordinate", "index"] as const).some(
      (kind) => findPositions(cells, kind).filter((column) => column !== undefined).length >= 2,
    ) ||
    findGridNames(cells).length > 0 ||
    (mappedNames.length > 0 && mappedNames.every((name) => cells.some((cell) => matchesPattern(cell, name))));
  // A title or a note of the origin may say X and Y too, but it does not fit the data's width as well.
  const misfit = (row: number): number =>
    2 * Math.abs(uncommented(row).filter(Boolean).length - width) + Number(isComment(rows[row][0]));
  const [named] = rows
    .flatMap((_, row) => (numbers[row] < filled[row] - 1 && namesPositions(uncommented(row)) ? row : []))
    .sort((a, b) => misfit(a) - misfit(b));
  if (named !== undefined && uncommented(named).length >= width - 1)
    return { names: uncommented(named), hasNames: true, lineCount: named + 1 };

  const enough = Math.max(1, Math.min(2, median(sample.map((row) => numbers[row]))));
  const isData = (cells: string[], row: number): boolean =>
    (numbers[row] >= enough && cells.length >= width) ||
    (filled[row] >= width && filled[row] > 0 && cells.every(isMissingWord));
  const firstData = rows.findIndex(isData);
  const above = rows.slice(0, firstData < 0 ? rows.length : firstData);
  const fits = (row: number): boolean => {
    const cells = withoutTrailingBlanks(uncommented(row));
    if (isComment(rows[row][0] ?? "") && (cells.length !== width || width === 1 || options.columns))
      return false;
    return cells.length >= Math.max(1, width) && filled[row] >= width - 1 && !cells.every(isUnit);
  };
  const row = above.findLastIndex((_, index) => fits(index));
  if (row >= 0) return { names: uncommented(row), hasNames: true, lineCount: row + 1 };
  const widest = Math.max(0, ...sample.map((index) => withoutTrailingBlanks(rows[index]).length));
  const count = Math.min(widest, median(sample.map((index) => rows[index].length)));
  const names = count === 1 ? ["value"] : Array.from({ length: count }, (_, index) => `column${index + 1}`);
  return { names, hasNames: false, lineCount: above.length };
}
