/** The tables of a study, as sheets. Each holds the training realizations, and then the held-out ones. */

import { gradeUnits } from "../plan/economics";
import type { Evaluation } from "../plan/evaluation";
import { type InventoryKind, NO_RESERVE } from "../plan/inventory";
import { type Sheet, sheetOf } from "./csv";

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

export function cashFlowSheet(evaluations: Evaluations): Sheet {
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
  return sheetOf(rows);
}

/** The columns that earlier releases wrote keep their places. */
const CUT_OFF_COLUMNS =
  "on branch period year location grade mean p10 p50 p90 head overflowing planned unit isExact mine material";

export const cutOffsSheet = (evaluations: Evaluations): Sheet => ({
  columns: CUT_OFF_COLUMNS.split(" "),
  rows: onBothSets(evaluations, (evaluation) => evaluation.cutOffs()),
});

/** A column for each grade, named with its unit. */
const spread = (label: string, values: Record<string, number | null>, units: Map<string, string>): object =>
  Object.fromEntries([...units].map(([name, unit]) => [`${label} ${name} (${unit})`, values[name]]));

export function feedSheet(evaluations: Evaluations): Sheet {
  const source = evaluations.training.case;
  return sheetOf(
    onBothSets(evaluations, (evaluation) =>
      evaluation.feed().map(({ grades, metal, recovered, ...row }) => ({
        ...row,
        ...spread("head", grades, gradeUnits(source)),
        ...spread("contained", metal, source.metalUnits),
        ...spread("recovered", recovered, source.metalUnits),
      })),
    ),
  );
}

export const stockpilesSheet = (evaluations: Evaluations): Sheet =>
  sheetOf(
    onBothSets(evaluations, (evaluation) =>
      evaluation
        .stockBalance()
        .map(({ grades, ...row }) => ({ ...row, ...spread("closing", grades, gradeUnits(evaluation.case)) })),
    ),
  );

export const inventorySheet = (evaluations: Evaluations, by: InventoryKind): Sheet =>
  sheetOf(
    onBothSets(evaluations, (evaluation) =>
      evaluation.inventory(by).map(({ mine, part, mined, waste, ore, stripRatio, metal }) => ({
        mine,
        [by]: by === "pushback" && part !== null ? Number(part) : part,
        mined,
        waste,
        ore: ore.tonnes,
        ...spread("ore", ore.grades, gradeUnits(evaluation.case)),
        ...spread("contained", metal, evaluation.case.metalUnits),
        stripRatio,
        note: NO_RESERVE,
      })),
    ),
  );

export const npvSheet = (evaluations: Evaluations): Sheet =>
  sheetOf(onBothSets(evaluations, ({ realizations }) => realizations));
