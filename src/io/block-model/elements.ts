/** Simulators often write each metal apart: in files of its own, or in rows of its own with a column that names it. */
import { InputError } from "../../core/errors";
import type { BlockAttribute } from "../../deposit/block-model";
import { areIdentical } from "./attributes";
import type { AttributeColumns } from "./families";
import type { LoadedBlockModel } from "./loaded";
import { checkSameBlocks } from "./same-blocks";
import type { Table } from "./table";
import {
  bare,
  isBareValue,
  isCode,
  isElement,
  isGrade,
  isQuantity,
  REALIZATION_WORD,
  wordsOf,
} from "./vocabulary";
import { counted } from "./wording";

const REALIZATION = new RegExp(`\\d+|^(${REALIZATION_WORD})|(${REALIZATION_WORD})\\d*$`, "g");
const UNIT_OR_NUMBER = /(pct|pp[mb]|gpt)?\d*$/;
/** A column with more different words than this does not name metals, even with their realizations. */
const MOST_LABELS = 5000;

/** Groups names by what tells them apart besides a realization's number: `sim1_cu` and `sim2_cu` go under "cu". */
export function groupByWords(labels: string[]): Map<string, number[]> {
  const lists = labels.map((label) =>
    (
      label
        .normalize("NFKC")
        .replace(/([a-z])([A-Z][a-z])/g, "$1 $2")
        .toLowerCase()
        .match(/[\p{L}\d]+/gu) ?? []
    ).flatMap((word) => (isElement(word) ? word : word.replace(REALIZATION, "") || [])),
  );
  for (const end of [0, -1])
    while (lists.every((words) => words.length > 0 && words.at(end) === lists[0].at(end)))
      for (const words of lists) words.splice(end, 1);
  const groups = new Map<string, number[]>();
  lists.forEach((words, index) => {
    groups.set(words.join("_"), [...(groups.get(words.join("_")) ?? []), index]);
  });
  return groups;
}

const isCalled = (name: string, element: string): boolean =>
  bare(name) === bare(element) || wordsOf(name).some((word) => word.replace(UNIT_OR_NUMBER, "") === element);
export const holdsElement = ({ attributes }: LoadedBlockModel, element: string): boolean =>
  Object.keys(attributes).some((name) => isCalled(name, element));

/** A name that does not say what was measured. */
export const isGeneric = (name: string): boolean =>
  isBareValue(name) || !isQuantity(name) || /^(grade|ley|teor)$/.test(bare(name));

/** Calls the column of values after its metal, unless some column is called so already. */
export function namedAfter(element: string, listed: AttributeColumns[]): AttributeColumns[] {
  if (listed.some(({ name }) => isCalled(name, element) && !isGeneric(name))) return listed;
  const generic = listed.filter(
    ({ name }) => isGeneric(name) && !isCode(name) && !/^(units?|id)$/.test(bare(name)),
  );
  const values =
    generic.find(({ name }) => isBareValue(name) || isGrade(name)) ?? (generic.length === 1 && generic[0]);
  return listed.map((attribute) => (attribute === values ? { ...attribute, name: element } : attribute));
}

/** For a table in long form, the rows of each metal. */
export function splitByElement(table: Table): Map<string, Table> | undefined {
  const { element, realization, attributes } = table.roles;
  for (const index of [
    element ?? [],
    attributes.flatMap(({ columns }) => (columns.length > 1 ? [] : columns)),
  ].flat()) {
    const column = table.column(index);
    const labels = column.differentWords;
    if (column.wordCount < table.rows || labels.length > MOST_LABELS) continue;
    const groups = groupByWords(labels);
    const names = [...groups.keys()];
    // A column called "variable" may as well name scenarios, such as low and high.
    const saysSo = index === element && (!/^(var|attr)/i.test(column.name) || names.some(isGrade));
    if (names.length < 2 || names.includes("") || !(saysSo || names.every(isGrade))) continue;
    const rows = new Map(names.map((name): [string, number[]] => [name, []]));
    const nameOf = new Map(names.flatMap((name) => (groups.get(name) ?? []).map((at) => [labels[at], name])));
    for (let row = 0; row < table.rows; row++) rows.get(nameOf.get(column.textAt(row)) ?? "")?.push(row);
    // Rock codes may be named after metals, too. But then a block has only one, and their counts differ.
    const [first, ...others] = [...rows.values()].sort((a, b) => b.length - a.length);
    const place = [...table.keys, realization ?? []].flat().map((key) => table.column(key));
    const isSharedWith = (some: number[]): boolean =>
      some.some((row) => place.every((key) => key.textAt(row) === key.textAt(first[0])));
    if (
      !others.some(isSharedWith) ||
      (index !== element && others.some(({ length }) => length !== first.length))
    )
      continue;
    const partOf = (name: string): Table => {
      const part = table.only(rows.get(name) ?? []);
      part.roles.attributes = attributes.filter(({ columns }) => columns[0] !== index);
      // Labels such as cu_1 and cu_2 number the realizations as well.
      if (groups.get(name)?.length !== 1) part.roles.realization ??= index;
      return part;
    };
    return new Map(names.map((name) => [name, partOf(name)]));
  }
  return undefined;
}

/** One metal's model, the file that it came from, and what to call it in a message. */
export interface ElementModel {
  element: string;
  model: LoadedBlockModel;
  file: string;
  source: string;
}

/** Puts the metals' attributes side by side. One that differs between them is kept for each, as in `cu_variance`. */
export function joinElements(parts: ElementModel[], layout: string): LoadedBlockModel {
  const [first] = parts;
  const most = parts.reduce((a, b) => (b.model.realizations > a.model.realizations ? b : a));
  const { realizations } = most.model;
  const joined = {
    attributes: new Map<string, BlockAttribute>(),
    columns: new Map<string, string>(),
    units: new Map<string, string[]>(),
  };
  for (const { element, model, file, source } of parts) {
    checkSameBlocks(first.model, first.source, model, source, file, "metal");
    if (![1, realizations].includes(model.realizations))
      throw new InputError(
        `${element} has ${counted(model.realizations, "realization")}, and ${most.element} has ${realizations}. Give each simulated metal the same realizations.`,
        { file },
      );
    for (const [name, attribute] of Object.entries(model.attributes)) {
      const isShared = parts.every(({ model }) => isSame(attribute, model.attributes[name] ?? attribute));
      const as = isShared ? name : `${element}_${name}`;
      joined.attributes.set(as, attribute);
      if (Object.hasOwn(model.understood.columns, name))
        joined.columns.set(as, model.understood.columns[name]);
      if (model.units?.has(name)) joined.units.set(as, model.units.get(name) ?? []);
    }
  }
  return {
    ...first.model,
    realizations,
    attributes: Object.fromEntries(joined.attributes),
    units: joined.units,
    warnings: [...new Set(parts.flatMap(({ model }) => model.warnings))],
    understood: {
      ...first.model.understood,
      layout: `${most.model.understood.layout}; ${layout}`,
      columns: Object.fromEntries(joined.columns),
    },
  };
}

const isSame = (a: BlockAttribute, b: BlockAttribute): boolean =>
  String(a.labels) === String(b.labels) &&
  a.values.length === b.values.length &&
  a.values.every((array, realization) => areIdentical(array, b.values[realization]));
