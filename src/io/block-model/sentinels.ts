import type { Table } from "./table";
import { isBareValue, isGrade, isMoney, isQuantity } from "./vocabulary";

/** GSLIB's 1e21 and Datamine's 1e30, with either sign, lie beyond any real grade or amount of money. */
export const HUGE = 1e20;
/** SGeMS's code, in full and as it prints with six digits, and the lowest 32-bit integers. */
const CODES = [-9966699, -9966700, -2147483647, -2147483648];

/** The smallest single or double, 1.17549435e-38 or 2.2250738585e-308, rounded to any number of digits. */
function isTiny(value: number): boolean {
  const size = Math.abs(value);
  return size < 1.21e-38 && (size > 0.99e-38 || (size > 1.99e-308 && size < 2.31e-308));
}

/** -99, -999, -9999 and so on, with the decimals that some programs add. */
export function isSentinel(value: number): boolean {
  if (!(value <= -99)) return isTiny(value);
  const isNines = Math.floor(-value) % 100 === 99 && /^-9{2,}(\.(9+|25))?$/.test(String(value));
  return isNines || CODES.includes(value);
}

/** Turns into NaN the numbers that stand for a missing value. */
export function blankSentinels(table: Table, name: string, values: Float64Array[]): void {
  const { options, warn } = table.reading;
  const { missingValues } = options;
  const arrays = [...new Set(values)];
  const isMeasured = isQuantity(name);
  // No grade or tonnage is as low as -99, so there any such number is a code.
  const isMissing = (value: number): boolean =>
    missingValues
      ? missingValues.includes(value)
      : Math.abs(value) >= HUGE || isTiny(value) || (isMeasured && value <= -99);
  const sentinels = new Set<number>();
  let lowest = 0;
  for (const array of arrays)
    for (let block = 0; block < array.length; block++) {
      const value = array[block];
      if (isMissing(value)) array[block] = Number.NaN;
      else if (!(value < 0) || sentinels.has(value)) continue;
      else if (!missingValues && isSentinel(value)) sentinels.add(value);
      else if (value < lowest) lowest = value;
    }
  if (lowest < 0 && (isMeasured || (isGrade(name) && Number.isInteger(lowest))))
    warn(
      `${name} has negative values, down to ${lowest}. If they mean missing, list them in \`missingValues\`.`,
    );
  if (sentinels.size === 0 || isMoney(name)) return;
  // If the column has ordinary values below -99, then -99 may be a real value too.
  const mayBeMoney = lowest < Math.min(...sentinels) || (isBareValue(name) && table.header.kind !== "gslib");
  if (mayBeMoney && !isGrade(name)) {
    warn(
      `${name} may be money, so ${[...sentinels][0]} was kept as a value. If it means missing, list it in \`missingValues\`.`,
    );
    return;
  }
  for (const array of arrays)
    for (let block = 0; block < array.length; block++)
      if (array[block] <= -99 && sentinels.has(array[block])) array[block] = Number.NaN;
}
