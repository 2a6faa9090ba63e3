/** Finds a field of a case by its path, and makes the case in which it is set or scaled. */

import { InputError } from "../core/errors";
import type { BlockModel } from "../deposit/block-model";
import { suggestName } from "../support/names";
import type { Case } from "./case";
import { check, keysAt } from "./check";
import { findName } from "./parse-formula";
import { type CaseSpec, caseSchema } from "./schema";

type Path = (string | number)[];

export interface Field {
  /** As the user wrote it. */
  name: string;
  path: Path;
  /** Undefined unless the field holds one number. */
  base?: number;
  /** What a factor does to it: to numbers, a formula, one name in a formula, a grade or a curve. A field that the case leaves out takes no factor. */
  kind: "numbers" | "formula" | "term" | "grade" | "curve" | "price" | "absent";
  term?: string;
}

/** A field with a new value, or with a factor on the one that it has. */
export type Setting = { field: Field; value: number } | { field: Field; factor: number };

/** The keys under which users choose the names. */
const RECORDS = ["prices", "constants", "curves", "attributes", "additive", "grades", "output"];
const FORMULAS = ["revenue", "cost", "closingValue", "tonnes", "attributes", "additive", "output"];
/** A change to one of these needs the blocks loaded or clustered again. */
const RELOADED = ["deposit", "minedOut", "clusters", "clusterSeed", "realizations"];

const valueAt = (data: unknown, path: Path): unknown => path.reduce((node, key) => Object(node)[key], data);

const isFormulaAt = (path: Path): boolean =>
  ["mines", "locations"].includes(String(path[0])) && FORMULAS.includes(String(path[2]));

/** Matches a name in a formula, but not a call, nor a part of a longer name or of a number. */
const wordOf = (name: string): RegExp => new RegExp(`(?<![\\w.'"])${name}(?![\\w'"]|\\s*\\()`, "g");

/** What the items of a list, or the keys of an object, may be called. */
function namesIn(node: unknown, path: Path): string[] {
  if (Array.isArray(node))
    return node.map((item, index) => item?.name ?? item?.attribute ?? item?.limit ?? String(index));
  const allowed = RECORDS.includes(String(path.at(-1))) ? [] : keysAt(caseSchema, path);
  return [...new Set([...Object.keys(node ?? {}), ...allowed])];
}

function kindOf(value: unknown, path: Path): Field["kind"] | undefined {
  const isNumbers = [value].flat(2).every((own) => typeof own === "number");
  if (value === undefined) return "absent";
  if (path[0] === "curves" && path.length === 2) return "curve";
  if (isNumbers) return "numbers";
  if (typeof value === "string" && isFormulaAt(path)) return "formula";
  if (path[0] === "prices" && path.length === 2) return "price";
  return path[0] === "mines" && path[2] === "grades" && path.length === 4 ? "grade" : undefined;
}

/** Lists are entered by an item's name or by its position from 0: `locations.mill.cost` or `locations[1].cost`. */
export function findField(spec: CaseSpec, name: string): Field {
  const refuse = (problem: string): never => {
    throw new InputError(problem, { field: name });
  };
  const [words, path] = [name.replace(/\[["']?(.*?)["']?\]/g, ".$1").split("."), [] as Path];
  while (words.length > 0) {
    const [node, within] = [valueAt(spec, path), path.length > 0 ? `"${path.join(".")}"` : "The case"];
    if (typeof node === "string" && isFormulaAt(path)) {
      const [term, terms] = [words.join("."), [...new Set(node.match(/(?<![\w.])[A-Za-z]\w*(?!\w|\s*\()/g))]];
      if (terms.includes(term) && wordOf(term).test(node)) return { name, path, kind: "term", term };
      refuse(`The formula "${node}" does not use "${term}". ${suggestName(term, terms)}`);
    }
    if (node !== undefined && typeof node !== "object")
      refuse(`${within} is a single value. End the path there.`);
    // A name may itself hold dots, so the longest that fits is taken.
    const names = namesIn(node, path);
    const length = 1 + words.findLastIndex((_, last) => names.includes(words.slice(0, last + 1).join(".")));
    const word = words.splice(0, length || 1).join(".");
    const isPosition = Array.isArray(node) && /^\d+$/.test(word) && Number(word) < node.length;
    if (length === 0 && !isPosition) refuse(`${within} has no field "${word}". ${suggestName(word, names)}`);
    path.push(!Array.isArray(node) ? word : length > 0 ? names.indexOf(word) : Number(word));
  }
  const value = valueAt(spec, path);
  const kind =
    kindOf(value, path) ??
    refuse(
      typeof value === "object"
        ? `This is not one number. Go on to one of its parts: ${namesIn(value, path).join(", ")}.`
        : "This is not a number, a formula or a grade, so it cannot be varied. Name another field.",
    );
  return { name, path, kind, base: typeof value === "number" ? value : undefined };
}

/** Drops the rounding error of a product, so that 10% more than 1280 is 1408. */
export const times = (value: number, factor: number): number => Number((value * factor).toPrecision(15));

function scaled({ kind, name, term = "" }: Field, value: unknown, factor: number): unknown {
  const all = (own: unknown): unknown => (Array.isArray(own) ? own.map(all) : times(own as number, factor));
  switch (kind) {
    case "numbers":
      return all(value);
    case "formula":
      return `(${value}) * ${factor}`;
    case "term":
      return String(value).replace(wordOf(term), `(${term} * ${factor})`);
    case "curve":
      return (value as number[][]).map(([x, y]) => [x, times(y, factor)]);
    case "price":
      return Object.fromEntries(
        Object.entries(Object(value)).map(([key, own]) => [
          key,
          ["paths", "start", "longRun"].includes(key) ? all(own) : own,
        ]),
      );
    case "grade":
      return value;
    default:
      throw new InputError(
        "The case does not give this field, so there is nothing to scale. Give values, not percentages.",
        {
          field: name,
        },
      );
  }
}

/** A checked copy of a case's data, with some settings. */
export function editedSpec(given: CaseSpec, settings: Setting[]): CaseSpec {
  const spec = structuredClone(given);
  for (const setting of settings) {
    const { kind, name, path } = setting.field;
    if ("value" in setting && kind !== "numbers" && kind !== "absent")
      throw new InputError(
        "This field is more than one number, so it can only be scaled. Give percentages, as in -10%,+10%.",
        {
          field: name,
        },
      );
    const parent = path.slice(0, -1).reduce((node, key) => {
      node[key] ??= {};
      return node[key];
    }, Object(spec));
    const key = path[path.length - 1];
    parent[key] = "value" in setting ? setting.value : scaled(setting.field, parent[key], setting.factor);
  }
  return check(caseSchema, spec);
}

/** A mine's model with its grades' columns scaled, as if its file had been edited. */
function withGradesScaled(source: Case, mine: number, settings: Setting[]): BlockModel {
  const { model, orebody } = source.mines[mine];
  const [attributes, names] = [{ ...model.attributes }, Object.keys(model.attributes)];
  for (const setting of settings) {
    const { kind, path } = setting.field;
    if (kind !== "grade" || path[1] !== mine || !("factor" in setting)) continue;
    const column = names[findName(names, orebody.mine.grades[path[3]].column)];
    const values = attributes[column].values.map((grades) => grades.map((grade) => grade * setting.factor));
    attributes[column] = { ...attributes[column], values };
  }
  return { ...model, attributes };
}

/** The case with some settings. It keeps its blocks and clusters unless a setting is about those. */
export async function editedCase(source: Case, settings: Setting[]): Promise<Case> {
  const spec = editedSpec(source.spec, settings);
  const needsLoading = settings.some(
    ({ field: { path } }) =>
      path.some((key, at) => RELOADED.includes(String(key)) && !RECORDS.includes(String(path[at - 1]))) ||
      (path[0] === "mines" && path[2] === "tonnes"),
  );
  const loaded = needsLoading && source.load ? await source.load(spec) : source;
  const models = loaded.mines.map((_, mine) => withGradesScaled(loaded, mine, settings));
  return loaded.variant(loaded === source ? spec : {}, models);
}
