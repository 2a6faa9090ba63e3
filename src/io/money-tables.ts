/** A plan's cash flow, production and cut-offs, as the pieces of CSV files. */
import { gradeUnits } from "../plan/economics";
import type { Evaluation } from "../plan/evaluation";
import { formatCsv } from "./csv";

interface Evaluations {
  training: Evaluation;
  heldOut: Evaluation | null;
}

/** The rows of both sets of realizations, each marked with its set. */
function onBothSets<Row>(
  { training, heldOut }: Evaluations,
  rowsOf: (evaluation: Evaluation) => Row[],
): ({ on: string } & Row)[] {
  return [training, heldOut ?? []].flat().flatMap((evaluation) => {
    const on = evaluation.case.heldOut.includes(evaluation.realizations[0].realization)
      ? "heldOut"
      : "training";
    return rowsOf(evaluation).map((row) => ({ on, ...row }));
  });
}

export function cashFlowCsv(evaluations: Evaluations): Iterable<string> {
  const units = [...gradeUnits(evaluations.training.case)];
  const rows = onBothSets(evaluations, (evaluation) => {
    const production = evaluation.production();
    return evaluation.cashFlow().map(({ period, year, ...cash }) => {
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

export const cutOffsCsv = (evaluations: Evaluations): Iterable<string> =>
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
    onBothSets(evaluations, (evaluation) => evaluation.cutOffs()),
  );
