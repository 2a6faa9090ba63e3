import { InputError } from "../core/errors";
import { indexOfName } from "./check";
import { metalPerTonne } from "./orebody";
import type { CaseSpec } from "./schema";

/** What a location holds at time 0, by primary attribute. */
export function openingStockOf(
  { mines }: CaseSpec,
  { kind, name, openingStock }: CaseSpec["locations"][number],
  primaries: string[],
  field: string,
): number[] {
  if (!openingStock) return primaries.map(() => 0);
  if (kind !== "stockpile")
    throw new InputError(`"${name}" is a ${kind}, and holds no stock. Put the stock on a stockpile.`, {
      field,
    });
  const { tonnes } = openingStock;
  const amounts = new Map([["tonnes", tonnes]]);
  for (const part of ["grades", "additive"] as const) {
    const known = [...new Set(mines.flatMap((mine) => Object.keys(mine[part])))];
    const given = new Map(Object.entries(openingStock[part] ?? {}));
    for (const key of given.keys())
      indexOfName(known, key, part === "grades" ? "grade" : "additive attribute", `${field}.${part}`);
    for (const key of known) {
      const [value, place] = [given.get(key), { field: `${field}.${part}` }];
      if (value === undefined)
        throw new InputError(`The opening stock has no "${key}". Add it, even if it is 0.`, place);
      const units = mines.flatMap(({ grades }) => (Object.hasOwn(grades, key) ? [grades[key]] : []));
      if (part === "grades" && units.some(({ unit }) => unit !== units[0].unit))
        throw new InputError(
          `The mines give ${key} in different units. Use one, so that this grade has it too.`,
          place,
        );
      if (part === "grades" && value * metalPerTonne({ ...units[0], metalUnit: "t" }) > 1)
        throw new InputError(
          `${value} ${units[0].unit} of ${key} is more metal than rock. Give a grade, not an amount of metal.`,
          place,
        );
      amounts.set(key, part === "grades" ? tonnes * value * metalPerTonne(units[0]) : value);
    }
  }
  return primaries.map((primary) => amounts.get(primary) ?? 0);
}
