import { existsSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { InputError } from "../../core/errors";
import { type BlockAttribute, centroidOf, realizationOf } from "../../deposit/block-model";
import { LIMITS } from "../../support/limits";
import { areIdentical, codeOf, shareIfIdentical, sortLabels } from "./attributes";
import { splitNumberedName } from "./families";
import type { LoadedBlockModel } from "./loaded";
import { counted, dimensions, matchesPattern, naturalOrder, withCommas } from "./wording";

/** Centroids in two files are the same block within this share of its size, which allows for rounding. */
const CENTROID_TOLERANCE = 0.02;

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

/** Reads files in turn, as further realizations of the first. */
export async function joinFiles(
  files: string[],
  read: (file: string) => Promise<LoadedBlockModel>,
): Promise<LoadedBlockModel> {
  const first = await read(files[0]);
  const names = Object.keys(first.attributes);
  checkLimits(first.blockCount, first.realizations * files.length, Math.min(1, names.length), files[0]);
  const parts = names.map((name) => [{ ...first.attributes[name], count: first.realizations }]);
  const joinedNames = [...names];
  const warnings = first.warnings.map((warning) => `${basename(files[0])}: ${warning}`);
  let realizations = first.realizations;
  for (const file of files.slice(1)) {
    const model = await read(file);
    checkSameBlocks(first, files[0], model, file);
    const others = Object.keys(model.attributes);
    names.forEach((name, index) => {
      const match = matchAttribute(name, others);
      if (match === undefined || others.length !== names.length)
        throw new InputError(
          `The realizations disagree: this file has ${others.join(", ")}, and ${files[0]} has ${names.join(", ")}. ` +
            "Give each file the same columns, or choose them with `attributes`.",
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

function checkSameBlocks(
  first: LoadedBlockModel,
  firstFile: string,
  model: LoadedBlockModel,
  file: string,
): void {
  const { blockSize } = first.grid;
  const isSame = (block: number): boolean => {
    const [here, there] = [centroidOf(model, block), centroidOf(first, block)];
    return here.every((value, axis) => Math.abs(value - there[axis]) <= CENTROID_TOLERANCE * blockSize[axis]);
  };
  const shared = Math.min(first.blockCount, model.blockCount);
  let block = 0;
  while (block < shared && isSame(block)) block++;
  if (block === shared && first.blockCount === model.blockCount) return;
  const describe = (some: LoadedBlockModel): string =>
    `${counted(some.blockCount, "block")} on a grid of ${dimensions(some.grid.size)}`;
  const larger = model.blockCount > first.blockCount ? model : first;
  throw new InputError(
    `The realizations disagree on their blocks, first at ${centroidOf(larger, block).join(", ")}: this file has ` +
      `${describe(model)}, and ${firstFile} has ${describe(first)}. Export the same blocks in every realization.`,
    { file },
  );
}
