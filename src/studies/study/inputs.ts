/** From what a user asks to vary, the settings of each point. */

import { z } from "zod";
import { type Field, findField, type Setting, times } from "../../case/fields";
import { parseFormula } from "../../case/parse-formula";
import type { CaseSpec } from "../../case/schema";
import { InputError } from "../../core/errors";
import { evaluateFormula } from "../../core/model/formula";

/** A new value, or a change such as "-10%". */
export type StudyValue = number | string;

/** One input of a study. */
export interface Varied {
  /** A path such as "prices.copperPrice" or "locations.mill.cost". */
  field: string;
  values: StudyValue[];
  /**
   * Other fields that go with it. Each has a list with one value for each of `values`, or a formula over `base` (its own
   * value in the case), `value` (the varied field's) and `ratio` (that over the varied field's value in the case).
   */
  tied?: Record<string, StudyValue[] | string>;
}

const values = z
  .array(z.union([z.number(), z.string()]))
  .min(1, "Give at least one value")
  .max(100, "Give 100 values at most");
export const tiedSchema = z.record(z.string(), z.union([values, z.string().min(1)]));
export const variedSchema = z.strictObject({ field: z.string().min(1), values, tied: tiedSchema.optional() });

/** An input, with the settings of each of its values. The first of each is the varied field's. */
export interface Input {
  field: Field;
  steps: Setting[][];
}

/** What a setting is listed as: the field's new value where it has one, and else the factor. */
export const amountOf = (setting: Setting): number => ("value" in setting ? setting.value : setting.factor);

/** A factor on a single number is that number's new value. */
export const scaledBy = (field: Field, factor: number): Setting =>
  field.base === undefined ? { field, factor } : { field, value: times(field.base, factor) };

function settingsOf(field: Field, given: StudyValue[]): Setting[] {
  const refuse = (problem: string): never => {
    throw new InputError(problem, { field: field.name });
  };
  const texts = given.map((value) => String(value).trim().replace("−", "-"));
  const percentages = texts.filter((text) => text.endsWith("%"));
  // "8%" of a discount rate, or "90%" of a price, would otherwise be taken for a rise.
  if (percentages.length > 0 && !percentages.some((text) => /^([+-]|0\s*%)/.test(text)))
    refuse(
      `A percentage is a change from the case's value, so give its sign, as in +${percentages[0]}. Or give the value itself.`,
    );
  const settings = texts.map((text): Setting => {
    const digits = text.replace(/%$/, "");
    const number = digits.trim() ? Number(digits) : Number.NaN;
    if (!Number.isFinite(number))
      refuse(`"${text}" is not a number or a percentage. Write 1200, 1.2e3 or -10%.`);
    if (digits === text) return { field, value: number };
    return number < -100
      ? refuse(`${text} is more than all of it. Give -100% or more.`)
      : scaledBy(field, times(100 + number, 0.01));
  });
  if (new Set(settings.map((setting) => "value" in setting)).size > 1)
    refuse("This field is more than one number. Give it only values, or only percentages.");
  return settings;
}

/** Returns the setting of a tied field, given that of the varied one and its position among the values. */
export function tieOf(
  spec: CaseSpec,
  name: string,
  tie: StudyValue[] | string,
  count?: number,
): (lead: Setting, position: number) => Setting {
  const field = findField(spec, name);
  const refuse = (problem: string): never => {
    throw new InputError(problem, { field: name });
  };
  if (Array.isArray(tie)) {
    if (tie.length !== count)
      refuse(
        count === undefined
          ? "A break-even has no list of values to pair these with. Give a formula."
          : `There are ${tie.length} values for the ${count} that it is tied to. Give one for each.`,
      );
    const settings = settingsOf(field, tie);
    return (_, position) => settings[position];
  }
  const formula = parseFormula(
    tie,
    { slots: ["base", "value", "ratio"], constants: spec.constants, curves: spec.curves },
    name,
  );
  const isScaled = field.base === undefined && field.kind !== "absent";
  return (lead) => {
    const ratio = "factor" in lead ? lead.factor : lead.value / (lead.field.base ?? Number.NaN);
    const amount = evaluateFormula(
      formula,
      Float64Array.of(field.base ?? (isScaled ? 1 : 0), amountOf(lead), ratio),
    );
    if (!Number.isFinite(amount))
      refuse(
        `The formula gives ${amount} where ${lead.field.name} is ${amountOf(lead)}. A ratio needs a value other than 0 in the case.`,
      );
    return isScaled ? { field, factor: times(amount, 1) } : { field, value: times(amount, 1) };
  };
}

export function inputOf(spec: CaseSpec, { field: name, values: given, tied = {} }: Varied): Input {
  const field = findField(spec, name);
  const ties = Object.entries(tied).map(([other, tie]) => tieOf(spec, other, tie, given.length));
  const steps = settingsOf(field, given).map((lead, position) => [
    lead,
    ...ties.map((tie) => tie(lead, position)),
  ]);
  const amounts = steps.map(([lead]) => amountOf(lead));
  const twice = amounts.find((amount, position) => amounts.indexOf(amount) < position);
  if (twice !== undefined)
    throw new InputError(`The value ${twice} stands twice. Give each once.`, { field: name });
  return { field, steps };
}

/** Refuses two settings of one field, of which only the last would hold. */
export function checkDistinct(settings: Setting[]): void {
  const places = settings.map(({ field }) => JSON.stringify([field.path, field.term]));
  const twice = settings.find((_, index) => places.indexOf(places[index]) < index);
  if (twice)
    throw new InputError("This field is varied or tied twice. Name it once.", { field: twice.field.name });
}
