import type { BlockAttribute } from "../../deposit/block-model";
import { readAttribute } from "./attributes";
import { namedAfter } from "./elements";
import type { LoadedBlockModel } from "./loaded";
import type { MergeRules } from "./merging/kinds";
import { asParts, regularise } from "./merging/regularise";
import { placeBlocks } from "./placing/place";
import { repeatedFileError, type Stack } from "./placing/stacking";
import { settleRealizations } from "./realization-columns";
import type { Table } from "./table";
import { inMetres, metresPerUnit } from "./units";

/**
 * Places a table's rows on a grid in metres, and gathers its columns into attributes.
 *
 * @param warnings Where the table's own warnings go.
 * @param element The metal that the whole table is of.
 */
export function modelOf(
  table: Table,
  warnings: Set<string>,
  rules: MergeRules,
  element?: string,
): LoadedBlockModel {
  const { options } = table.reading;
  const { positions, stack, parts } = placeBlocks(table);
  const scale = metresPerUnit(table);

  const { layers, isNumbered } = stack;
  const { realization } = table.roles;
  const settled = settleRealizations(table);
  const listed = [
    ...(element ? namedAfter(element, settled) : settled),
    ...(parts || options.reblock ? table.roles.weights : []),
  ];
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
  const units = new Map<string, string[]>();
  const unitColumn = table.columns.find((column) => element && /^units?$/i.test(column?.name ?? ""));
  for (const { name, columns } of listed) {
    const sources = columns.flatMap((index) => layers.map((rows) => ({ column: table.column(index), rows })));
    const attribute = readAttribute(table, name, sources);
    if (!attribute) continue;
    const [first, last] = [sources[0].column.name, sources[sources.length - 1].column.name];
    attributes.set(name, attribute);
    origins.set(name, columns.length > 1 ? `${first} to ${last}` : first);
    const below = [table.header.remarks, ...table.preamble].map((row) => row?.[columns[0]]);
    units.set(
      name,
      [first, ...below, name === element ? unitColumn?.textAt(0) : name].map((text) => text ?? ""),
    );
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
    units,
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
