/** How reports write numbers. */
import type { Gain } from "../support/statistics";
import { formatMoney } from "../support/wording";

export const withDecimals = (value: number, decimals: number, signed = false): string =>
  value.toLocaleString("en-US", {
    minimumFractionDigits: decimals,
    maximumFractionDigits: decimals,
    signDisplay: signed ? "exceptZero" : "negative",
  });

export const whole = (value: number): string => withDecimals(value, 0);

export const toCents = (value: number): string => withDecimals(value, 2);

export const share = (fraction: number, decimals = 0, signed = false): string =>
  `${withDecimals(100 * fraction, decimals, signed)}%`;

/** How a table writes money. */
export interface MoneyFormat {
  /** Adds the unit to a heading, unless each amount carries it. */
  heading(title: string): string;
  amount(value: number): string;
  /** A difference, and its confidence interval if it has one. */
  gain(gain: Gain): string;
}

const withInterval = ({ mean, low, high }: Gain, write: (value: number) => string): string =>
  write(mean) + (low === null || high === null ? "" : ` (${write(low)} to ${write(high)})`);

const HALF_A_CENT = 0.005;

/** Writes each amount with its currency, as a sentence would. */
export function inCurrency(currency: string): MoneyFormat {
  // Less than half a cent is the rounding error of a difference, and would print as a long run of zeros.
  const amount = (value: number): string => formatMoney(Math.abs(value) < HALF_A_CENT ? 0 : value, currency);
  return { heading: (title) => title, amount, gain: (gain) => withInterval(gain, amount) };
}

/** Amounts of eight digits or more are hard to read in full. */
const MILLIONS_FROM = 1e7;

/** Writes all the amounts of a report in one unit and to the same decimals, so that its columns line up. */
export class MoneyScale implements MoneyFormat {
  private readonly unit: string;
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

  heading = (title: string): string => `${title}, ${this.unit}`;

  amount = (value: number): string => withDecimals(value / this.divisor, this.decimals);

  gain = (gain: Gain): string =>
    withInterval(gain, (value) => withDecimals(value / this.divisor, this.decimals, true));
}
