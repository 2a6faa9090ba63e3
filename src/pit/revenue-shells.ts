import type { PitFinder } from "./pit-finder";

/** From 0.1 to 1.5. */
export const USUAL_FACTORS = Array.from({ length: 29 }, (_, index) => (index + 2) / 20);

/**
 * Nested pits by revenue factor. A block's shell is the position, from 0, of the first of the rising factors whose
 * pit holds it, or the number of factors if none does.
 */
export function shellsByFactor(
  findPit: PitFinder,
  factors: number[],
  valuesAt: (factor: number) => Float64Array,
): Int16Array {
  let shell: Int16Array | undefined;
  // From the largest pit inward, since each need only be sought within the last.
  for (let index = factors.length - 1; index >= 0; index--) {
    const values = valuesAt(factors[index]).slice();
    shell ??= new Int16Array(values.length).fill(factors.length);
    for (let block = 0; block < values.length; block++)
      if (shell[block] > index + 1) values[block] = Number.NaN;
    const { inside } = findPit(values);
    for (let block = 0; block < values.length; block++) if (inside[block]) shell[block] = index;
  }
  return shell ?? new Int16Array(0);
}
