import { isNumber, NumberReader } from "../numbers";
import { isMoney, isTypesRow } from "../vocabulary";

/** Vulcan's rows of descriptions, types and defaults have a label, or nothing, where a block has its position. */
export function isDefaultsRow(cells: string[], positions: number[], above: string[] = []): boolean {
  if (cells.some((cell) => /^#?\s*(var\w*\s+)?defaults?( values?)?\W*$/i.test(cell)))
    return !positions.every((column) => isNumber(cells[column] ?? "")) || cells[0].endsWith(":");
  return isTypesRow(above) && positions.every((column) => !cells[column]);
}

/**
 * By column, the default if it marks a block that was never estimated. A default that could be true, such as a density
 * of 2.7, a grade of 0 or the cost of waste, is a value.
 */
export function noDataAmong(defaults: string[], names: string[]): (string | undefined)[] {
  return defaults.map((cell, column) => {
    const value = new NumberReader().readSpelled(cell, 0);
    const isCode = /^-?9{3,}$|^-99$/.test(String(value)) || (value < 0 && !isMoney(names[column] ?? ""));
    return isCode ? String(value) : undefined;
  });
}
