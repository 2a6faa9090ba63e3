import type { MineabilityRow } from "../plan/rows";
import type { Figure } from "./figure";
import { type BranchOptions, branchTitle, chosenBranches, evaluationOf, type Result } from "./parts/choices";
import { emptyFigure, type Mark } from "./parts/layout";
import { classColour } from "./parts/palette";
import { figureOf } from "./parts/panels";
import { timelineOf } from "./parts/timeline";
import { countAxis, rounded } from "./parts/units";

/** By period: the share of the blocks mined that meet the mining width, and the number of separate patches. */
export function plotMineability(
  result: Result,
  { branch, title = "Mineability" }: BranchOptions = {},
): Figure {
  const evaluation = evaluationOf(result);
  const source = evaluation.case;
  const [time, rows] = [timelineOf(source), evaluation.mineability()];
  if (rows.length === 0) return emptyFigure(title, "Nothing is mined.");
  const series = chosenBranches(evaluation, branch).flatMap((own) =>
    source.mines.map(({ name }) => ({
      name:
        [source.mines.length > 1 && name, branchTitle(evaluation, own)].filter(Boolean).join(": ") ||
        undefined,
      rows: rows.filter((row) => row.branch === own.name && row.mine === name),
    })),
  );
  const periods = source.complex.periods.map((_, index) => index + 1);
  const lines = (read: (row: MineabilityRow) => number): Mark[] =>
    series
      .filter((own) => own.rows.length > 0)
      .map(({ name, rows: own }, index) => ({
        name,
        x: periods.map(time.middle),
        y: periods.map((period) => own.filter((row) => row.period === period).map(read)[0] ?? null),
        mode: "lines+markers",
        line: { color: classColour(index), width: 2, dash: index % 2 ? "dot" : "solid" },
        marker: { size: 5 },
      }));
  const widths = source.spec.mines.flatMap(({ name, width }) =>
    width ? `${width.metres} m${source.mines.length > 1 ? ` at ${name}` : ""}` : [],
  );
  const meeting = {
    x: time.axis,
    y: { title: "Blocks that meet the width (%)", range: [0, 105] },
    traces: lines((row) => rounded(100 * row.shareMeetingWidth)),
  };
  const patches = {
    x: time.axis,
    y: countAxis("Separate patches", Math.max(...rows.map((row) => row.patches))),
    traces: lines((row) => row.patches),
  };
  const width =
    widths.length > 0 ? `The mining width is ${widths.join(", ")}.` : "The case sets no mining width.";
  return figureOf(
    { title, note: `A patch is a group of touching blocks on one bench. ${width}`, height: 260 },
    widths.length > 0 ? [meeting, patches] : [patches],
  );
}
