/** Checks input against a schema or a list of names, with errors that say how to mend it. */

import type { z } from "zod";
import { InputError } from "../core/errors";
import { suggestName } from "../support/names";

type Issue = z.core.$ZodIssue;
type Path = readonly PropertyKey[];

const fieldOf = (path: Path): string =>
  path.reduce<string>(
    (field, key) =>
      typeof key === "number" ? `${field}[${key}]` : field ? `${field}.${String(key)}` : String(key),
    "",
  );

/** The keys that the schema allows at a path, through every alternative of a union. */
export function keysAt(schema: z.core.$ZodType, path: Path): string[] {
  const definition = (schema as z.core.$ZodTypes)._zod.def;
  if ("innerType" in definition) return keysAt(definition.innerType, path);
  if (definition.type === "lazy") return keysAt(definition.getter(), path);
  if (definition.type === "union") return definition.options.flatMap((option) => keysAt(option, path));
  if (definition.type === "array") return keysAt(definition.element, path.slice(1));
  if (definition.type === "record") return keysAt(definition.valueType, path.slice(1));
  if (definition.type !== "object") return [];
  if (path.length === 0) return Object.keys(definition.shape);
  const inner = definition.shape[path[0] as string];
  return inner ? keysAt(inner, path.slice(1)) : [];
}

/** Each outweighs any likely number of the lesser faults, which count 1 each. */
const MISFIT = { wrongType: 1e6, unknownKey: 100 };

/** How badly an alternative of a union fits: a wrong type at its root is worst, then keys it does not know. */
const misfit = (issues: Issue[]): number =>
  issues.reduce((sum, issue) => {
    if (issue.path.length > 0) return sum + 1;
    return (
      sum +
      (issue.code === "unrecognized_keys"
        ? MISFIT.unknownKey * issue.keys.length
        : issue.code === "invalid_type"
          ? MISFIT.wrongType
          : 1)
    );
  }, 0);

/** The one issue to tell the user. A typo comes first, since it also makes the right key look missing. */
function explain(schema: z.ZodType, issues: Issue[], parent: Path): { path: Path; problem: string } {
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  const path = [...parent, ...issue.path];
  if (issue.code === "unrecognized_keys") {
    const suggestion = suggestName(issue.keys[0], [...new Set(keysAt(schema, path))]);
    return { path: [...path, issue.keys[0]], problem: `There is no such field here. ${suggestion}` };
  }
  if (issue.input === undefined && issue.code !== "custom")
    return { path, problem: "This field is missing. Add it." };
  if (issue.code === "invalid_key") return { path, problem: `${issue.issues[0].message}.` };
  if (issue.code === "invalid_value" && typeof issue.input === "string")
    return {
      path,
      problem: `"${issue.input}" is not allowed. ${suggestName(issue.input, issue.values.map(String))}`,
    };
  if (issue.code === "invalid_union" && issue.errors.length > 0)
    return explain(schema, issue.errors.toSorted((a, b) => misfit(a) - misfit(b))[0], path);
  if (issue.code === "invalid_type" && issue.expected === "number" && typeof issue.input === "string")
    return {
      path,
      problem: `"${issue.input}" is text. Write a number, without quotes and with a decimal point.`,
    };
  return { path, problem: `${issue.message}.` };
}

/** Words a limit for which a schema has no message of its own. */
export function plainly(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code !== "too_big" && issue.code !== "too_small") return undefined;
  const isBig = issue.code === "too_big";
  const limit = Number(isBig ? issue.maximum : issue.minimum);
  const bound = issue.exact
    ? "exactly"
    : issue.inclusive === false
      ? isBig
        ? "less than"
        : "more than"
      : isBig
        ? "at most"
        : "at least";
  if (typeof issue.input === "string")
    return limit === 1 && !isBig ? "This is empty. Fill it in" : `Write ${bound} ${limit} characters`;
  if (Array.isArray(issue.input))
    return `The list has ${issue.input.length} ${issue.input.length === 1 ? "entry" : "entries"}. Give it ${bound} ${limit}`;
  return `${issue.input} is outside the limit. Give ${bound} ${limit}`;
}

/** Checks data against a schema. A misfit is an InputError with the field's path and the nearest valid name. */
export function check<Schema extends z.ZodType>(
  schema: Schema,
  data: unknown,
  file?: string,
): z.output<Schema> {
  const result = schema.safeParse(data, { reportInput: true, error: plainly });
  if (result.success) return result.data;
  const { path, problem } = explain(schema, result.error.issues, []);
  throw new InputError(problem, { file, field: fieldOf(path) || undefined });
}

type Names = readonly (string | { name: string })[];
export const namesOf = (items: Names): string[] =>
  items.map((item) => (typeof item === "string" ? item : item.name));

/** The position of a name in a list, or an InputError that suggests the nearest. */
export function indexOfName(items: Names, name: string, kind: string, field?: string): number {
  const names = namesOf(items);
  const index = names.indexOf(name);
  if (index < 0)
    throw new InputError(`There is no ${kind} "${name}". ${suggestName(name, names)}`, { field });
  return index;
}

/** Refuses a list in which a name stands twice. */
export function checkUnique(items: Names, kind: string, field: string): void {
  const names = namesOf(items);
  const duplicate = names.find((name, index) => names.indexOf(name) !== index);
  if (duplicate !== undefined)
    throw new InputError(`The name "${duplicate}" stands twice among the ${kind}. Rename or remove one.`, {
      field,
    });
}
