import { LEAST_IN_WORKINGS, MOST_SCRAPS } from "../plan/can-be-dug";
import type { MineabilityRow } from "../plan/rows";
import type { Figure } from "./figure";
import { type BranchOptions, branchTitle, chosenBranches, evaluationOf, type Result } from "./parts/choices";
import { emptyFigure, type Mark } from "./parts/layout";
import { classColour, GREY } from "./parts/palette";
import { figureOf, type Panel } from "./parts/panels";
import { timelineOf } from "./parts/timeline";
import { countAxis, rounded } from "./parts/units";

/** By period: the shares of the blocks mined that are in workings and in scraps, the separate patches, and the sinking. */
export function plotMineability(
  result: Result,
  { branch, title = "Mineability" }: BranchOptions = {},
): Figure {
  const evaluation = evaluationOf(result);
  const source = evaluation.case;
  const [time, rows] = [timelineOf(source, evaluation.life), evaluation.mineability()];
  if (rows.length === 0) return emptyFigure(title, "Nothing is mined.");
  const series = chosenBranches(evaluation, branch).flatMap((branchRow) =>
    source.mines.map(({ name }) => ({
      name:
        [source.mines.length > 1 && name, branchTitle(evaluation, branchRow)].filter(Boolean).join(": ") ||
        undefined,
      rows: rows.filter((row) => row.branch === branchRow.name && row.mine === name),
    })),
  );
  const periods = Array.from({ length: evaluation.life }, (_, index) => index + 1);
  const lines = (read: (row: MineabilityRow) => number): Mark[] =>
    series
      .filter((line) => line.rows.length > 0)
      .map(({ name, rows: lineRows }, index) => ({
        name,
        x: periods.map(time.middle),
        y: periods.map((period) => lineRows.filter((row) => row.period === period).map(read)[0] ?? null),
        mode: "lines+markers",
        line: { color: classColour(index), width: 2, dash: index % 2 ? "dot" : "solid" },
        marker: { size: 5 },
      }));
  const limit = (y: number): Mark => ({
    type: "line",
    xref: "domain",
    x0: 0,
    x1: 1,
    y0: y,
    y1: y,
    line: { color: GREY, width: 1, dash: "dash" },
  });
  const percentages = (name: string, read: (row: MineabilityRow) => number, mark: number): Panel => ({
    x: time.axis,
    y: { title: `${name} (% of blocks)`, range: [-3, 103] },
    traces: lines((row) => rounded(100 * read(row))),
    shapes: [limit(100 * mark)],
  });
  const life = evaluation.workings().filter(({ branch }) => branch === evaluation.branches[0].name);
  const rates = time.noun === "year" ? life.flatMap(({ sinkingRate }) => sinkingRate ?? []) : [];
  const panels = [
    percentages("In workings", (row) => row.inWorkings, LEAST_IN_WORKINGS),
    percentages("Scraps", (row) => row.scraps, MOST_SCRAPS),
    {
      x: time.axis,
      y: countAxis("Separate patches", Math.max(...rows.map((row) => row.patchesBySides))),
      traces: lines((row) => row.patchesBySides),
    },
    {
      x: time.axis,
      y: { title: "Sinking (m)", range: [0, 1.15 * Math.max(...rates, ...rows.map((row) => row.sinking))] },
      traces: lines((row) => row.sinking),
      shapes: rates.map(limit),
    },
  ];
  const widths = life.map(
    ({ mine, width, widthFrom }) =>
      `${width} m${life.length > 1 ? ` at ${mine}` : ""}${widthFrom === "assumed" ? " (assumed)" : ""}`,
  );
  const verdict = evaluation.workings().every(({ canBeDug }) => canBeDug) ? "can" : "cannot";
  const isNarrow =
    verdict === "can" && evaluation.workings().some(({ narrowWalls }) => narrowWalls.length > 0);
  const note = `The plan ${verdict} be dug at a width of ${widths.join(", ")}${isNarrow ? ", except at its narrow walls" : ""}. Dashes mark the limits; those on workings and scraps apply to the whole life.`;
  return figureOf({ title, note, height: 190 }, panels);
}
