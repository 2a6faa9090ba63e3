/** Rock that weighs what no rock does, air that is taken for rock, and ground that is upside down. */
import type { BlockLayout } from "../../../deposit/block-model";
import { columnEnds } from "../../../deposit/extent";
import { ROCK_DENSITY } from "../merging/kinds";
import { isVolume } from "../vocabulary";
import { counted } from "../wording";
import { figure, type Model, sampleOf, type Use } from "./use";

/** Nothing is denser, in tonnes per cubic metre. */
const DENSEST = 23;
/** Other units for a density, and the range that rock has in each. */
const DENSITY_UNITS = [
  { unit: "kg/m3", from: 800, to: 8000, cure: "divide it by 1000" },
  { unit: "lb/ft3", from: 60, to: 400, cure: "multiply it by 0.016018" },
  { unit: "kN/m3", from: 18, to: 50, cure: "divide it by 9.807" },
  { unit: "ft3 per short ton", from: 8, to: 18, cure: "divide 32.037 by it" },
  { unit: "short tons per ft3", from: 0.03, to: 0.2, cure: "multiply it by 32.037" },
];

export function impossibleDensity(model: Model, { weights }: Use): string[] {
  const [width, length, height] = model.grid.blockSize;
  const volumes = Object.entries(model.attributes).find(
    ([name, { labels }]) => isVolume(name) && !labels,
  )?.[1].values[0];
  return weights.flatMap(({ name, values, isDensity, isFormula }) => {
    const isStated = !isFormula && model.units?.get(name)?.some((text) => /kg|lb|ft|kn|kt/i.test(text));
    if (isStated || (!isDensity && model.needsBlockSize)) return [];
    const densities = isDensity
      ? values
      : values.map((tonnes, block) => tonnes / (volumes?.[block] ?? width * length * height));
    const sample = sampleOf(densities)
      .filter((value) => value > 0 && Number.isFinite(value))
      .sort();
    const typical = sample[sample.length >> 1];
    const subject = isFormula ? `By \`tonnes\` (${name})` : `By ${name}`;
    // Blocks that are partly air are light, and a column of tonnes may be of the ore alone.
    if (
      typical > ROCK_DENSITY.most ||
      ((isDensity || isFormula) && sample[sample.length - 1] < ROCK_DENSITY.least)
    ) {
      const likely = DENSITY_UNITS.find(({ from, to }) => typical >= from && typical <= to);
      const cure = likely
        ? `If the density is in ${likely.unit}, ${likely.cure} in the case's \`tonnes\`.`
        : "Check the unit of weight.";
      return `${subject}, a cubic metre weighs about ${figure(typical)} t, which is no rock's density. ${cure}${isDensity ? "" : " Check the block size, too."}`;
    }
    let [count, most] = [0, 0];
    for (let block = 0; block < densities.length; block++)
      if (densities[block] > DENSEST && Number.isFinite(densities[block]))
        [count, most] = [count + 1, Math.max(most, densities[block])];
    return count > 0
      ? `${subject}, the density of ${counted(count, "block")} is impossible, at up to ${figure(most)} t/m3. Look for a mistyped number or a second unit.`
      : [];
  });
}

/** Blocks without a value are taken for air if this share of them has nothing else above. */
const LEAST_OPEN_SHARE = 0.8;

/** How many of the blank blocks lie over the ground, if nearly all do. A column that is all blank says nothing. */
export function countAboveGround(
  { grid, blockCount, ix, iy, iz }: BlockLayout,
  isBlank: (block: number) => boolean,
): number {
  const ground = new Int32Array(grid.size[0] * grid.size[1]).fill(-1);
  const blanks: number[] = [];
  for (let block = 0; block < blockCount; block++)
    if (isBlank(block)) blanks.push(block);
    else ground[ix[block] + grid.size[0] * iy[block]] = iz[block];
  const groundOf = (block: number): number => ground[ix[block] + grid.size[0] * iy[block]];
  const telling = blanks.filter((block) => groundOf(block) >= 0);
  const above = telling.filter((block) => iz[block] > groundOf(block)).length;
  return above > 1 && above >= LEAST_OPEN_SHARE * telling.length && 2 * telling.length >= blanks.length
    ? above
    : 0;
}

export function airWithWeight(model: Model, { grades, weights, isAirKnown }: Use): string[] {
  const arrays = grades.flatMap(({ name }) => model.attributes[name].values);
  if (isAirKnown || arrays.length === 0 || !arrays[0].includes(Number.NaN)) return [];
  const count = countAboveGround(model, (block) => arrays.every((array) => Number.isNaN(array[block])));
  const hasWeight = (block: number): boolean => weights.every(({ values }) => values[block] > 0);
  if (count === 0 || !arrays[0].some((grade, block) => Number.isNaN(grade) && hasWeight(block))) return [];
  return [
    `${counted(count, "block")} with no grade have no rock above them, and may be air. A case weighs and digs them as rock. ` +
      `If they are air, set the mine's "missing" to "air".`,
  ];
}

/** A model is cut off level at its base, and follows the ground at its top. One that is the other way up may count depths. */
export function upsideDown(model: Model, { options }: Use): string[] {
  const { grid, blockCount } = model;
  const [nx, ny, nz] = grid.size;
  const startsAtZero = grid.origin[2] >= 0 && grid.origin[2] <= 2 * grid.blockSize[2];
  if (blockCount === nx * ny * nz || nz < 3 || !startsAtZero || options.zDown !== undefined) return [];
  const { lowest, highest } = columnEnds(model);
  const isSolid = lowest.reduce((count, bench) => count + nz - bench, 0) === blockCount;
  const isUneven = lowest.filter((bench) => bench > 0).length >= lowest.length / 3;
  return isSolid && isUneven && highest.every((bench) => bench === nz - 1)
    ? [
        "The model is level on top and uneven below, so it may be upside down. If its z is a depth, give `zDown` (--z-down).",
      ]
    : [];
}
