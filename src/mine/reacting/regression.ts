/** Least squares on piecewise-linear functions, which follow the kink of an option's value where polynomials swing. */

const MOST_KNOTS = 10;
/** A knot for every so many different values. Where values repeat, as in a lattice, each can be a knot. */
const VALUES_PER_KNOT = 8;
/** Added to the diagonal, since the functions of each signal add up to the same constant. */
const RIDGE = 1e-9;

/** Whether some values are a few levels, each of which comes up again and again. */
export function isLattice(values: number[]): boolean {
  const { size } = new Set(values);
  return size <= MOST_KNOTS && 2 * size <= values.length;
}

function knotsOf(values: number[]): number[] {
  const levels = [...new Set(values)].sort((a, b) => a - b);
  if (isLattice(values)) return levels;
  const count = Math.min(levels.length, MOST_KNOTS, Math.max(2, Math.floor(levels.length / VALUES_PER_KNOT)));
  return Array.from(
    { length: count },
    (_, knot) => levels[Math.round((knot * (levels.length - 1)) / Math.max(1, count - 1))],
  );
}

/** Each future lies between the knot `lower` and the next, with the weight `upper` on the next. */
interface Placed {
  lower: Int32Array;
  upper: Float64Array;
}

/** Inverts a symmetric, positive definite matrix in place, by Gauss-Jordan elimination. */
function invert(matrix: Float64Array[]): Float64Array[] {
  for (const [pivot, row] of matrix.entries()) {
    const scale = 1 / row[pivot];
    row[pivot] = 1;
    for (let column = 0; column < row.length; column++) row[column] *= scale;
    for (const other of matrix) {
      if (other === row) continue;
      const factor = other[pivot];
      other[pivot] = 0;
      for (let column = 0; column < row.length; column++) other[column] -= factor * row[column];
    }
  }
  return matrix;
}

/** Regresses any number of targets on the same signals, as a sum of one function of each. Lists are by future. */
export class Regression {
  private readonly placed: Placed[];
  private readonly inverse: Float64Array[];

  /** Only the futures in `fitted` count. Without a signal the result is their mean. */
  constructor(
    signals: Float64Array[],
    private readonly fitted: number[],
    private readonly futures: number,
  ) {
    let size = 0;
    this.placed = (signals.length > 0 ? signals : [new Float64Array(futures)]).map((values) => {
      const knots = knotsOf(fitted.map((future) => values[future]));
      const [lower, upper] = [new Int32Array(futures), new Float64Array(futures)];
      for (let future = 0; future < futures; future++) {
        let knot = 0;
        while (knot + 2 < knots.length && knots[knot + 1] <= values[future]) knot++;
        lower[future] = size + knot;
        upper[future] = (values[future] - knots[knot]) / (knots[knot + 1] - knots[knot]) || 0;
      }
      size += Math.max(2, knots.length);
      return { lower, upper };
    });
    const products = Array.from({ length: size }, (_, row) => new Float64Array(size).with(row, RIDGE));
    for (const a of this.placed)
      for (const b of this.placed)
        for (const future of fitted) {
          const [row, column, u, v] = [a.lower[future], b.lower[future], a.upper[future], b.upper[future]];
          products[row][column] += (1 - u) * (1 - v);
          products[row][column + 1] += (1 - u) * v;
          products[row + 1][column] += u * (1 - v);
          products[row + 1][column + 1] += u * v;
        }
    this.inverse = invert(products);
  }

  /** The coefficients for a target. */
  fit(target: Float64Array): Float64Array {
    const { fitted, inverse } = this;
    const totals = new Float64Array(inverse.length);
    for (const { lower, upper } of this.placed)
      for (let index = 0; index < fitted.length; index++) {
        const future = fitted[index];
        const share = upper[future] * target[future];
        totals[lower[future]] += target[future] - share;
        totals[lower[future] + 1] += share;
      }
    return totals.map((_, row) =>
      inverse[row].reduce((total, entry, column) => total + entry * totals[column], 0),
    );
  }

  predict(coefficients: Float64Array): Float64Array {
    const predicted = new Float64Array(this.futures);
    for (const { lower, upper } of this.placed)
      for (let future = 0; future < predicted.length; future++) {
        const low = coefficients[lower[future]];
        predicted[future] += low + upper[future] * (coefficients[lower[future] + 1] - low);
      }
    return predicted;
  }
}
