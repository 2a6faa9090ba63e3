import { pow } from "../core/math/pow";
import type { Random } from "../core/math/random";
import type { Grid, Xyz } from "../core/plan/plan";

/** One term of a Gaussian covariance: its share of the variance, and its practical range in metres. */
export interface Structure {
  sill: number;
  range: Xyz;
}

/**
 * White noise is drawn at points called knots, this many kernel widths apart, so that neighbouring kernels overlap.
 */
const KNOT_SPACING = 1.25;
/** The knots beyond each end of an axis, so that cells at the edge have some on both sides. */
const OUTER_KNOTS = 2;
/** In kernel widths. Beyond it a weight is about 0.2% of the peak or less, and is dropped. */
const KERNEL_REACH = 3.5;

/** For each cell along an axis, the weights that smooth white noise on coarser knots into unit variance. */
function smoothingWeights(cells: number, cellSize: number, range: number): Float64Array[] {
  // Smoothing with this width gives the covariance exp(-3 h^2 / range^2), which defines the practical range.
  const width = range / Math.sqrt(12);
  const spacing = KNOT_SPACING * width;
  const knots = Math.ceil(((cells - 1) * cellSize) / spacing) + 1 + 2 * OUTER_KNOTS;
  return Array.from({ length: cells }, (_, cell) => {
    const weights = Array.from({ length: knots }, (_, knot) => {
      const distance = (cell * cellSize - (knot - OUTER_KNOTS) * spacing) / width;
      return Math.abs(distance) < KERNEL_REACH ? Math.exp(-0.5 * distance * distance) : 0;
    });
    const norm = Math.hypot(...weights);
    return Float64Array.from(weights, (weight) => weight / norm);
  });
}

/** Multiplies the slowest axis of `values` by `weights`, and makes it the fastest. Three calls smooth a cube. */
function smoothAxis(values: Float64Array, weights: Float64Array[]): Float64Array {
  const rest = values.length / weights[0].length;
  const smoothed = new Float64Array(rest * weights.length);
  const first = Int32Array.from(weights, (row) => row.findIndex((weight) => weight > 0));
  const last = Int32Array.from(weights, (row) => row.findLastIndex((weight) => weight > 0));
  const flat = Float64Array.from(weights.flatMap((row) => [...row]));
  const line = new Float64Array(weights[0].length);
  for (let i = 0, out = 0; i < rest; i++) {
    for (let knot = 0; knot < line.length; knot++) line[knot] = values[knot * rest + i];
    for (let cell = 0, row = 0; cell < first.length; cell++, row += line.length) {
      let sum = 0;
      for (let knot = first[cell], end = last[cell]; knot <= end; knot++)
        sum += flat[row + knot] * line[knot];
      smoothed[out++] = sum;
    }
  }
  return smoothed;
}

const dot = (a: Float64Array, b: Float64Array, length = a.length): number => {
  let sum = 0;
  for (let i = 0; i < length; i++) sum += a[i] * b[i];
  return sum;
};

/** Factors a covariance matrix by Cholesky, and returns a function that solves systems in it. */
function solverFor(
  size: number,
  entry: (row: number, column: number) => number,
): (b: number[]) => Float64Array {
  const lower = Array.from({ length: size }, () => new Float64Array(size));
  for (let row = 0; row < size; row++)
    for (let column = 0; column <= row; column++) {
      const rest = entry(row, column) - dot(lower[row], lower[column], column);
      lower[row][column] = row === column ? Math.sqrt(rest) : rest / lower[column][column];
    }
  return (b) => {
    const x = Float64Array.from(b);
    for (let row = 0; row < size; row++) x[row] = (x[row] - dot(lower[row], x, row)) / lower[row][row];
    for (let row = size - 1; row >= 0; row--) {
      x[row] /= lower[row][row];
      const [entries, solved] = [lower[row], x[row]];
      for (let column = 0; column < row; column++) x[column] -= entries[column] * solved;
    }
    return x;
  };
}

/** The variance of an assay's error. It keeps the kriging system well conditioned. */
const ASSAY_VARIANCE = 1e-4;

/**
 * A standard Gaussian random field on a grid, made by smoothing white noise. A conditional realization is an
 * unconditional one plus the kriged difference between the assays and its own values at the sampled cells.
 */
export class GaussianField {
  private readonly terms: { scale: number; weights: Float64Array[][] }[];
  /** For each term and sample, the knots that reach it and their weights. */
  private readonly reach: { knots: Int32Array; weights: Float64Array }[][];
  private readonly krige: (residuals: number[]) => Float64Array;

  constructor(grid: Grid, structures: Structure[], samples: Xyz[]) {
    this.terms = structures.map(({ sill, range }) => ({
      scale: Math.sqrt(sill),
      weights: grid.size.map((cells, axis) => smoothingWeights(cells, grid.blockSize[axis], range[axis])),
    }));
    this.reach = this.terms.map(({ scale, weights }) =>
      samples.map((cell) => {
        const [alongX, alongY, alongZ] = cell.map((index, axis) => weights[axis][index]);
        const reach = { knots: [] as number[], weights: [] as number[] };
        let knot = 0;
        for (const z of alongZ)
          for (const y of alongY)
            for (const x of alongX) {
              if (x * y * z > 0) {
                reach.knots.push(knot);
                reach.weights.push(scale * x * y * z);
              }
              knot++;
            }
        return { knots: Int32Array.from(reach.knots), weights: Float64Array.from(reach.weights) };
      }),
    );
    this.krige = solverFor(samples.length, (i, j) => {
      let covariance = i === j ? ASSAY_VARIANCE : 0;
      for (const { scale, weights } of this.terms)
        covariance += weights.reduce(
          (c, w, axis) => c * dot(w[samples[i][axis]], w[samples[j][axis]]),
          pow(scale, 2),
        );
      return covariance;
    });
  }

  /** The values at the sampled cells of one unconditional realization: what drilling it would show. */
  drill(random: Random): number[] {
    return this.atSamples(this.whiteNoise(random));
  }

  /** A realization that honours the assays, with x fastest, then y, then z. */
  simulate(assays: number[], random: Random): Float64Array {
    const noise = this.whiteNoise(random);
    const correction = this.krige(this.atSamples(noise).map((value, sample) => assays[sample] - value));
    const fields = this.terms.map(({ weights }, term) => {
      this.reach[term].forEach(({ knots, weights: shares }, sample) => {
        const [termNoise, added] = [noise[term], correction[sample]];
        for (let i = 0; i < knots.length; i++) termNoise[knots[i]] += added * shares[i];
      });
      return weights.reduceRight(smoothAxis, noise[term]);
    });
    const [sum] = fields;
    fields.forEach((field, term) => {
      const { scale } = this.terms[term];
      for (let cell = 0; cell < sum.length; cell++)
        sum[cell] = (term > 0 ? sum[cell] : 0) + scale * field[cell];
    });
    return sum;
  }

  private whiteNoise(random: Random): Float64Array[] {
    return this.terms.map(({ weights }) => {
      const knots = weights.reduce((count, axis) => count * axis[0].length, 1);
      const noise = new Float64Array(knots);
      for (let knot = 0; knot < knots; knot++) noise[knot] = random.normal();
      return noise;
    });
  }

  private atSamples(noise: Float64Array[]): number[] {
    return this.reach[0].map((_, sample) => {
      let value = 0;
      for (let term = 0; term < noise.length; term++) {
        const [{ knots, weights }, termNoise] = [this.reach[term][sample], noise[term]];
        for (let i = 0; i < knots.length; i++) value += weights[i] * termNoise[knots[i]];
      }
      return value;
    });
  }
}
