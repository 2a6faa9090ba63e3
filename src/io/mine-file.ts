import { columnsIn, missingPolicyOf, withoutAir } from "../case/air";
import { Orebody } from "../case/orebody";
import { findName } from "../case/parse-formula";
import { isProcess } from "../case/prices";
import type { CaseSpec } from "../case/schema";
import { InputError } from "../core/errors";
import { type BlockModel, MERGED_TONNES } from "../deposit/block-model";
import type { ReadOptions } from "../deposit/source";
import { type LoadedBlockModel, readWithRules } from "./block-model/read";
import { doubtsAbout } from "./block-model/sense";
import type { Use } from "./block-model/sense/use";
import { isBareValue, isGrade, isMoney } from "./block-model/vocabulary";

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
  const model = await readWithRules(
    file,
    options,
    {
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
      missing: missingPolicyOf(mine),
    },
    (blocks) => {
      const rock = {
        ...blocks,
        ...(blocks.attributes[MERGED_TONNES] ? blocks : withoutAir(blocks, mine, () => {})),
      };
      return blocks.needsBlockSize ? [] : doubtsAbout(rock, useInCase(spec, index, rock, options));
    },
  );
  if (model.needsBlockSize)
    throw new InputError('The file gives indices but no block size. Add "blockSize": [x, y, z] in metres.');
  const rock = model.attributes[MERGED_TONNES] ? model : withoutAir(model, mine, warn);
  return { ...model, ...rock, warnings: [...model.warnings, ...warnings] };
}

/** What a mine takes its model's attributes for. A column that is not there is refused later, with its field. */
function useInCase(spec: CaseSpec, index: number, model: BlockModel, options: ReadOptions): Use {
  const [mine, field] = [spec.mines[index], `mines[${index}]`];
  const names = Object.keys(model.attributes);
  const tonnes = new Orebody(spec, mine, model, field, model.realizations).tonnes(0);
  return {
    options,
    grades: Object.entries(mine.grades).flatMap(([grade, { column, unit }]) => {
      const name = names[findName(names, column)];
      return name && !model.attributes[name].labels ? { name, unit, field: `${field}.grades.${grade}` } : [];
    }),
    money: Object.values(mine.additive)
      .flatMap((formula) => columnsIn(model, formula))
      .filter((name) => (isMoney(name) || isBareValue(name)) && !isGrade(name)),
    // The same tonnes for every block are those of a made-up mine, whose blocks may stand for any volume.
    weights: Number.isNaN(Number(mine.tonnes))
      ? [{ name: String(mine.tonnes), values: tonnes, isFormula: true }]
      : [],
    isAirKnown: mine.missing === "air" || mine.minedOut !== undefined,
    hasUncertainPrices: Object.values(spec.prices).some(
      (price) => isProcess(price) || Object.hasOwn(Object(price), "paths"),
    ),
  };
}
