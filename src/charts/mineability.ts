import type { MineabilityRow } from "../plan/rows";
import type { Figure } from "./figure";
import { type BranchOptions, branchTitle, chosenBranches, evaluationOf, type Result } from "./parts/choices";
import { classColour } from "./parts/palette";
import { emptyFigure, figureOf, type Mark } from "./parts/panels";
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
    series.map(({ name, rows: own }, index) => ({
      name,
      x: periods.map(time.middle),
      y: periods.map((period) => own.filter((row) => row.period === period).map(read)[0] ?? null),
      mode: "lines+markers",
      line: { color: classColour(index), width: 2, dash: index % 2 ? "dot" : "solid" },
      marker: { size: 5 },
    }));
  const widths = source.spec.mines.map(
    ({ name, width }) => `${name}: ${width ? `${width.metres} m` : "none set"}`,
  );
  return figureOf(
    {
      title,
      note: `A patch is a group of touching blocks on one bench. Mining width of ${widths.join("; of ")}.`,
      height: 260,
    },
    [
      {
        x: time.axis,
        y: { title: "Blocks that meet the width (%)", range: [0, 105] },
        traces: lines((row) => rounded(100 * row.shareMeetingWidth)),
      },
      {
        x: time.axis,
        y: countAxis("Separate patches", Math.max(...rows.map(({ patches }) => patches))),
        traces: lines(({ patches }) => patches),
      },
    ],
  );
}
