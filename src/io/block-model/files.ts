import { existsSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { InputError } from "../../core/errors";
import { type BlockAttribute, realizationOf } from "../../deposit/block-model";
import { LIMITS } from "../../support/limits";
import { areIdentical, codeOf, shareIfIdentical, sortLabels } from "./attributes";
import { groupByWords, holdsElement, isGeneric, joinElements } from "./elements";
import { splitNumberedName } from "./families";
import type { LoadedBlockModel } from "./loaded";
import { checkSameBlocks } from "./same-blocks";
import { isGrade } from "./vocabulary";
import { matchesPattern, naturalOrder, withCommas } from "./wording";

/** The files meant by a list of names, in which `*` stands for any part of a file's name. */
export async function listFiles(names: string[]): Promise<string[]> {
  const files: string[] = [];
  for (const name of names) {
    if (!name.includes("*") || existsSync(name)) {
      files.push(name);
      continue;
    }
    const folder = dirname(name);
    const entries = await readdir(folder).catch((): string[] => []);
    // Hidden files, and Excel's lock files, are never data.
    const found = entries.filter(
      (entry) => matchesPattern(entry, basename(name)) && !/^(\.|~\$)/.test(entry),
    );
    if (found.length === 0)
      throw new InputError("No file fits this name. A * may stand in the file's name, not its folder's.", {
        file: name,
      });
    files.push(...found.sort(naturalOrder).map((entry) => join(folder, entry)));
  }
  if (files.length === 0) throw new InputError("The list of block model files is empty. Name at least one.");
  if (files.length > LIMITS.realizations)
    throw new InputError(
      `${files.length} files are over the limit of ${LIMITS.realizations} realizations. Name fewer.`,
    );
  const paths = files.map((file) => resolve(file));
  const twice = files.find((_, index) => paths.indexOf(paths[index]) < index);
  if (twice) throw new InputError("This file is listed twice. List each realization once.", { file: twice });
  return files;
}

/** With `element`, a column that is called no more than "value" holds that metal. */
type Read = (file: string, element?: string) => Promise<LoadedBlockModel>;

/** Reads several files as one model. They are its realizations, or those of each metal that their names tell apart. */
export async function joinFiles(files: string[], read: Read): Promise<LoadedBlockModel> {
  const groups = groupByWords(files.map((file) => file.replace(/(\.[a-z]+)?(\.gz)?$/i, "")));
  const names = [...groups.keys()];
  const areApart = names.length > 1 && !names.includes("");
  const elementOf = (name: string): string | undefined =>
    areApart && names.some(isGrade) ? name : undefined;
  const first = await read(files[0], elementOf(names[0]));
  const areSets = [...groups.values()].every(({ length }) => length > 1);
  if (!areApart || !(areSets || names.some(isGrade)) || !holdsElement(first, names[0])) {
    const model = await joinRealizations(files, first, read);
    if (areApart && areSets && Object.keys(model.attributes).every(isGeneric))
      model.warnings.push(
        `The files' names fall into sets (${names.join(", ")}), but all were read as realizations of the same thing. ` +
          `If each set is a metal, call its column of values after it, as in ${names[0]}.`,
      );
    return model;
  }
  const parts = [];
  for (const [element, members] of groups) {
    const own = members.map((member) => files[member]);
    const readOwn: Read = (file) => read(file, elementOf(element));
    const start = own[0] === files[0] ? first : await readOwn(own[0]);
    const model = own.length > 1 ? await joinRealizations(own, start, readOwn) : start;
    parts.push({ element, model, file: own[0], source: basename(own[0]) });
  }
  return joinElements(parts, `${names.join(", ")} by the files' names`);
}

/** Reads files in turn, as further realizations of the first. */
async function joinRealizations(
  files: string[],
  first: LoadedBlockModel,
  read: Read,
): Promise<LoadedBlockModel> {
  const names = Object.keys(first.attributes);
  checkLimits(first.blockCount, first.realizations * files.length, Math.min(1, names.length), files[0]);
  const parts = names.map((name) => [{ ...first.attributes[name], count: first.realizations }]);
  const joinedNames = [...names];
  const warnings = first.warnings.map((warning) => `${basename(files[0])}: ${warning}`);
  let realizations = first.realizations;
  for (const file of files.slice(1)) {
    const model = await read(file);
    checkSameBlocks(first, files[0], model, "this file", file, "realization");
    const others = Object.keys(model.attributes);
    names.forEach((name, index) => {
      const match = matchAttribute(name, others);
      if (match === undefined || others.length !== names.length)
        throw new InputError(
          `The realizations disagree: this file has ${others.join(", ")}, and ${files[0]} has ${names.join(", ")}. ` +
            "Give each file the same columns, or choose them with `attributes`. If each holds one metal, name the files after it, as in cu_1.csv.",
          { file },
        );
      if (match.toLowerCase() !== name.toLowerCase()) joinedNames[index] = stemOf(name);
      const { values, labels } = model.attributes[match];
      const shared = values.map((array) =>
        areIdentical(array, parts[index][0].values[0]) ? parts[index][0].values[0] : array,
      );
      parts[index].push({ values: shared, labels, count: model.realizations });
    });
    realizations += model.realizations;
    const simulated = parts.filter((list) => list.some(({ values }) => values[0] !== list[0].values[0]));
    checkLimits(first.blockCount, Math.max(realizations, files.length), simulated.length, file);
    for (const warning of model.warnings)
      if (!first.warnings.includes(warning) && !warning.startsWith("Merging dilutes"))
        warnings.push(`${basename(file)}: ${warning}`);
  }
  const each = realizations === files.length ? "one file each" : `${files.length} files`;
  const columns = names
    .map((name, index) => [joinedNames[index], first.understood.columns[name]])
    .filter(([, column]) => column);
  return {
    ...first,
    realizations,
    attributes: Object.fromEntries(parts.map((list, index) => [joinedNames[index], joinAttribute(list)])),
    warnings,
    units: new Map(names.map((name, index) => [joinedNames[index], first.units?.get(name) ?? []])),
    understood: {
      ...first.understood,
      layout: `${each}, ${basename(files[0])} to ${basename(files[files.length - 1])}`,
      columns: Object.fromEntries(columns),
    },
  };
}

const stemOf = (name: string): string => splitNumberedName(name)?.stem ?? name;

/** The second file may say cu_2 where the first says cu_1. */
function matchAttribute(name: string, others: string[]): string | undefined {
  const same = others.includes(name)
    ? name
    : others.find((other) => other.toLowerCase() === name.toLowerCase());
  const sameStem = others.filter((other) => stemOf(other).toLowerCase() === stemOf(name).toLowerCase());
  return same ?? (sameStem.length === 1 ? sameStem[0] : undefined);
}

function joinAttribute(parts: (BlockAttribute & { count: number })[]): BlockAttribute {
  const hasLabels = parts.some(({ labels }) => labels);
  const codes = new Map<string, number>();
  const values = parts.flatMap((part) =>
    Array.from({ length: part.count }, (_, realization) => {
      const array = realizationOf(part, realization);
      if (!hasLabels) return array;
      return array.map((value) =>
        Number.isNaN(value) ? value : codeOf(codes, part.labels?.[value] ?? String(value)),
      );
    }),
  );
  return hasLabels ? sortLabels(values, codes) : { values: shareIfIdentical(values) };
}

function checkLimits(blocks: number, realizations: number, attributes: number, file: string): void {
  if (realizations > LIMITS.realizations || blocks * realizations * attributes > LIMITS.values)
    throw new InputError(
      `The files are over the limit of ${withCommas(LIMITS.realizations)} realizations or ` +
        `${withCommas(LIMITS.values)} values. Name fewer files or \`attributes\`.`,
      { file },
    );
}
