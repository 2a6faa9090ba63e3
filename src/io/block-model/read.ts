import type { BlockAttribute } from "../../deposit/block-model";
import { type ReadOptions, readOptionsSchema } from "../../deposit/source";
import { InputError } from "../../errors";
import { suggestName } from "../../names";
import { readAttribute } from "./attributes";
import { summarise } from "./describe";
import { joinFiles, listFiles } from "./files";
import { readTable } from "./formats";
import type { LoadedBlockModel } from "./loaded";
import { refuseHiddenSubBlocks } from "./placing/irregular";
import { placeRows } from "./placing/place";
import { repeatedFileError, type Stack, stackRows } from "./placing/stacking";
import type { Table } from "./table";
import { withCommas } from "./wording";

export { type BlockModelSummary, describeBlockModel } from "./describe";
export type { LoadedBlockModel };

/**
 * Reads a block model from delimited text, GSLIB or a workbook, plain or gzip. Several files, or a `*` in
 * the name, are realizations of one model. Missing values become NaN.
 */
export async function readBlockModel(
  file: string | string[],
  options: ReadOptions = {},
): Promise<LoadedBlockModel> {
  checkOptions(options);
  const names = [file].flat();
  if (names.some((name) => typeof name !== "string" || !name))
    throw new InputError("Give the block model as a file name, or a list of file names.");
  const files = await listFiles(names);
  const read = (name: string): Promise<LoadedBlockModel> => readOneFile(name, options);
  const model = files.length === 1 ? await read(files[0]) : await joinFiles(files, read);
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

async function readOneFile(file: string, options: ReadOptions): Promise<LoadedBlockModel> {
  const warnings = new Set<string>();
  const table = await readTable({ file, options, warn: (message) => warnings.add(message) });
  const positions = placeRows(table);
  const stack = stackRows(table, positions);
  if (positions.size === "measured") refuseHiddenSubBlocks(table, stack.layout);

  const { layers, isNumbered } = stack;
  const { realization } = table.roles;
  const listed = [...table.roles.attributes];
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
  return {
    ...stack.layout,
    realizations: side?.columns.length ?? layers.length,
    attributes: Object.fromEntries(attributes),
    warnings: [...warnings],
    needsBlockSize: positions.size === "unknown",
    ...(positions.firstIndex && { firstIndex: positions.firstIndex }),
    understood: {
      format: table.header.format + (table.header.hasNames ? "" : ", with no header"),
      positions: positions.description,
      layout: side ? "one column each" : describeLayers(table, stack),
      columns: Object.fromEntries(origins),
    },
  };
}

function describeLayers(table: Table, { layers, isNumbered }: Stack): string {
  if (isNumbered) return `numbered in the column ${table.column(table.roles.realization ?? 0).name}`;
  return layers.length > 1 ? "stacked one after another" : "a single model";
}
