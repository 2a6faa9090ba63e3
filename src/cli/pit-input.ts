/** Reads the blocks that `pit` works on from a list of values or a block model. */

import { InputError } from "../core/errors";
import type { Grid, Xyz } from "../core/plan/plan";
import { type BlockLayout, type BlockModel, centroidOf } from "../deposit/block-model";
import { flattestOf } from "../deposit/cone";
import { type Slope, slopePredecessors } from "../deposit/slope";
import { gridOfMesh } from "../io/block-model/dialects/ubc";
import { indicesInFile } from "../io/block-model/loaded";
import { doubtsAbout, useByNames } from "../io/block-model/sense";
import { readPitValues } from "../io/pit-values";
import type { PitFlags } from "./pit-flags";
import { type BlockValues, valuesOfModel, wholeValues } from "./pit-values";
import { readOptionsOf } from "./reader-flags";

/** The names of the columns that place a block, and each block's values in those columns. */
export interface Positions {
  axes: string[];
  positionOf(block: number): (string | number)[];
}

export interface ValuedBlocks extends BlockValues, Positions {
  layout: BlockLayout;
  slope: Slope;
  /** Blocks that may not be mined, and those that cannot be reached without mining them. */
  excluded?: Uint8Array;
}

/** Working out a slope's pattern takes time that grows with the fourth power of this. */
const MOST_BLOCKS_ACROSS = 100;
const SLOPE_FLAGS: Record<string, string> = { rockColumn: "--rock-column", column: "--slope-column" };

function checkedSlope(slope: Slope, { size, blockSize }: Omit<Grid, "origin">): Slope {
  const benches = Math.min(slope.benches, size[2] - 1);
  const flattest = Math.min(...("zone" in slope ? slope.angles : [slope.angle]).map(flattestOf));
  const run = (benches * blockSize[2]) / Math.tan((flattest * Math.PI) / 180);
  if (run / Math.min(blockSize[0], blockSize[1]) > MOST_BLOCKS_ACROSS)
    throw new InputError(
      `Over ${benches} benches this wall runs more than ${MOST_BLOCKS_ACROSS} blocks across. ` +
        "Check that --slope is in degrees and --block-size is right, or lower --benches.",
    );
  return { ...slope, benches };
}

const columnsNamedBy = (flags: PitFlags): string[] =>
  [
    flags.attribute,
    flags.revenue,
    flags.cost,
    flags.processingCost,
    flags.tonnes,
    flags.rockColumn,
    flags.slopeColumn,
  ].flatMap((name) => name ?? []);

export function readBlocks(file: string, flags: PitFlags): Promise<ValuedBlocks> {
  if ((flags.rockSlope === undefined) !== (flags.rockColumn === undefined))
    throw new InputError("Slopes by rock need both --rock-column NAME and --rock-slope CODE=DEGREES.");
  // A plain list of values has a faster reader, which takes only the grid and the block size.
  const isList =
    columnsNamedBy(flags).length === 0 &&
    flags.exclude === undefined &&
    Object.keys(readOptionsOf(flags)).every((name) => ["grid", "blockSize"].includes(name));
  return isList ? readList(file, flags) : readModel(file, flags);
}

function fullLayout(size: Xyz, blockSize: Xyz): BlockLayout {
  const [nx, ny, nz] = size;
  const [ix, iy, iz] = size.map(() => new Int32Array(nx * ny * nz));
  const row = Int32Array.from({ length: nx }, (_, x) => x);
  for (let index = 0; index < ny * nz; index++) {
    ix.set(row, index * nx);
    iy.fill(index % ny, index * nx, (index + 1) * nx);
    iz.fill(Math.floor(index / ny), index * nx, (index + 1) * nx);
  }
  return { grid: { size, blockSize, origin: [0, 0, 0] }, blockCount: ix.length, ix, iy, iz };
}

async function readList(file: string, flags: PitFlags): Promise<ValuedBlocks> {
  const { grid: size, blockSize = [1, 1, 1] } = flags;
  if (!size && (await gridOfMesh({ file, options: {}, warn: () => {} }))) return readModel(file, flags);
  if (!size)
    throw new InputError(
      "Give --grid NX,NY,NZ for a list of values, or --attribute NAME for a block model.",
      { file },
    );
  const slope = checkedSlope({ angle: flags.slope, benches: flags.benches }, { size, blockSize });
  const warnings: string[] = [];
  const isUbc = await gridOfMesh({
    file,
    options: { grid: size },
    warn: (warning) => warnings.push(warning),
  });
  const lists = isUbc ? undefined : await readPitValues(file, size);
  if (!lists) return readModel(file, flags);
  const layout = fullLayout(size, blockSize);
  const model = { ...layout, realizations: lists.length, attributes: { value: { values: lists } } };
  warnings.unshift(...doubtsAbout(model, { options: {}, grades: [], money: ["value"], weights: [] }));
  const { ix, iy, iz } = layout;
  return {
    ...wholeValues(lists),
    warnings,
    layout,
    slope,
    axes: ["ix", "iy", "iz"],
    positionOf: (block) => [ix[block], iy[block], iz[block]],
  };
}

async function wallsOf(
  model: BlockModel,
  flags: PitFlags,
  warn: (warning: string) => void,
): Promise<Pick<ValuedBlocks, "slope" | "excluded">> {
  const { slope: wall, benches, rockSlope: byRock, rockColumn, slopeColumn: column, exclude } = flags;
  const { TypicalColumns } = await import("../case/typical-columns.js");
  const { slopeOfBlocks } = await import("../case/block-slopes.js");
  const columns = new TypicalColumns(model, model.realizations);
  const settings = {
    ...(typeof wall === "number" ? { angle: wall } : { byAzimuth: wall }),
    benches,
    byRock,
    rockColumn,
    column,
  };
  const slope = checkedSlope(
    slopeOfBlocks(settings, columns, (setting) => SLOPE_FLAGS[setting] ?? "--slope", warn),
    model.grid,
  );
  if (exclude === undefined) return { slope };
  const excluded = (await import("../case/condition.js")).blocksWhere(columns, exclude, "--exclude");
  if (!excluded.includes(1)) warn("No block meets the condition of --exclude.");
  (await import("../case/ground.js")).markBlocksBelow(excluded, slopePredecessors(model, slope));
  return { slope, excluded };
}

async function readModel(file: string, flags: PitFlags): Promise<ValuedBlocks> {
  const { readWithRules } = await import("../io/block-model/read.js");
  const { missingUnderRock } = await import("../deposit/extent.js");
  const { attribute, revenue, cost, processingCost, tonnes, rockColumn } = flags;
  const options = readOptionsOf(flags);
  const isNamed = attribute !== undefined || revenue !== undefined;
  // The condition of --exclude may use any attribute, so with it all are read.
  const attributes =
    isNamed && flags.exclude === undefined ? [...new Set(columnsNamedBy(flags))] : options.attributes;
  const amounts = isNamed
    ? [attribute, revenue, cost, processingCost, tonnes]
    : [options.attributes ?? "value"];
  // -99 can be a real amount of money, so it does not mean missing here. Amounts add up when blocks are merged.
  const model = await readWithRules(
    file,
    { missingValues: [], ...options, attributes },
    { totals: amounts.flatMap((name) => name ?? []), codes: rockColumn === undefined ? [] : [rockColumn] },
    (blocks) => {
      const use = useByNames(blocks, options);
      const isOther = (name: string): boolean =>
        [tonnes, rockColumn, flags.slopeColumn].some((other) => other?.toLowerCase() === name.toLowerCase());
      const isValue = (name: string): boolean =>
        !blocks.attributes[name].labels &&
        !isOther(name) &&
        (!isNamed || amounts.some((other) => String(other).toLowerCase() === name.toLowerCase()));
      return doubtsAbout(blocks, {
        ...use,
        grades: [],
        money: Object.keys(blocks.understood.columns).filter(isValue),
      });
    },
  );
  const values = valuesOfModel(model, flags, file);
  // Only a plain list of values is assumed to be of cubes.
  if (model.needsBlockSize && isNamed)
    throw new InputError("The file does not give the block size. Add --block-size X,Y,Z.", { file });
  const warnings = [...model.warnings, ...values.warnings, ...missingUnderRock(model)];
  const { firstIndex, ix, iy, iz } = model;
  return {
    ...values,
    ...(await wallsOf(model, flags, (warning) => warnings.push(warning))),
    layout: model,
    axes: ["x", "y", "z"],
    positionOf: (block) => centroidOf(model, block),
    ...(firstIndex && {
      axes: ["ix", "iy", "iz"],
      positionOf: (block) => indicesInFile(model, [ix[block], iy[block], iz[block]]),
    }),
    warnings,
  };
}
