import type { PitFinder } from "./pit-finder";

/** The default revenue factors: from 0.1 to 1.5, in steps of 0.05. */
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
  // Pits are nested, so the factors are bisected, and each pit is sought only among the blocks between the nearest
  // smaller and larger pits already found. Those are the blocks whose shell is still `end`.
  const bisect = (first: number, end: number, index = (first + end) >> 1): void => {
    if (first >= end) return;
    const values = valuesAt(factors[index]).slice();
    shell ??= new Int16Array(values.length).fill(factors.length);
    for (let block = 0; block < values.length; block++) if (shell[block] !== end) values[block] = Number.NaN;
    const { inside } = findPit(values);
    for (let block = 0; block < values.length; block++) if (inside[block]) shell[block] = index;
    bisect(first, index);
    bisect(index + 1, end);
  };
  bisect(0, factors.length, factors.length - 1);
  return shell ?? new Int16Array(0);
}
