import { withoutAir } from "../case/air";
import { Orebody } from "../case/orebody";
import type { CaseSpec } from "../case/schema";
import { InputError } from "../core/errors";
import { type BlockModel, MERGED_TONNES } from "../deposit/block-model";
import type { ReadOptions } from "../deposit/source";
import { type LoadedBlockModel, readWithRules } from "./block-model/read";

/**
 * Reads a mine's block model without its air. Blocks that are merged are first weighed by the mine's formula for
 * tonnes.
 */
export async function readMineFile(
  spec: CaseSpec,
  index: number,
  { file, ...options }: ReadOptions & { file: string | string[] },
): Promise<LoadedBlockModel> {
  const mine = spec.mines[index];
  const warnings = new Set<string>();
  const warn = (warning: string): void => void warnings.add(warning);
  const weigh = (blocks: BlockModel, areSubBlocks: boolean): BlockModel => {
    const rock = withoutAir(blocks, mine, warn, areSubBlocks);
    // Only the first realization is sure to be for training, and so may inform a filled-in mean.
    const orebody = new Orebody(spec, mine, rock, `mines[${index}]`, 1);
    const values = Array.from({ length: rock.realizations }, (_, realization) => orebody.tonnes(realization));
    for (const warning of orebody.warnings) warn(warning.replace(`${mine.name}: `, ""));
    const tonnes = { values: new Set(values).size > 1 ? values : [values[0]] };
    return { ...rock, attributes: { ...rock.attributes, [MERGED_TONNES]: tonnes } };
  };
  const model = await readWithRules(file, options, {
    weigh,
    grades: Object.values(mine.grades).map(({ column }) => column),
    codes: [
      mine.materialColumn ?? [],
      mine.slope.rockColumn ?? [],
      mine.pushbackColumn ?? [],
      mine.classColumn ?? [],
      typeof mine.scheduleColumn === "string" ? mine.scheduleColumn : [],
    ].flat(),
    totals: [mine.tonnes, ...Object.values(mine.additive)].map(String),
    missing: mine.missing,
  });
  if (model.needsBlockSize)
    throw new InputError('The file gives indices but no block size. Add "blockSize": [x, y, z] in metres.');
  const rock = model.attributes[MERGED_TONNES] ? model : withoutAir(model, mine, warn);
  return { ...model, ...rock, warnings: [...model.warnings, ...warnings] };
}
