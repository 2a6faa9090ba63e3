import { InputError } from "../../core/errors";
import type { BlockAttribute } from "../../deposit/block-model";
import { type ReadOptions, readOptionsSchema } from "../../deposit/source";
import { suggestName } from "../../support/names";
import { readAttribute } from "./attributes";
import { summarise } from "./describe";
import { joinFiles, listFiles } from "./files";
import { readTable } from "./formats";
import type { LoadedBlockModel } from "./loaded";
import type { MergeRules } from "./merging/kinds";
import { asParts, reblock, regularise, settleVolume } from "./merging/regularise";
import { placeBlocks } from "./placing/place";
import { repeatedFileError, type Stack } from "./placing/stacking";
import { settleRealizations } from "./realization-columns";
import type { Table } from "./table";
import { inMetres, metresPerUnit } from "./units";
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
  return readWithRules(file, options, {});
}

/** As `readBlockModel`, for a caller that knows how the attributes of merged blocks should combine. */
export async function readWithRules(
  file: string | string[],
  options: ReadOptions,
  rules: MergeRules,
): Promise<LoadedBlockModel> {
  checkOptions(options);
  const names = [file].flat();
  if (names.some((name) => typeof name !== "string" || !name))
    throw new InputError("Give the block model as a file name, or a list of file names.");
  const files = await listFiles(names);
  const read = (name: string): Promise<LoadedBlockModel> => readOneFile(name, options, rules);
  let model = files.length === 1 ? await read(files[0]) : await joinFiles(files, read);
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
  const issue = readOptionsSchema.safeParse(options).error?.issues[0];
  if (!issue) return;
  if (issue.code !== "unrecognized_keys")
    throw new InputError(`${issue.message}.`, { field: issue.path.join(".") });
  const [key] = issue.keys;
  throw new InputError(
    `There is no option "${key}". ${suggestName(key, Object.keys(readOptionsSchema.shape))}`,
  );
}

async function readOneFile(file: string, options: ReadOptions, rules: MergeRules): Promise<LoadedBlockModel> {
  const warnings = new Set<string>();
  const table = await readTable({ file, options, warn: (message) => warnings.add(message) });
  const { positions, stack, parts } = placeBlocks(table);
  const scale = metresPerUnit(table);

  const { layers, isNumbered } = stack;
  const { realization } = table.roles;
  const listed = [...settleRealizations(table), ...(parts || options.reblock ? table.roles.weights : [])];
  if (realization !== undefined && !isNumbered)
    listed.push({ name: table.column(realization).name, columns: [realization] });
  const side = listed.find(({ columns }) => columns.length > 1);
  if (side && layers.length > 1)
    throw table.error(
      `Realizations seem to be both in rows and in the columns of ${side.name}. ` +
        "If those columns are separate attributes, name each in `columns`. Otherwise remove the duplicate rows, or correct the grid.",
    );
  const attributes = new Map<string, BlockAttribute>();
  const origins = new Map<string, string>();
  for (const { name, columns } of listed) {
    const sources = columns.flatMap((index) => layers.map((rows) => ({ column: table.column(index), rows })));
    const attribute = readAttribute(table, name, sources);
    if (!attribute) continue;
    const [first, last] = [sources[0].column.name, sources[sources.length - 1].column.name];
    attributes.set(name, attribute);
    origins.set(name, columns.length > 1 ? `${first} to ${last}` : first);
  }
  if (layers.length > 1 && !isNumbered && table.keys.length > 0) {
    if ([...attributes.values()].every(({ values }) => values.length === 1))
      throw repeatedFileError(table, stack);
    warnings.add(
      `The blocks are listed ${layers.length} times over, and were read as ${layers.length} realizations.`,
    );
  }
  const asInFile: LoadedBlockModel = {
    ...stack.layout,
    realizations: side?.columns.length ?? layers.length,
    attributes: Object.fromEntries(attributes),
    warnings: [...warnings],
    needsBlockSize: positions.size === "unknown",
    ...positions.indexing,
    understood: {
      format: table.header.format + (table.header.hasNames ? "" : ", with no header"),
      positions: positions.description,
      layout: side ? "one column each" : describeLayers(table, stack),
      columns: Object.fromEntries(origins),
    },
  };
  const model = inMetres(asInFile, scale);
  return parts ? regularise(asParts(model, parts, rules, options), rules, options) : model;
}

function describeLayers(table: Table, { layers, isNumbered }: Stack): string {
  if (isNumbered) return `numbered in the column ${table.column(table.roles.realization ?? 0).name}`;
  return layers.length > 1 ? "stacked one after another" : "a single model";
}
