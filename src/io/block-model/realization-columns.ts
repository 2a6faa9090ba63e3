/** Numbered columns are often realizations, but also cut-offs, classes and zones. Their values tell which. */
import type { Column } from "./column";
import type { AttributeColumns } from "./families";
import type { Table } from "./table";
import { isTonnes, isVolume, wordsOf } from "./vocabulary";

const ROWS_SAMPLED = 2000;
/** Fewer blocks than this could fall into a pattern by chance. */
const FEWEST_FOR_A_PATTERN = 30;
/** Fewer columns of tonnes or shares than this may be classes of material. */
const FEWEST_SIMULATED_SHARES = 8;
/** Totals within this share of each other are the same, but for rounding in the file. */
const TOTAL_TOLERANCE = 0.005;

/** The file's attributes, with numbered columns parted again where they are plainly not realizations. */
export function settleRealizations(table: Table): AttributeColumns[] {
  const { attributes } = table.roles;
  const { options, warn } = table.reading;
  const hasRealizations = attributes.some(({ columns, guess }) => columns.length > 1 && guess !== "doubtful");
  return attributes.flatMap((attribute) => {
    const { name, guess } = attribute;
    const isAskedFor = options.attributes?.some((other) => other.toLowerCase() === name.toLowerCase());
    if (!guess || attribute.columns.length < 2) return attribute;
    const columns = attribute.columns.map((index) => table.column(index));
    const span = `${columns[0].name} to ${columns[columns.length - 1].name}`;
    const pattern = patternOf(columns);
    const isShare =
      isTonnes(name) || isVolume(name) || wordsOf(name).some((word) => /^(pct|perc|prop|frac)/.test(word));
    const mayBeClasses = isShare && columns.length < FEWEST_SIMULATED_SHARES;
    if ((pattern || mayBeClasses) && guess === "doubtful" && !isAskedFor && !hasRealizations) {
      warn(
        `${span} were read as separate attributes, since ${pattern ?? "they look like classes"}. If they are realizations, list them in \`columns\`.`,
      );
      return attribute.columns.map((index) => ({ name: table.column(index).name, columns: [index] }));
    }
    if (pattern || (guess === "doubtful" && (!hasRealizations || mayBeClasses)))
      warn(
        `${span} were taken as ${columns.length} realizations of ${name}${pattern ? `, though ${pattern}` : ""}. ` +
          "If they are classes, zones or cut-offs, give each a name of its own in `columns`.",
      );
    return attribute;
  });
}

/** A relation among the columns that holds in every block, as it never would among realizations. */
function patternOf(columns: Column[]): string | undefined {
  const stride = Math.ceil(columns[0].length / ROWS_SAMPLED);
  const rows: number[][] = [];
  for (let row = 0; row < columns[0].length; row += stride) {
    const values = columns.map((column) => column.numberAt(row)).map((value) => (value > -99 ? value : 0));
    if (values.some((value) => value !== values[0])) rows.push(values);
  }
  if (rows.length < FEWEST_FOR_A_PATTERN) return undefined;
  if (rows.every((values) => values.filter(Boolean).length === 1) && columns.length > 2)
    return "each block has a value in only one of them";
  const totals = rows.map((values) => values.reduce((sum, value) => sum + value));
  const isWhole = rows.every((values) => values.every((value) => Number.isInteger(value) && value < 10));
  // Two realizations of a code with two values always add up to the same where they differ.
  if (
    !(isWhole && columns.length === 2) &&
    totals.every((total) => Math.abs(total - totals[0]) <= TOTAL_TOLERANCE * Math.abs(total))
  )
    return "they add up to the same in every block";
  const isSorted = (sign: number): boolean =>
    rows.every((values) =>
      values.filter(Boolean).every((value, at, all) => at === 0 || sign * (value - all[at - 1]) >= 0),
    );
  const hasPairs =
    rows.filter((values) => new Set(values.filter(Boolean)).size > 1).length >= FEWEST_FOR_A_PATTERN;
  return hasPairs && (isSorted(1) || isSorted(-1)) ? "they are in order of size in every block" : undefined;
}
