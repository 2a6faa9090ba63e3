/** A mine's `scheduleColumn`: the engineers' own schedule. */

import { InputError } from "../core/errors";
import type { Complex } from "../core/model/complex";
import { centroidOf, SCHEDULED } from "../deposit/block-model";
import type { Orebody } from "./orebody";
import { isAnnual, labelOfPeriod } from "./years";

/** Each block's period from 0, with the number of periods for never. Undefined without `scheduleColumn`. */
export function givenSchedule(complex: Complex, orebody: Orebody, mineField: string): Int16Array | undefined {
  const { scheduleColumn } = orebody.mine;
  if (scheduleColumn === undefined) return undefined;
  const [field, never] = [`${mineField}.scheduleColumn`, complex.periods.length];
  const [first, unit] = [labelOfPeriod(complex, 1), isAnnual(complex) ? "year" : "period"];
  const usual = `Give each block its ${unit}, from ${first} to ${first + never - 1}, or 0 if it is never mined.`;
  const refuse = (problem: string, cure = usual): never => {
    throw new InputError(`${problem} ${cure}`, { field });
  };
  const name = typeof scheduleColumn === "string" ? scheduleColumn : SCHEDULED;
  const { values, labels, isSimulated } = orebody.typicalColumns.get(name, field);
  if (labels) refuse(`The column "${name}" holds text, such as "${labels.at(-1)}".`);
  if (isSimulated) refuse(`The column "${name}" differs between realizations.`);
  if (!values.some(Boolean)) refuse("The schedule mines no block that still stands.");
  // Beside calendar years, small numbers can only count the periods.
  const start = first > never && values.every((value) => !(value > never)) ? 1 : first;
  return Int16Array.from(values, (value, block) => {
    if (!value) return never;
    if (Number.isInteger(value) && value >= start && value < start + never) return value - start;
    const found = `The block at (${centroidOf(orebody.model, block).join(", ")}) is mined in ${unit} ${value}.`;
    if (value < 0 || !Number.isInteger(value)) return refuse(found);
    return value < start
      ? refuse(
          found,
          `The case begins in ${first}. Put what is dug already in "minedOut", or lower "firstYear".`,
        )
      : refuse(
          found,
          `The case ends in ${first + never - 1}. Add periods, or set "firstYear" if these are calendar years.`,
        );
  });
}
