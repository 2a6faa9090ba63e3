/** Grades that are not what they are taken for. */
import { isElement } from "../vocabulary";
import { figure, type Model, sampleOf, type Use } from "./use";

/** How files write a grade's unit, and the units of a case that agree with that. A bare ton may be either kind. */
const SPELLINGS: [pattern: string, units: string[]][] = [
  ["%|pct|pc|perc|percent(age)?|wt ?%", ["%"]],
  ["ppm|g ?[/_]? ?p?t(onne)?|mg ?[/_]? ?kg", ["ppm", "g/t"]],
  ["ppb", ["ppb"]],
  ["t?oz ?[/_]? ?st", ["oz/st"]],
  ["opt|t?oz ?[/_]? ?p?t(on)?", ["oz/t", "oz/st"]],
  ["frac(tion)?", ["fraction"]],
];

/** The units that a text states, as `AU_PPM_3`, `CuPct` and `(g/t)` do. */
function unitsIn(text: string): string[] | undefined {
  const plain = text.toLowerCase().replace(/([\s_.-]*(sim|real)?[\s_{[(]*\d+)?[\s)\]}]*$/, "");
  return SPELLINGS.find(([pattern]) => {
    const [, stem] = new RegExp(`([a-z\\d]*?)(?:${pattern})(?![a-z])`).exec(plain) ?? [];
    return stem === "" || isElement(stem ?? "");
  })?.[1];
}

export function otherUnit({ units }: Model, { grades }: Use): string[] {
  return grades.flatMap(({ name, unit, field }) => {
    const text = units?.get(name)?.find(unitsIn);
    const stated = text && unitsIn(text);
    if (!unit || !stated || stated.includes(unit)) return [];
    return `The file gives ${name} in ${stated[0]} ("${text.trim()}"), but the case reads it in ${unit}. If the file is right, write "${stated[0]}" as ${field}.unit, and check that the price is for the right unit of metal.`;
  });
}

/** Normal scores are negative about half the time, and seldom beyond 5 either way. Kriging leaves only a few small negative grades. */
const SCORES = { leastNegative: 0.15, leastDeviation: 0.4, largest: 8, fewestDifferent: 5 };

export function normalScores({ attributes }: Model, { grades }: Use): string[] {
  return grades.flatMap(({ name }) => {
    const values = attributes[name].values
      .slice(0, 5)
      .flatMap((array) => [...sampleOf(array)].filter(Number.isFinite));
    const negative = values.filter((value) => value < 0);
    if (
      negative.length < SCORES.leastNegative * values.length ||
      new Set(negative).size < SCORES.fewestDifferent
    )
      return [];
    const mean = values.reduce((sum, value) => sum + value) / values.length;
    const deviation = Math.sqrt(
      values.reduce((sum, value) => sum + (value - mean) * (value - mean), 0) / values.length,
    );
    if (deviation < SCORES.leastDeviation || values.some((value) => Math.abs(value) > SCORES.largest))
      return [];
    return `${name} looks like normal scores or logarithms, not grades: ${Math.round((100 * negative.length) / values.length)}% of it is negative, with a standard deviation of ${figure(deviation)}. Transform the simulation back before planning on it.`;
  });
}

/** Two simulations never agree this closely in every block, but a copy that was saved with fewer digits does. */
const COPY_TOLERANCE = 1e-3;
/** In a smaller model, two realizations may agree by chance or by design. */
const FEWEST_BLOCKS = 20;

function areAlike(a: Float64Array, b: Float64Array): boolean {
  for (let block = 0; block < a.length && a !== b; block++)
    if (
      !Object.is(a[block], b[block]) &&
      !(Math.abs(a[block] - b[block]) <= COPY_TOLERANCE * Math.abs(a[block]))
    )
      return false;
  return true;
}

/** Each realization that repeats an earlier one, with that one, counted from 1. */
function copiesAmong(values: Float64Array[]): [copy: number, original: number][] {
  const samples = values.map(sampleOf);
  return values.flatMap((array, copy) => {
    const original = samples.findIndex(
      (sample, other) =>
        other === copy || (areAlike(sample, samples[copy]) && areAlike(values[other], array)),
    );
    return original < copy ? [[copy + 1, original + 1]] : [];
  });
}

export function copiedRealizations(model: Model, { grades, money, hasUncertainPrices }: Use): string[] {
  const { realizations, attributes, understood } = model;
  if (realizations < 2 || hasUncertainPrices) return [];
  const cure = "Check the export, and that each simulation had a seed of its own.";
  if (Object.values(attributes).every(({ values }) => values.length === 1))
    return [`All ${realizations} realizations are identical, so no plan or pit will show any risk. ${cure}`];
  if (model.blockCount < FEWEST_BLOCKS) return [];
  return [...grades.map(({ name }) => name), ...money].flatMap((name) => {
    const { values } = attributes[name];
    // One array is either a single column, or numbered columns that all agree.
    const isRepeated =
      values.length === 1 && !money.includes(name) && understood?.columns[name]?.includes(" to ");
    const copies = copiesAmong(values);
    if (isRepeated || copies.length === realizations - 1)
      return `The ${realizations} realizations of ${name} are identical, so it shows no risk. ${cure}`;
    if (copies.length === 0) return [];
    const [[copy, original], ...more] = copies;
    return `Realization ${copy} of ${name} is a copy of ${original}${more.length > 0 ? `, and ${more.length} more are copies too` : ""}. Copies hide risk, and are no test of a plan if held out. ${cure}`;
  });
}
