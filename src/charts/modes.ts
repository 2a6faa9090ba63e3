import type { Figure } from "./figure";
import { type BranchOptions, branchTitle, chosenBranches, evaluationOf, type Result } from "./parts/choices";
import { emptyFigure } from "./parts/layout";
import { BLUE, PALE } from "./parts/palette";
import { figureOf, rowsAxis } from "./parts/panels";
import { tileHover, tileTraces } from "./parts/tiles";
import { timelineOf } from "./parts/timeline";
import { rounded } from "./parts/units";

const STATES = [
  { name: "Active", colour: BLUE },
  { name: "Not active", colour: PALE },
];

/** The periods in which each operating mode is active, for each branch. It is the counterpart of the paper's Figure 6. */
export function plotModes(result: Result, { branch, title = "Operating modes" }: BranchOptions = {}): Figure {
  const evaluation = evaluationOf(result);
  const { life } = evaluation;
  const { modes, sites } = evaluation.case.complex;
  if (modes.length === 0) return emptyFigure(title, "The case has no operating modes.");
  const [time, rows] = [
    timelineOf(evaluation.case, life),
    evaluation.modes().filter(({ period }) => period <= life),
  ];
  const {
    y,
    left,
    row: rowHeight,
  } = rowsAxis(modes.map(({ name, site }) => `${name} (${sites[site].name})`));
  const panels = chosenBranches(evaluation, branch).map((branchRow) => {
    const tiles = rows
      .filter((row) => row.branch === branchRow.name)
      .map(({ mode, period, active }) => {
        const row = modes.findIndex(({ name }) => name === mode);
        const gap = 0.06 * (time.end(period) - time.start(period));
        return {
          left: rounded(time.start(period) + gap),
          right: rounded(time.end(period) - gap),
          bottom: row - 0.4,
          top: row + 0.4,
          kind: active ? 0 : 1,
        };
      });
    return {
      title: branchTitle(evaluation, branchRow),
      x: time.axis,
      y,
      traces: [...tileTraces(tiles, STATES), ...tileHover(tiles, STATES)],
    };
  });
  return figureOf(
    { title, left, sameY: true, columns: 1, height: Math.max(36, rowHeight + 8) * modes.length },
    panels,
  );
}
