import { InputError } from "../core/errors";
import type { Xyz } from "../core/plan/plan";
import { LIMITS } from "../support/limits";
import { counted, dimensions, withCommas } from "./block-model/wording";
import { NumberLines } from "./number-lines";

/** A line of three or more numbers, which may be a row of a matrix. */
const SEVERAL_VALUES = /^([-+.\d"][-+.\deE"]*[\s,;]+){2}[-+.\deE"\s,;]+$/;

/**
 * Reads one block value per line: x fastest, then y, then z upward, then realization. Gives undefined if the very first
 * line holds several values.
 */
export async function readPitValues(file: string, size: Xyz): Promise<Float64Array[] | undefined> {
  const cells = size[0] * size[1] * size[2];
  if (cells > LIMITS.blocks)
    throw new InputError(
      `A grid of ${dimensions(size)} has more than ${withCommas(LIMITS.blocks)} blocks. Check --grid, or use larger blocks.`,
    );
  const most = Math.min(LIMITS.realizations, Math.floor(LIMITS.values / cells));
  const lines = new NumberLines(file);
  const realizations: Float64Array[] = [];
  let values = new Float64Array(0);
  let filled = cells;
  let isTable = false;
  await lines.forEach(() => {
    isTable ||= realizations.length === 0 && SEVERAL_VALUES.test(lines.text);
    if (isTable) return;
    lines.expect(1, "one block value (a file with a header or columns needs --attribute)");
    if (filled === cells) {
      if (realizations.length === most)
        throw lines.error(`This is more than ${counted(most, "realization")} of the grid. Check --grid.`);
      values = new Float64Array(cells);
      realizations.push(values);
      filled = 0;
    }
    values[filled++] = lines.fields[0];
  });
  if (isTable) return undefined;
  if (filled < cells || realizations.length === 0)
    throw new InputError(
      `The file has ${counted((realizations.length - 1) * cells + filled, "value")}, but each realization of a grid of ` +
        `${dimensions(size)} has ${withCommas(cells)}. Check --grid, and that the file is whole.`,
      { file },
    );
  return realizations;
}
