/** What becomes of each attribute when blocks are merged. */

import { InputError } from "../../../core/errors";
import { type BlockAttribute, type BlockModel, MERGED_TONNES } from "../../../deposit/block-model";
import { suggestName } from "../../../support/names";
import {
  bare,
  isCode,
  isDensity,
  isGrade,
  isMoney,
  isQuantity,
  isTonnes,
  isVolume,
  wordsOf,
} from "../vocabulary";

/** A grade keeps its metal. Any other mean is taken over the parts that have a value. */
export type Kind = "total" | "density" | "fill" | "grade" | "mean" | "code";

/** What the user of a block model knows of its attributes. Without it, their names decide. */
export interface MergeRules {
  /** Gives the blocks that are not air, with their tonnes as the attribute `MERGED_TONNES`. */
  weigh?: (blocks: BlockModel, areSubBlocks: boolean) => BlockModel;
  grades?: string[];
  codes?: string[];
  totals?: string[];
  /** What a missing grade is, among parts that have one. Default: "zero". */
  missing?: "zero" | "mean" | "refuse";
}

const CODE_WORD =
  /^(rock|lith|lito|geol|alt|weath|ox|mat|strat|unit|phase|pit|bench|level|id$|ijk$|resc|seam|lode|dest|period)/;
/** Whole numbers with no more different values than this are taken for codes, and are not averaged. */
const MOST_NUMERIC_CODES = 20;
/** A fill fraction is at most 1, but for rounding in the file. */
const MOST_FILL = 1.001;

/** An amount of money or metal in a block, as against one per tonne. */
function isAmount(name: string): boolean {
  const words = wordsOf(name);
  const isRate =
    /\/|per ?t/i.test(name) || words.some((word) => /^(nsr|price|per|pt|unit|factor|tf)$/.test(word));
  const isMetal = words.some((word) =>
    /^(metal|contained|tonnes|tons?|tonnage|mass|ounces|lbs?|kg|kt|hours|hrs)$/.test(word),
  );
  return !isRate && (isMetal || (isMoney(name) && words.at(-1) !== "t"));
}

function hasFewWholeValues({ values }: BlockAttribute): boolean {
  const seen = new Set<number>();
  for (const value of values[0]) {
    if (Number.isNaN(value)) continue;
    if (!Number.isInteger(value) || seen.add(value).size > MOST_NUMERIC_CODES) return false;
  }
  return true;
}

/** The attribute that a user means by a name, in any letter case. */
export function attributeNamed(names: string[], given: string, field: string): string {
  const found = names.includes(given)
    ? given
    : names.find((name) => name.toLowerCase() === given.toLowerCase());
  if (found === undefined)
    throw new InputError(`There is no attribute "${given}". ${suggestName(given, names)}`, { field });
  return found;
}

/** Rock weighs this much, in tonnes per cubic metre, from coal to massive sulphide. */
export const ROCK_DENSITY = { least: 0.8, most: 8 };
const MAY_BE_TONNES = /t[oe]n|mass|wg?t|weig|wicht|pes[oa]|poids|[dw]mt|^t$|_t$/i;

/** The attribute that holds the blocks' tonnes: by its name, or else by a hint of that and values that fit their volumes. */
export function tonnesAmong({ attributes }: BlockModel, totals: string[] = []): string | undefined {
  const names = Object.keys(attributes).filter((name) => !attributes[name].labels);
  const volumes = attributes[names.find(isVolume) ?? ""]?.values[0];
  const weighsAsRock = (name: string): boolean => {
    const densities = attributes[name].values[0]
      .map((tonnes, block) => tonnes / volumes[block])
      .filter((value) => value > 0);
    const typical = densities.sort()[densities.length >> 1];
    return typical >= ROCK_DENSITY.least && densities[densities.length - 1] <= ROCK_DENSITY.most;
  };
  const mayBeTonnes = (name: string): boolean =>
    (MAY_BE_TONNES.test(name) || totals.some((total) => total.toLowerCase() === name.toLowerCase())) &&
    !/ore|waste|metal|mill|feed|leach/i.test(name) &&
    ![isGrade, isMoney, isVolume].some((is) => is(name));
  return (
    [MERGED_TONNES].find((name) => attributes[name]) ??
    names.find(isTonnes) ??
    names.find((name) => volumes && mayBeTonnes(name) && weighsAsRock(name))
  );
}

export function kindsOf(model: BlockModel, rules: MergeRules, totals?: string[]): Map<string, Kind> {
  const { attributes } = model;
  const tonnes = tonnesAmong(model, totals);
  const names = Object.keys(attributes);
  const listed = totals?.map((name) => attributeNamed(names, name, "totals"));
  const isIn = (list: string[] | undefined, name: string): boolean =>
    Boolean(list?.some((other) => other.toLowerCase() === name.toLowerCase()));
  const kindOf = (name: string): Kind => {
    const attribute = attributes[name];
    if (attribute.labels || isIn(rules.codes, name)) return "code";
    if (isIn(rules.grades, name)) return "grade";
    if (name === tonnes || isTonnes(name) || isVolume(name) || isIn(rules.totals, name)) return "total";
    if (listed ? listed.includes(name) : isAmount(name)) return "total";
    if (isDensity(name)) return "density";
    if (
      /^(fill|in|fillfrac(tion)?|fillvol)$/.test(bare(name)) &&
      attribute.values[0].every((value) => !(value > MOST_FILL))
    )
      return "fill";
    if (isGrade(name)) return rules.grades ? "mean" : "grade";
    const isNamedAsCode = isCode(name) || wordsOf(name).some((word) => CODE_WORD.test(word));
    const isWhole = attribute.values[0].every((value) => !(Math.abs(value % 1) > 0));
    return isWhole && !isQuantity(name) && !isMoney(name) && (isNamedAsCode || hasFewWholeValues(attribute))
      ? "code"
      : "mean";
  };
  const kinds = new Map(names.map((name) => [name, kindOf(name)]));
  // A grade may go by any name, such as GSLIB's "value".
  if (!rules.grades && ![...kinds.values()].includes("grade"))
    for (const [name, kind] of kinds) if (kind === "mean") kinds.set(name, "grade");
  return kinds;
}
