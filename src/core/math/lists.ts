export const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
export const mean = (values: number[]): number => sum(values) / values.length;

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let total = 0;
  for (let index = 0; index < b.length; index++) total += a[index] * b[index];
  return total;
}

/** Adds `factor` times `amounts` to `total`, and returns it. */
export function addTo(total: Float64Array, amounts: ArrayLike<number>, factor = 1): Float64Array {
  for (let index = 0; index < amounts.length; index++) total[index] += factor * amounts[index];
  return total;
}

/** The item with the highest score; the first if several tie. */
export function bestOf<Item>(items: readonly Item[], score: (item: Item) => number): Item {
  const scores = items.map(score);
  return items[Math.max(0, scores.indexOf(Math.max(...scores)))];
}
