import type { BlockAttribute } from "../../deposit/block-model";
import { foldCode } from "../../deposit/codes";
import { type Column, MOST_CODES } from "./column";
import { describeStandIns, isLaboratoryWord, laboratoryValue } from "./laboratory";
import { isMissingWord } from "./numbers";
import { blankSentinels, isSentinel } from "./sentinels";
import type { Table } from "./table";
import { isBareValue, isGrade, isMoney, isQuantity } from "./vocabulary";
import { quoted, withCommas } from "./wording";

/** If a smaller share of a column's cells are words, they may be typing mistakes, so the user is warned. */
const FEW_WORDS = 0.05;

/** Where one realization of an attribute is found: a column, and the row of each block. */
export interface Source {
  column: Column;
  rows: Int32Array;
}

/** Gives undefined, with a warning, for a column of names or remarks. */
export function readAttribute(table: Table, name: string, sources: Source[]): BlockAttribute | undefined {
  const columns = [...new Set(sources.map(({ column }) => column))];
  const { warn } = table.reading;
  const noData = table.header.noData?.[table.columns.indexOf(columns[0])];
  const words = new Set(columns.flatMap((column) => column.differentWords).filter((word) => word !== noData));
  const isMeasured = (): boolean => isQuantity(name) || isGrade(name) || columns.some(hasFractions);
  if (words.size > 0 && !([...words].every(isLaboratoryWord) && isMeasured())) {
    for (const column of columns) refuseMistypedNumber(table, name, column);
    if (!columns.some(({ hasTooManyWords }) => hasTooManyWords))
      return readCodes(table, name, sources, noData);
    warn(`${name} has more than ${withCommas(MOST_CODES)} different words, and was not read.`);
    return undefined;
  }
  if (columns.some(({ hasPercentSigns }) => hasPercentSigns))
    warn(`${name} has percent signs, and was read as shown: 50% is 50.`);
  const standIns = new Map([...words].map((word) => [word, laboratoryValue(word)]));
  if (words.size > 0) warn(`${name} holds a laboratory's words. ${describeStandIns([...words])}`);
  const values = gather(sources, ({ column, rows }, into) => {
    for (let block = 0; block < rows.length; block++) into[block] = column.numberAt(rows[block]);
    const code = Number(noData || Number.NaN);
    if (words.size === 0 && Number.isNaN(code)) return;
    for (let block = 0; block < rows.length; block++)
      if (into[block] === code) into[block] = Number.NaN;
      else if (Number.isNaN(into[block]))
        into[block] = standIns.get(column.textAt(rows[block])) ?? Number.NaN;
  });
  blankSentinels(table, name, values);
  return { values: shareIfIdentical(values) };
}

export function areIdentical(a: Float64Array, b: Float64Array): boolean {
  if (a === b) return true;
  for (let block = 0; block < a.length; block++) if (!Object.is(a[block], b[block])) return false;
  return true;
}

export function shareIfIdentical(values: Float64Array[]): Float64Array[] {
  return values.every((other) => areIdentical(other, values[0])) ? [values[0]] : values;
}

/** Turns numbers that stand for the keys of `codes` into positions in the sorted list of labels. */
export function sortLabels(values: Float64Array[], codes: Map<string, number>): BlockAttribute {
  const labels = [...codes.keys()].sort();
  const position = new Float64Array(labels.length);
  labels.forEach((label, index) => {
    position[codes.get(label) ?? 0] = index;
  });
  for (const array of new Set(values))
    for (let block = 0; block < array.length; block++)
      if (!Number.isNaN(array[block])) array[block] = position[array[block]];
  return { values: shareIfIdentical(values), labels };
}

export function codeOf(codes: Map<string, number>, label: string): number {
  if (!codes.has(label)) codes.set(label, codes.size);
  return codes.get(label) as number;
}

/** Realizations that equal the first share its array, so that tonnes are never held twenty times. */
function gather(sources: Source[], fill: (source: Source, into: Float64Array) => void): Float64Array[] {
  const values: Float64Array[] = [];
  let spare: Float64Array | undefined;
  for (const source of sources) {
    const array = spare ?? new Float64Array(source.rows.length);
    fill(source, array);
    spare = values.length > 0 && areIdentical(array, values[0]) ? array : undefined;
    values.push(spare ? values[0] : array);
  }
  return values;
}

function readCodes(table: Table, name: string, sources: Source[], noData?: string): BlockAttribute {
  const { missingValues } = table.reading.options;
  // NA, ND and None are plausible codes, though they mean missing among numbers.
  const isMissing = (text: string): boolean =>
    text === noData ||
    (isMissingWord(text) && !/^(na|nd|none)$/i.test(text)) ||
    (missingValues ? missingValues.includes(Number(text)) : isSentinel(Number(text)));
  const codes = new Map<string, number>();
  const values = gather(sources, ({ column, rows }, into) => {
    for (let block = 0; block < rows.length; block++) {
      const text = column.textAt(rows[block]);
      into[block] = codes.get(text) ?? (isMissing(text) ? Number.NaN : codeOf(codes, text));
    }
  });
  const folded = [...codes.keys()].map(foldCode);
  const twice = folded.sort().find((code, index) => code === folded[index + 1]);
  const spellings = [...codes.keys()].filter((code) => foldCode(code) === twice).sort();
  if (spellings.length > 0)
    table.reading.warn(
      `${name} spells a code in several ways, as in ${spellings.map(quoted).join(", ")}. ` +
        "A case takes these as one code, unless it lists them apart.",
    );
  return sortLabels(values, codes);
}

const hasFractions = (column: Column): boolean =>
  column.findRows((value) => Math.abs(value % 1) > 0).length > 0;

/** Rock codes may mix 1, 2 and OX. A word among grades is a mistake, and must not turn them into codes. */
function refuseMistypedNumber(table: Table, name: string, column: Column): void {
  if (!column.firstWord) return;
  const text = column.differentWords.find((word) => !isLaboratoryWord(word)) ?? column.firstWord.text;
  let { row } = column.firstWord;
  while (row < column.length - 1 && column.textAt(row) !== text) row++;
  const isMostlyNumbers = column.findRows(Number.isFinite, column.wordCount).length === column.wordCount;
  const looksMeasured = /^([<>~=]|#.*[!?]$|\*{3}|[-+]?inf|[-+]?\d*[.,]\d)/i.test(text);
  const isMistake = isQuantity(name)
    ? looksMeasured || column.findRows(Number.isFinite).length > 0
    : isMostlyNumbers && (hasFractions(column) || looksMeasured || isMoney(name) || isBareValue(name));
  if (isMistake)
    throw table.error(
      `${column.name} is ${quoted(text)}, which is not a number. Correct it, blank it if it is missing, ` +
        "or leave the column out with `attributes`.",
      row,
    );
  if (column.wordCount < FEW_WORDS * column.length && isMostlyNumbers)
    table.reading.warn(
      `${name} was read as text codes, because of ${quoted(text)} on line ${table.lineOf(row)}.`,
    );
}
