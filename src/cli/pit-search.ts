/** Finds the pits of a file of blocks, or of a case. */

import { InputError } from "../core/errors";
import { centroidOf } from "../deposit/block-model";
import { edgesTouched } from "../deposit/extent";
import type { Closure } from "../engine/pit/closure";
import { pitByPit } from "../engine/pit/pit-by-pit";
import { clearOf, pitFinder } from "../engine/pit/pit-finder";
import { shellsByFactor, USUAL_FACTORS } from "../engine/pit/revenue-shells";
import type { NestedPits } from "../studies/nested-pits";
import type { PitFlags } from "./pit-flags";
import { type Positions, readBlocks } from "./pit-input";
import type { BlockValues } from "./pit-values";

export interface FoundPits extends Positions {
  pits: Closure[];
  expected: Closure;
  nested?: Omit<NestedPits, "warnings"> & Pick<BlockValues, "scaled">;
  warnings: string[];
}

/** The flags that apply to a case, whose file gives every other setting. */
const CASE_FLAGS = ["--shells", "--chart", "--out", "--json"];

const factorsOf = ({ shells, chart }: PitFlags): number[] | undefined =>
  Array.isArray(shells) ? shells : shells || chart !== undefined ? USUAL_FACTORS : undefined;

/** Each block's mean over the items. Their values are made one item at a time, to save memory. */
function meanOver<Item>(items: Item[], valuesOf: (item: Item) => Float64Array): Float64Array {
  const total = valuesOf(items[0]).slice();
  for (const item of items.slice(1)) {
    const values = valuesOf(item);
    for (let block = 0; block < total.length; block++) total[block] += values[block];
  }
  return items.length === 1 ? total : total.map((value) => value / items.length);
}

export async function pitsOfFile(file: string, flags: PitFlags): Promise<FoundPits> {
  const blocks = await readBlocks(file, flags);
  const { layout, realizations, scaled, tonnes, warnings } = blocks;
  const findPit = clearOf(blocks.excluded, pitFinder(layout, blocks.slope));
  const meanAt = (factor: number): Float64Array => meanOver(realizations, (valuesAt) => valuesAt(factor));
  const pits = realizations.map((valuesAt) => findPit(valuesAt(1)));
  const value = meanAt(1);
  const expected = pits.length > 1 ? findPit(value) : pits[0];
  // A full grid lists air as blocks of zero value, which must not count as the pit reaching an edge.
  const isDug = (block: number): boolean => expected.inside[block] === 1 && value[block] !== 0;
  warnings.push(...edgesTouched(layout, isDug, pits.length > 1 ? "The expected pit" : "The pit"));
  const factors = factorsOf(flags);
  if (!factors) return { ...blocks, pits, expected };

  if (scaled === "positive values")
    warnings.push(
      "Revenue and cost are not given apart, so each factor scales the positive values. For true revenue factors, give --revenue and --cost.",
    );
  const shell = shellsByFactor(findPit, factors, meanAt);
  const table = pitByPit(factors, {
    shell,
    value,
    isOre: Uint8Array.from(
      meanOver(blocks.margins(), (margins) => margins),
      (margin) => Number(margin > 0),
    ),
    tonnes: tonnes && meanOver(tonnes, (tonnages) => tonnages),
  });
  const nested = {
    pits: table,
    shell: shell.map((index) => (index < factors.length ? index + 1 : 0)),
    currency: "",
    scaled,
  };
  return { ...blocks, pits, expected, nested };
}

/** `typed` are the flags on the command line. `protect` refuses outputs that would overwrite the case's block models. */
export async function pitsOfCase(
  file: string,
  flags: PitFlags,
  typed: string[],
  protect: (inputs: string[]) => Promise<void>,
): Promise<FoundPits> {
  const stray = typed.find((flag) => !CASE_FLAGS.includes(flag));
  if (stray)
    throw new InputError(
      `A case gives its own blocks, values and walls. Leave out ${stray}, or set it in the case.`,
      { file },
    );
  const source = await (await import("../io/load-case.js")).loadCase(file);
  await protect(await (await import("../report/write-results.js")).blockModelFiles(source));
  const { realizations, expected, warnings } = (await import("../studies/ultimate-pits.js")).ultimatePits(
    source,
  );
  const factors = factorsOf(flags);
  const nested = factors && (await import("../studies/nested-pits.js")).nestedPits(source, { factors });
  const { mines } = source;
  return {
    pits: realizations,
    expected,
    nested: nested && { ...nested, scaled: "revenue" },
    axes: ["mine", "x", "y", "z"],
    positionOf(block) {
      const { name, model, firstBlock } = mines[mines.findLastIndex((mine) => mine.firstBlock <= block)];
      return [name, ...centroidOf(model, block - firstBlock)];
    },
    warnings: [...source.warnings, ...warnings, ...(nested?.warnings ?? [])],
  };
}
