import Papa from "papaparse";
import { isComment, median } from "./header";
import { isNumber } from "./numbers";

/** The delimiter that stands for any run of spaces and tabs. */
export const BLANKS = " ";

/** A delimiter cuts lines evenly if this share of them get the same number of cells. */
const EVEN_SHARE = 0.7;

export const DELIMITER_NAMES: Record<string, string> = {
  "\t": "tabs",
  ";": "semicolons",
  "|": "bars",
  ",": "commas",
  [BLANKS]: "spaces",
};

/** Without the padding, invisible marks and quotes that editors and spreadsheets leave on a cell. */
export function cleanCell(cell: string): string {
  const text = cell.replace(/(?!\p{Join_Control})\p{Cf}|\cZ/gu, "").trim();
  return /^=?".*"$|^'.*'$/s.test(text) ? text.slice(text[0] === "=" ? 2 : 1, -1).trim() : text;
}

/** Splits a line into clean cells. Gives undefined if a quoted cell goes on in the next line. */
export function splitCells(line: string, delimiter: string): string[] | undefined {
  if (delimiter === BLANKS) {
    // Fortran's fixed-width numbers run together at a minus sign, and a unit belongs to the name before it.
    const spaced = line.replace(/(?<=\.\d+)-(?=\d+\.\d)/g, " -");
    return (spaced.match(/"[^"]*"|[^\s\d]\S*\s[([][^\d()[\]\s][^()[\]]{0,12}[)\]]|\S+/g) ?? []).map(
      cleanCell,
    );
  }
  if (!line.includes('"') || isComment(line)) return line.split(delimiter).map(cleanCell);
  // The parser wants a quote straight after the delimiter. Every other part lies outside the quotes.
  const tight = line
    .split('"')
    .map((part, index) => {
      const trimmed = part.trimEnd();
      return index % 2 === 0 && trimmed.endsWith(delimiter) ? trimmed : part;
    })
    .join('"');
  const { data, errors } = new Papa.Parser({ delimiter, newline: "\n" }).parse(tight, 0, false);
  if (errors.some(({ code }: Papa.ParseError) => code === "MissingQuotes")) return undefined;
  return (data[0] as string[]).map(cleanCell);
}

/** The delimiter that cuts the most numbers out of a typical line. */
export function guessDelimiter(lines: readonly string[]): string {
  const withDigits = lines.filter((line) => /\d/.test(line) && !isComment(line));
  const sample = (withDigits.length > 0 ? withDigits : lines.filter(Boolean)).slice(-30);
  const trials = Object.keys(DELIMITER_NAMES).map((delimiter) => {
    const rows = sample.map((line) => splitCells(line, delimiter) ?? []);
    const widths = rows.map((cells) => cells.length);
    const width = median(widths);
    const isEven = widths.filter((other) => other === width).length >= EVEN_SHARE * rows.length;
    return { delimiter, width, isEven, numbers: median(rows.map((cells) => cells.filter(isNumber).length)) };
  });
  const [blanks] = trials.splice(-1);
  const [best] = trials.filter(({ width }) => width > 1).sort((a, b) => b.numbers - a.numbers);
  if (!best) return BLANKS;
  // Tabs that only line columns up come in varying numbers.
  if (best.delimiter === "\t" && !best.isEven && blanks.isEven) return BLANKS;
  // Spaces also group thousands, so they win only where nothing else makes sense.
  const isPoor = best.numbers < 3 || best.numbers < best.width / 2;
  return isPoor && blanks.numbers > best.numbers ? BLANKS : best.delimiter;
}
