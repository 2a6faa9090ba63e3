/** The parts of a plain-text report. */
import type { Gain } from "../support/statistics";

/** A name from a file must not be able to steer the terminal. */
export const printable = (text: string): string => text.replace(/(?!\n)\p{Cc}/gu, "?");

/** Joins the parts that have something to say, with a blank line between. */
export const paragraphs = (...parts: (string | false | null | undefined)[]): string =>
  printable(parts.filter(Boolean).join("\n\n"));

export const list = (title: string, items: string[]): string | false =>
  items.length > 0 && [title, ...items.map((item) => `- ${item}`)].join("\n");

/** Aligns rows of cells: the first `textColumns` to the left, and the numbers after them to the right. */
export function table(rows: string[][], textColumns = 1): string {
  const widths: number[] = [];
  for (const row of rows)
    for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, cell.length);
  const pad = (cell: string, column: number): string =>
    column < textColumns ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return rows.map((row) => row.map(pad).join("  ").trimEnd()).join("\n");
}

export const fixed = (value: number, decimals: number, signed = false): string =>
  value.toLocaleString("en-US", {
    minimumFractionDigits: decimals,
    maximumFractionDigits: decimals,
    signDisplay: signed ? "exceptZero" : "negative",
  });

export const share = (fraction: number, decimals = 0, signed = false): string =>
  `${fixed(100 * fraction, decimals, signed)}%`;

/** Writes all the amounts of a report in one unit and to the same decimals, so that its columns line up. */
export class MoneyScale {
  readonly unit: string;
  private readonly divisor: number;
  private readonly decimals: number;

  constructor(currency: string, typical: number) {
    const size = Math.abs(typical);
    const inMillions = size >= 1e7;
    this.unit = inMillions ? `${currency}M` : currency;
    this.divisor = inMillions ? 1e6 : 1;
    this.decimals = inMillions ? (size < 1e8 ? 2 : 1) : size < 1e4 ? 2 : 0;
  }

  amount = (value: number): string => fixed(value / this.divisor, this.decimals);

  /** A difference, and its confidence interval if it has one. */
  gain({ mean, low, high }: Gain): string {
    const signed = (value: number): string => fixed(value / this.divisor, this.decimals, true);
    return signed(mean) + (low === null || high === null ? "" : ` (${signed(low)} to ${signed(high)})`);
  }
}
