import { centroidOf, type Grid, type Xyz } from "../deposit/block-model";
import type { UniformSlope } from "../deposit/slope";
import { InputError } from "../errors";
import { indicesInFile } from "../io/block-model/loaded";
import { readPitValues } from "../io/pit-values";
import type { Closure } from "../pit/closure";
import { gridPitFinder, type PitFinder, pitFinder } from "../pit/pit-finder";
import { fixed, paragraphs, table } from "../report/text";
import { type ReaderFlags, readOptionsOf } from "./reader-flags";

export interface PitFlags extends ReaderFlags {
  slope: number;
  benches: number;
  attribute?: string;
  out?: string;
  json?: boolean;
}

interface ValuedBlocks {
  realizations: Float64Array[];
  findPit: PitFinder;
  /** The names of the columns that place a block, and a block's cells in them. */
  axes: string[];
  positionOf(block: number): Xyz;
  warnings: string[];
}

/** Working out a slope's pattern takes time that grows with the fourth power of this. */
const MOST_BLOCKS_ACROSS = 100;

export async function runPit(file: string, flags: PitFlags): Promise<void> {
  if (flags.out !== undefined) await (await import("./out-file.js")).prepareFile(flags.out, [file]);
  // A bare list has a faster reader of its own, which knows only the grid and the block size.
  const isList =
    flags.attribute === undefined &&
    Object.keys(readOptionsOf(flags)).every((name) => ["grid", "blockSize"].includes(name));
  const model = await (isList ? readList(file, flags) : readModel(file, flags));
  const { realizations, findPit, warnings } = model;
  const pits = realizations.map(findPit);
  const expected = pits.length > 1 ? findPit(meanOf(realizations)) : pits[0];
  if (flags.out !== undefined) await writeBlocks(flags.out, model, pits, expected);

  const report = { pits: pits.map(measure), expected: measure(expected), warnings };
  const row = (name: string, { value, blocks }: typeof report.expected): string[] => [
    name,
    fixed(value, 2),
    fixed(blocks, 0),
  ];
  const text = (): string =>
    paragraphs(
      table([
        ["Realization", "Value", "Blocks"],
        ...report.pits.map((pit, index) => row(String(index + 1), pit)),
        ...(pits.length > 1 ? [row("Expected values", report.expected)] : []),
      ]),
      warnings.map((warning) => `Warning: ${warning}`).join("\n"),
      flags.out && `Wrote ${flags.out}`,
    );
  process.stdout.write(`${flags.json ? JSON.stringify(report, null, 2) : text()}\n`);
}

function measure({ value, inside }: Closure): { value: number; blocks: number } {
  let blocks = 0;
  for (let block = 0; block < inside.length; block++) blocks += inside[block];
  return { value, blocks };
}

function meanOf(realizations: Float64Array[]): Float64Array {
  const total = new Float64Array(realizations[0].length);
  for (const values of realizations)
    for (let block = 0; block < total.length; block++) total[block] += values[block];
  return total.map((value) => value / realizations.length);
}

function slopeOf(flags: PitFlags, { size, blockSize }: Omit<Grid, "origin">): UniformSlope {
  const benches = Math.min(flags.benches, size[2] - 1);
  const run = (benches * blockSize[2]) / Math.tan((flags.slope * Math.PI) / 180);
  if (run / Math.min(blockSize[0], blockSize[1]) > MOST_BLOCKS_ACROSS)
    throw new InputError(
      `Over ${benches} benches this wall runs more than ${MOST_BLOCKS_ACROSS} blocks across. ` +
        "Check that --slope is in degrees and --block-size is right, or lower --benches.",
    );
  return { angle: flags.slope, benches };
}

async function readList(file: string, flags: PitFlags): Promise<ValuedBlocks> {
  const { grid: size, blockSize = [1, 1, 1] } = flags;
  if (!size)
    throw new InputError(
      "Give --grid NX,NY,NZ for a list of values, or --attribute NAME for a block model.",
      { file },
    );
  const slope = slopeOf(flags, { size, blockSize });
  const [nx, ny] = size;
  return {
    realizations: await readPitValues(file, size),
    findPit: gridPitFinder({ size, blockSize }, slope),
    axes: ["ix", "iy", "iz"],
    positionOf: (block) => [block % nx, Math.floor(block / nx) % ny, Math.floor(block / (nx * ny))],
    warnings: [],
  };
}

async function readModel(file: string, flags: PitFlags): Promise<ValuedBlocks> {
  const { readWithRules } = await import("../io/block-model/read.js");
  const { attribute } = flags;
  const options = readOptionsOf(flags);
  // In money, -99 is a value like any other. The value of a merged block is that of its parts together.
  const model = await readWithRules(
    file,
    { missingValues: [], ...options, attributes: attribute === undefined ? options.attributes : [attribute] },
    { totals: [attribute ?? options.attributes ?? "value"].flat() },
  );
  const names = Object.keys(model.understood.columns);
  const name =
    attribute === undefined && names.length === 1
      ? names[0]
      : names.find((other) => other.toLowerCase() === attribute?.toLowerCase());
  if (name === undefined)
    throw new InputError(
      `Name the attribute that holds a block's value with --attribute: ${names.join(", ")}.`,
      { file },
    );
  const { values, labels } = model.attributes[name];
  if (labels)
    throw new InputError(`${name} holds text. Name the attribute that holds a block's value.`, { file });
  // A bare list is of cubes unless told otherwise.
  if (model.needsBlockSize && attribute !== undefined)
    throw new InputError("The file does not give the block size. Add --block-size X,Y,Z.", { file });
  const hasGaps = values.some((realization) => realization.some(Number.isNaN));
  const { firstIndex, ix, iy, iz } = model;
  return {
    realizations: hasGaps ? values.map((realization) => realization.map((value) => value || 0)) : values,
    findPit: pitFinder(model, slopeOf(flags, model.grid)),
    axes: ["x", "y", "z"],
    positionOf: (block) => centroidOf(model, block),
    ...(firstIndex && {
      axes: ["ix", "iy", "iz"],
      positionOf: (block) => indicesInFile(model, [ix[block], iy[block], iz[block]]),
    }),
    warnings: [...model.warnings, ...(hasGaps ? ["Blocks with no value count as worth nothing."] : [])],
  };
}

async function writeBlocks(
  file: string,
  model: ValuedBlocks,
  pits: Closure[],
  expected: Closure,
): Promise<void> {
  function* lines(): Generator<string> {
    let text = `${[...model.axes, "probability", "expected", ...pits.map((_, index) => `pit_${index + 1}`)]}\n`;
    for (let block = 0; block < expected.inside.length; block++) {
      const flags = pits.map(({ inside }) => inside[block]);
      const count = flags.reduce((sum, flag) => sum + flag);
      if (count === 0 && !expected.inside[block]) continue;
      text += `${model.positionOf(block)},${count / pits.length},${expected.inside[block]},${flags}\n`;
      if (text.length < 1e6) continue;
      yield text;
      text = "";
    }
    yield text;
  }
  await (await import("../io/write.js")).writeAtomically(file, lines());
}
