/** How reports write numbers. */
import type { Gain } from "../support/statistics";

export const withDecimals = (value: number, decimals: number, signed = false): string =>
  value.toLocaleString("en-US", {
    minimumFractionDigits: decimals,
    maximumFractionDigits: decimals,
    signDisplay: signed ? "exceptZero" : "negative",
  });

export const share = (fraction: number, decimals = 0, signed = false): string =>
  `${withDecimals(100 * fraction, decimals, signed)}%`;

/** Amounts of eight digits or more are hard to read in full. */
const MILLIONS_FROM = 1e7;

/** Writes all the amounts of a report in one unit and to the same decimals, so that its columns line up. */
export class MoneyScale {
  readonly unit: string;
  private readonly divisor: number;
  private readonly decimals: number;

  constructor(currency: string, typical: number) {
    const size = Math.abs(typical);
    const inMillions = size >= MILLIONS_FROM;
    this.unit = inMillions ? `${currency}M` : currency;
    this.divisor = inMillions ? 1e6 : 1;
    // A typical amount of 10 or more keeps at least four significant digits.
    this.decimals = inMillions ? (size < 1e8 ? 2 : 1) : size < 1e4 ? 2 : 0;
  }

  amount = (value: number): string => withDecimals(value / this.divisor, this.decimals);

  /** A difference, and its confidence interval if it has one. */
  gain = ({ mean, low, high }: Gain): string => {
    const signed = (value: number): string => withDecimals(value / this.divisor, this.decimals, true);
    return signed(mean) + (low === null || high === null ? "" : ` (${signed(low)} to ${signed(high)})`);
  };
}
