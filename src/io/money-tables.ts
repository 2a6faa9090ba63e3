/** A plan's cash flow, production and cut-offs, as the pieces of CSV files. */
import { gradeUnits } from "../plan/economics";
import type { Evaluation } from "../plan/evaluation";
import { formatCsv } from "./csv";

interface Sides {
  training: Evaluation;
  heldOut: Evaluation | null;
}

/** The rows of both sets of realizations, each marked with its set. */
function bothSides<Row>(
  { training, heldOut }: Sides,
  rowsOf: (evaluation: Evaluation) => Row[],
): ({ on: string } & Row)[] {
  return [training, heldOut ?? []].flat().flatMap((side) => {
    const on = side.case.heldOut.includes(side.realizations[0].realization) ? "heldOut" : "training";
    return rowsOf(side).map((row) => ({ on, ...row }));
  });
}

export function cashFlowCsv(sides: Sides): Iterable<string> {
  const units = [...gradeUnits(sides.training.case)];
  const rows = bothSides(sides, (side) => {
    const production = side.production();
    return side.cashFlow().map(({ period, year, ...cash }) => {
      const { mined = 0, waste = 0, ore = undefined, stripRatio = null } = production[period - 1] ?? {};
      const grades = units.map(([name, unit]) => [`ore ${name} (${unit})`, ore?.grades[name] ?? undefined]);
      const rock = {
        mined,
        waste,
        ore: ore?.tonnes ?? 0,
        ...Object.fromEntries(grades),
        stripRatio: stripRatio ?? undefined,
      };
      return { period, year, ...rock, ...cash };
    });
  });
  return formatCsv(Object.keys(rows[0]), rows);
}

export const cutOffsCsv = (sides: Sides): Iterable<string> =>
  formatCsv(
    [
      "on",
      "branch",
      "period",
      "year",
      "location",
      "grade",
      "mean",
      "p10",
      "p50",
      "p90",
      "head",
      "overflowing",
    ],
    bothSides(sides, (side) => side.cutOffs()),
  );
