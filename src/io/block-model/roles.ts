import { InputError, type InputPlace } from "../../core/errors";
import type { ReadOptions } from "../../deposit/source";
import { LIMITS } from "../../support/limits";
import { suggestName } from "../../support/names";
import { type AttributeColumns, groupColumns, splitNumberedName } from "./families";
import type { Header } from "./header";
import {
  findGridNames,
  findPositions,
  isBench,
  isDatamineField,
  isDensity,
  isElementColumn,
  isRealizationColumn,
  isTonnes,
  isVolume,
  isWorldCoordinate,
  mayBeElevation,
  type PositionKind,
} from "./vocabulary";
import { matchesPattern, naturalOrder } from "./wording";

/** A column for x, for y and, unless the model is flat, for z. */
export type AxisColumns = (number | undefined)[];

/** What each column of a file is for. Columns are counted from zero. */
export interface Roles {
  coordinates?: AxisColumns;
  indices?: AxisColumns;
  sizes: AxisColumns;
  /** Beside indices, or coordinates with no z: a column that may hold elevations. */
  elevation?: number;
  /** Datamine's fields, by their names in capitals. */
  datamine: Record<string, number | undefined>;
  realization?: number;
  /** A column whose name says that it tells each row's metal. */
  element?: number;
  attributes: AttributeColumns[];
  /** Tonnes, densities and volumes that were not asked for, but that merging blocks would need. */
  weights: AttributeColumns[];
}

const COORDINATE_KEYS = ["x", "y", "z"];
const INDEX_KEYS = ["ix", "iy", "iz"];
export const PLACING_KEYS = [...COORDINATE_KEYS, ...INDEX_KEYS, "realization"];

/** Follows the column map, and guesses the rest from the names. */
export function assignRoles(
  header: Pick<Header, "names" | "hasNames" | "grid">,
  options: ReadOptions,
  place: InputPlace,
  warn: (message: string) => void,
): Roles {
  const { names, hasNames } = header;
  const placing = new Map<string, number>();
  const mapped: AttributeColumns[] = [];
  for (const [key, given] of Object.entries(options.columns ?? {})) {
    const keyPlace = { ...place, field: `columns.${key}` };
    const columns = [given].flat().flatMap((column) => findColumns(column, header, keyPlace));
    if (!PLACING_KEYS.includes(key.toLowerCase())) mapped.push({ name: key, columns });
    else if (columns.length > 1 || [...placing.values()].includes(columns[0]))
      throw new InputError(`Give ${key} one column of its own.`, keyPlace);
    else placing.set(key.toLowerCase(), columns[0]);
  }
  const taken = new Set([...placing.values(), ...mapped.flatMap(({ columns }) => columns)]);
  const free = (): string[] => names.map((name, column) => (taken.has(column) ? "" : name));
  const axes = (
    kind: PositionKind,
    keys: string[],
    guesses = findPositions(free(), kind),
  ): AxisColumns | undefined => {
    const found = guesses.map((guess, axis) => placing.get(keys[axis]) ?? guess);
    if (found.filter((column) => column !== undefined).length < 2) {
      if (!keys.some((key) => placing.has(key))) return undefined;
      throw new InputError(`Give columns for each of ${keys.join(", ")}.`, { ...place, field: "columns" });
    }
    for (const column of found) if (column !== undefined) taken.add(column);
    return found;
  };
  // Whoever gives a rotation and an origin is placing the model's own coordinates.
  const own = findPositions(
    free().map((name) => (isWorldCoordinate(name) ? "" : name)),
    "coordinate",
  );
  const isPlacedByHand = options.rotation && options.origin && own[1] !== undefined;
  let coordinates = axes("coordinate", COORDINATE_KEYS, isPlacedByHand ? own : undefined);
  const indices = axes("index", INDEX_KEYS);
  const datamine = Object.fromEntries(
    free().flatMap((name, column) => (isDatamineField(name) ? [[name.toUpperCase(), column]] : [])),
  );
  if (!coordinates && !indices && !header.grid && !options.grid) {
    const grids = findGridNames(free());
    if (grids.length > 0) coordinates = axes("coordinate", COORDINATE_KEYS, grids[0]);
    if (grids.length > 1)
      warn(
        `The blocks were placed by ${names[grids[0][0] ?? 0]}, not by ${names[grids[1][0] ?? 0]}. To use the other grid, name it in \`columns\`.`,
      );
  }
  const plainZ = coordinates?.[2] ?? findPositions(free(), "coordinate")[2];
  const isMapped = (keys: string[]): boolean => keys.some((key) => placing.has(key));
  const lacksAnAxis = coordinates?.includes(undefined) && indices && !indices.includes(undefined);
  if (!isMapped(COORDINATE_KEYS) && (isMapped(INDEX_KEYS) || lacksAnAxis)) coordinates = undefined;
  const bench = free().findIndex(isBench);
  if (coordinates && coordinates[2] === undefined && bench >= 0) {
    coordinates[2] = bench;
    taken.add(bench);
  }
  const isPlaced = coordinates || indices || datamine.IJK !== undefined;
  const sizes = (isPlaced ? axes("size", []) : undefined) ?? [];
  // Under a name in any other language, z still follows x and y.
  const third = coordinates ? Math.max(coordinates[0] ?? 0, coordinates[1] ?? 0) + 1 : -1;
  const named = plainZ ?? free().findIndex(mayBeElevation);
  const likeZ = named < 0 && free()[third] && !isRealizationColumn(free()[third]) ? third : named;
  const elevation =
    (coordinates ?? indices) && coordinates?.[2] === undefined && likeZ >= 0 ? likeZ : undefined;
  const guessed = isPlaced ? free().findIndex(isRealizationColumn) : -1;
  const realization = placing.get("realization") ?? (guessed >= 0 ? guessed : undefined);
  if (realization !== undefined) taken.add(realization);

  const wanted = options.attributes?.map((name) => name.toLowerCase());
  const isListed = (name: string): boolean => !wanted || wanted.includes(name.toLowerCase());
  const isReplaced = (name: string): boolean =>
    mapped.some((attribute) => attribute.name.toLowerCase() === name.toLowerCase());
  const isWanted = (name: string): boolean => isListed(name) && !isReplaced(name);
  const rest = hasNames
    ? groupColumns(free(), isWanted, place, warn)
    : free().flatMap((name, column) =>
        name && !mapped.length && isListed(name) ? { name, columns: [column] } : [],
      );
  const attributes = [...mapped.filter(({ name }) => isListed(name)), ...rest];
  for (const name of options.attributes ?? []) {
    if (attributes.some((attribute) => attribute.name.toLowerCase() === name.toLowerCase())) continue;
    // In one file per realization, cu may be called cu_7.
    const numbered = free().flatMap((other, column) => (isNumbered(other, name) ? column : []));
    if (numbered.length === 1) attributes.push({ name, columns: numbered });
    else {
      const known = [...mapped.map((other) => other.name), ...free().filter(Boolean)];
      const stems = new Set(known.map((other) => splitNumberedName(other)?.stem ?? other));
      throw new InputError(`There is no attribute "${name}". ${suggestName(name, [...stems])}`, place);
    }
  }
  checkAttributes(attributes, place);
  const isWeight = (name: string): boolean =>
    !isListed(name) && [isTonnes, isDensity, isVolume].some((is) => is(name));
  const mayMerge = wanted && (sizes.length > 0 || options.reblock || options.blockSize);
  const weights = mayMerge ? weightsAmong(free(), mapped, isWeight, attributes) : [];
  const element = free().some(isElementColumn) ? free().findIndex(isElementColumn) : undefined;
  return { coordinates, indices, sizes, elevation, datamine, realization, element, attributes, weights };
}

function weightsAmong(
  names: string[],
  mapped: AttributeColumns[],
  isWeight: (name: string) => boolean,
  attributes: AttributeColumns[],
): AttributeColumns[] {
  const realizations = Math.max(1, ...attributes.map(({ columns }) => columns.length));
  const stems = new Set(names.map((name) => splitNumberedName(name)?.stem ?? name).filter(isWeight));
  const found = [...stems].map((name) => ({
    name,
    columns: names.flatMap((other, column) => (other === name || isNumbered(other, name) ? column : [])),
  }));
  return [...mapped.filter(({ name }) => isWeight(name)), ...found].filter(({ columns }) =>
    [1, realizations].includes(columns.length),
  );
}

function isNumbered(column: string, stem: string): boolean {
  return splitNumberedName(column)?.stem.toLowerCase() === stem.toLowerCase();
}

function findColumns(
  given: string | number,
  { names, hasNames }: { names: string[]; hasNames: boolean },
  place: InputPlace,
): number[] {
  if (typeof given === "number") {
    if (given <= names.length) return [given - 1];
    throw new InputError(`There is no column ${given}: the file has ${names.length}.`, place);
  }
  const all = names.map((_, column) => column);
  let found = all.filter((column) => names[column] === given);
  if (found.length === 0) found = all.filter((column) => matchesPattern(names[column], given));
  if (found.length > 1 && !given.includes("*"))
    throw new InputError(`${found.length} columns are called "${given}". Give the column's number.`, place);
  if (found.length > 0) return found.sort((a, b) => naturalOrder(names[a], names[b]));
  const advice = hasNames
    ? suggestName(given, names)
    : "The file has no header, so give the column's number.";
  throw new InputError(`There is no column "${given}". ${advice}`, place);
}

function checkAttributes(attributes: AttributeColumns[], place: InputPlace): void {
  const seen = new Set<string>();
  const simulated = attributes.find(({ columns }) => columns.length > 1);
  for (const { name, columns } of attributes) {
    if (seen.has(name))
      throw new InputError(
        `Two columns are called "${name}". Rename one, or give their numbers in \`columns\`.`,
        place,
      );
    seen.add(name);
    if (columns.length > LIMITS.realizations)
      throw new InputError(
        `${name} has ${columns.length} realizations, and the limit is ${LIMITS.realizations}. List fewer in \`columns\`.`,
        place,
      );
    if (simulated && columns.length > 1 && columns.length !== simulated.columns.length)
      throw new InputError(
        `The realizations disagree: ${simulated.name} has ${simulated.columns.length} and ${name} has ` +
          `${columns.length}. Give each simulated attribute the same realizations.`,
        place,
      );
  }
}
