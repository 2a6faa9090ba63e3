import { plainly } from "../../case/check";
import { InputError } from "../../core/errors";
import { type ReadOptions, readOptionsSchema } from "../../deposit/source";
import { suggestName } from "../../support/names";
import { summarise } from "./describe";
import { joinElements, splitByElement } from "./elements";
import { joinFiles, listFiles } from "./files";
import { readTable } from "./formats";
import type { LoadedBlockModel } from "./loaded";
import type { MergeRules } from "./merging/kinds";
import { reblock, settleVolume } from "./merging/regularise";
import { modelOf } from "./model";
import { doubtsAbout, useByNames } from "./sense";
import { withCommas } from "./wording";

export { type BlockModelSummary, describeBlockModel } from "./describe";
export type { LoadedBlockModel };

/**
 * Reads a block model from delimited text, GSLIB or a workbook, plain or gzip. Several files, or a `*` in
 * the name, are realizations of one model. Missing values become NaN, feet become metres, and sub-blocks
 * are regularised to their parents.
 */
export function readBlockModel(
  file: string | string[],
  options: ReadOptions = {},
): Promise<LoadedBlockModel> {
  return readWithRules(file, options, {}, (model) => doubtsAbout(model, useByNames(model, options)));
}

/**
 * As `readBlockModel`, for a caller that knows what the attributes are for.
 *
 * @param doubtsOf Gives the warnings of a model that makes no sense for its use. It sees the blocks before any reblocking.
 */
export async function readWithRules(
  file: string | string[],
  options: ReadOptions,
  rules: MergeRules,
  doubtsOf: (model: LoadedBlockModel) => string[],
): Promise<LoadedBlockModel> {
  checkOptions(options);
  const names = [file].flat();
  if (names.some((name) => typeof name !== "string" || !name))
    throw new InputError("Give the block model as a file name, or a list of file names.");
  const files = await listFiles(names);
  const read = (name: string, element?: string): Promise<LoadedBlockModel> =>
    readOneFile(name, options, rules, element);
  let model = files.length === 1 ? await read(files[0]) : await joinFiles(files, read);
  model.warnings.unshift(...doubtsOf(model));
  if (options.reblock?.some((factor) => factor > 1)) model = reblock(model, options.reblock, rules, options);
  model = settleVolume(model);
  if (model.needsBlockSize)
    model.warnings.push(
      "The file does not give the block size. To plan on it, give `blockSize` (--block-size X,Y,Z).",
    );
  for (const [name, attribute] of Object.entries(model.attributes)) {
    const { missing } = summarise(attribute);
    const total = withCommas(attribute.values.length * model.blockCount);
    if (missing > 0)
      model.warnings.push(
        `${name} is missing (blank, NaN or a code such as -99) in ${withCommas(missing)} of ${total} values.`,
      );
  }
  return model;
}

function checkOptions(options: ReadOptions): void {
  const issue = readOptionsSchema.safeParse(options, { error: plainly }).error?.issues[0];
  if (!issue) return;
  if (issue.code !== "unrecognized_keys")
    throw new InputError(`${issue.message}.`, { field: issue.path.join(".") });
  const [key] = issue.keys;
  throw new InputError(
    `There is no option "${key}". ${suggestName(key, Object.keys(readOptionsSchema.shape))}`,
  );
}

async function readOneFile(
  file: string,
  options: ReadOptions,
  rules: MergeRules,
  element?: string,
): Promise<LoadedBlockModel> {
  const warnings = new Set<string>();
  const table = await readTable({ file, options, warn: (message) => warnings.add(message) });
  const tables = splitByElement(table);
  if (!tables) return modelOf(table, warnings, rules, element);
  const parts = [...tables].map(([element, rows]) => ({
    element,
    model: modelOf(rows, warnings, rules, element),
    file,
    source: element,
  }));
  return joinElements(parts, `${[...tables.keys()].join(", ")} in rows of their own`);
}
