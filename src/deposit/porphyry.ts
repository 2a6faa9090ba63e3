/** Simulates a synthetic copper-gold porphyry, for cases that come without a block model. */

import { z } from "zod";
import { InputError } from "../core/errors";
import { pow } from "../core/math/pow";
import { Random } from "../core/math/random";
import type { Grid, Xyz } from "../core/plan/plan";
import { LIMITS } from "../support/limits";
import type { BlockModel } from "./block-model";
import { GaussianField, type Structure } from "./gaussian-field";

const count = z.int().positive();
const metres = z.number().positive();
const amount = z.number().nonnegative();

export const porphyrySchema = z
  .strictObject({
    seed: z.int().default(1),
    realizations: count.max(LIMITS.realizations),
    grid: z.tuple([count, count, count]).describe("Blocks along x, y and z"),
    blockSize: z.tuple([metres, metres, metres]),
    density: z.number().positive().describe("t/m3"),
    drilling: z
      .strictObject({ spacing: metres, depth: metres })
      .describe("Vertical holes on a square pattern, m"),
    zones: z
      .array(
        z.strictObject({ radius: metres, top: z.number(), bottom: metres, copper: amount, gold: amount }),
      )
      .min(1)
      .describe(
        "Soft-edged cylinders on the model's axis (depths in m) whose copper (%) and gold (g/t) add up",
      ),
    variability: amount
      .max(3)
      .describe("Standard deviation of the logarithm of grade about the zones' trend"),
    structures: z
      .array(z.strictObject({ sill: z.number().positive(), range: z.tuple([metres, metres, metres]) }))
      .min(1)
      .describe("Gaussian covariance terms of grade: share of the variance, and practical range in m"),
    contacts: z
      .strictObject({ oxide: amount, transition: amount, deviation: amount })
      .describe("Mean depths of the base of the oxide and of the transition, and their deviation, m"),
  })
  .describe("A synthetic copper-gold porphyry with the columns CU, AU, HARDNESS, DENSITY and ROCK");

export type Porphyry = z.output<typeof porphyrySchema>;

const ROCKS = ["oxide", "sulphide", "transition"];
const GOLD_COPPER_CORRELATION = 0.7;
/** Bond work index, kWh/t. */
const HARDNESS = { mean: 14, variability: 0.12 };
/** Zones fade out over about this many metres of depth. */
const FADE = 12;
/** A zone's grade halves at its radius. The higher this power of the distance, the sharper that edge. */
const EDGE_POWER = 8;
/** CU, AU, HARDNESS and ROCK. */
const SIMULATED_COLUMNS = 4;
/** Kriging time grows with the cube of the samples, so holes are sampled more sparsely to keep near this many. */
const MOST_SAMPLES = 600;

/** The cells of the top bench in which holes are collared. */
export function drillCollars({ grid, blockSize, drilling }: Porphyry): [number, number][] {
  const [xs, ys] = [0, 1].map((axis) => {
    const step = Math.max(1, Math.round(drilling.spacing / blockSize[axis]));
    const first = Math.floor(((grid[axis] - 1) % step) / 2);
    return Array.from({ length: Math.ceil((grid[axis] - first) / step) }, (_, hole) => first + hole * step);
  });
  return ys.flatMap((y) => xs.map((x): [number, number] => [x, y]));
}

function drillSamples(porphyry: Porphyry): Xyz[] {
  const collars = drillCollars(porphyry);
  if (collars.length > MOST_SAMPLES)
    throw new InputError(
      `${collars.length} drill holes are over the limit of ${MOST_SAMPLES}. Widen the spacing.`,
    );
  const benches = Math.min(porphyry.grid[2], Math.ceil(porphyry.drilling.depth / porphyry.blockSize[2]));
  const step = Math.max(2, Math.ceil((collars.length * benches) / MOST_SAMPLES));
  return collars.flatMap(([x, y]) =>
    Array.from({ length: Math.ceil(benches / step) }, (_, i): Xyz => [x, y, porphyry.grid[2] - 1 - i * step]),
  );
}

/** A list whose items are worked out when they are asked for. */
function onDemand<Item>(length: number, itemAt: (index: number) => Item): Item[] {
  const items: Item[] = [];
  for (let index = 0; index < length; index++)
    Object.defineProperty(items, index, { enumerable: true, get: () => itemAt(index) });
  return items;
}

/** Past this many blocks times realizations, a deposit keeps only the realizations that a search reads. */
const MOST_KEPT = 15_000_000;

/**
 * Draws one hidden orebody, drills it, and simulates realizations that all agree with the holes. Each is simulated
 * when it is first read. In a large deposit those after the first `training` are simulated again each time.
 */
export function simulatePorphyry(porphyry: Porphyry, training = porphyry.realizations): BlockModel {
  const { blockSize, contacts, realizations, variability, zones } = porphyry;
  const [nx, ny, nz] = porphyry.grid;
  const blockCount = nx * ny * nz;
  if (blockCount > LIMITS.blocks || SIMULATED_COLUMNS * blockCount * realizations > LIMITS.values)
    throw new InputError(
      `${blockCount} blocks in ${realizations} realizations are too many. Use a smaller grid.`,
    );
  if (porphyry.structures.some(({ range }) => range.some((length, axis) => length < 2 * blockSize[axis])))
    throw new InputError("A range is shorter than two blocks, which the grid cannot show. Lengthen it.");
  const grid: Grid = { size: porphyry.grid, blockSize, origin: blockSize.map((size) => size / 2) as Xyz };
  const ix = new Int32Array(blockCount).map((_, cell) => cell % nx);
  const iy = new Int32Array(blockCount).map((_, cell) => Math.floor(cell / nx) % ny);
  const iz = new Int32Array(blockCount).map((_, cell) => Math.floor(cell / (nx * ny)));
  const depthOf = (cell: number): number => (nz - iz[cell] - 0.5) * blockSize[2];
  const [copperTrend, goldTrend] = (["copper", "gold"] as const).map((metal) =>
    new Float64Array(blockCount).map((_, cell) => {
      const radius = Math.hypot(
        (ix[cell] - (nx - 1) / 2) * blockSize[0],
        (iy[cell] - (ny - 1) / 2) * blockSize[1],
      );
      return zones.reduce((grade, zone) => {
        const outside = Math.max(zone.top - depthOf(cell), depthOf(cell) - zone.bottom);
        return (
          grade + zone[metal] / (1 + pow(radius / zone.radius, EDGE_POWER)) / (1 + Math.exp(outside / FADE))
        );
      }, 0);
    }),
  );

  const random = new Random(porphyry.seed).derive("porphyry");
  const conditioned = (name: string, field: GaussianField): ((realization: number) => Float64Array) => {
    const assays = field.drill(random.derive(`${name}/truth`));
    return (realization) => field.simulate(assays, random.derive(`${name}/${realization}`));
  };
  const sills = porphyry.structures.reduce((sum, { sill }) => sum + sill, 0);
  const structures = porphyry.structures.map(({ sill, range }): Structure => ({ sill: sill / sills, range }));
  const volumeField = new GaussianField(grid, structures, drillSamples(porphyry));
  const collars = drillCollars(porphyry).map(([x, y]): Xyz => [x, y, 0]);
  const surfaceField = new GaussianField({ ...grid, size: [nx, ny, 1] }, structures, collars);
  const [copperField, goldField, hardnessField] = ["copper", "gold", "hardness"].map((n) =>
    conditioned(n, volumeField),
  );
  const [oxideField, transitionField] = ["oxide", "transition"].map((name) =>
    conditioned(name, surfaceField),
  );

  const lognormal = (score: number, spread: number): number =>
    Math.exp(spread * score - (spread * spread) / 2);
  const independentWeight = Math.sqrt(1 - pow(GOLD_COPPER_CORRELATION, 2));
  const simulateGrades = (realization: number): Float64Array[] => {
    const [copper, gold, hardness] = [copperField, goldField, hardnessField].map((field) =>
      field(realization),
    );
    for (let cell = 0; cell < blockCount; cell++) {
      const goldScore = GOLD_COPPER_CORRELATION * copper[cell] + independentWeight * gold[cell];
      gold[cell] = goldTrend[cell] * lognormal(goldScore, variability);
      copper[cell] = copperTrend[cell] * lognormal(copper[cell], variability);
      hardness[cell] = HARDNESS.mean * lognormal(hardness[cell], HARDNESS.variability);
    }
    return [copper, gold, hardness];
  };
  const grades = new Map<number, Float64Array[]>();
  const gradesIn = (realization: number): Float64Array[] => {
    const known = grades.get(realization);
    if (known) return known;
    if (blockCount * realizations > MOST_KEPT)
      for (const other of grades.keys()) if (other >= training) grades.delete(other);
    const simulated = simulateGrades(realization);
    grades.set(realization, simulated);
    return simulated;
  };
  const surfaces: Float64Array[][] = [];
  // Only the two contact surfaces are kept, since the rock codes follow quickly from them.
  const rockIn = (realization: number): Float64Array => {
    surfaces[realization] ??= [oxideField(realization), transitionField(realization)];
    const [oxide, transition] = surfaces[realization];
    const [oxidised, weathered, fresh] = ["oxide", "transition", "sulphide"].map((name) =>
      ROCKS.indexOf(name),
    );
    const code = new Float64Array(blockCount);
    for (let cell = 0; cell < blockCount; cell++) {
      const depth = depthOf(cell);
      const column = cell % (nx * ny);
      if (depth < contacts.oxide + contacts.deviation * oxide[column]) code[cell] = oxidised;
      else
        code[cell] =
          depth < contacts.transition + contacts.deviation * transition[column] ? weathered : fresh;
    }
    return code;
  };
  const [CU, AU, hardness] = [0, 1, 2].map((column) => ({
    values: onDemand(realizations, (realization) => gradesIn(realization)[column]),
    isComplete: true,
  }));
  const attributes = {
    CU,
    AU,
    HARDNESS: hardness,
    DENSITY: { values: [new Float64Array(blockCount).fill(porphyry.density)] },
    ROCK: { values: onDemand(realizations, rockIn), labels: ROCKS },
  };
  return { grid, blockCount, ix, iy, iz, realizations, attributes };
}
