/** Sets a plan against the one that it came from: the old plan of a re-plan, or a schedule that was given. */

import { plotChanges, plotMovedBlocks } from "../charts/changes";
import { sum } from "../core/math/lists";
import type { Sheet } from "../io/csv";
import { gainByRule } from "../studies/gains";
import { MOVES, type Move, type MovedBlock, movedBlocks } from "../studies/moved-blocks";
import type { Change } from "../studies/replan/changes";
import { type EarlierPlan, earlierPlanOf, isReplan, type Replan } from "../studies/replan/replan";
import type { Solution } from "../studies/solution";
import { measuredOn } from "../support/wording";
import { gainFinding } from "./conventional";
import * as html from "./html/markup";
import { scaleOf } from "./judged";
import { whole } from "./numbers";
import { figures, type Table, tableText, words } from "./table";
import { tonnesScale } from "./tables/economics";
import { list, paragraphs } from "./text";

const movedFrom = (result: Solution, earlier: EarlierPlan): MovedBlock[] =>
  isReplan(result) ? result.moved : movedBlocks(earlier.training, result.training);

function changesTable(result: Replan): Table<Change> {
  const money = scaleOf(result.training);
  return {
    caption: `Mean NPV as of the new start, ${measuredOn(result)}`,
    columns: [
      words(money.heading("Step"), ({ step }) => step),
      figures(
        "change",
        ({ change }) => change,
        (mean) => money.gain({ mean, low: null, high: null }),
      ),
      figures("NPV", ({ npv }) => npv, money.amount),
    ],
    rows: result.changes,
  };
}

const MOVE_NAMES = {
  earlier: "mined earlier",
  later: "mined later",
  added: "now mined",
  dropped: "no longer mined",
};

function movedTable(moved: MovedBlock[]): Table<{ move: Move; blocks: MovedBlock[] }> {
  const tonnesOf = (blocks: MovedBlock[]): number => sum(blocks.map(({ tonnes }) => tonnes));
  const { unit, amount } = tonnesScale(tonnesOf(moved));
  return {
    columns: [
      words("Blocks that moved", ({ blocks }) => MOVE_NAMES[blocks[0].change]),
      figures("blocks", ({ blocks }) => blocks.length, whole),
      figures(unit, ({ blocks }) => tonnesOf(blocks), amount),
    ],
    rows: MOVES.map((move) => ({ move, blocks: moved.filter(({ change }) => change === move) })).filter(
      ({ blocks }) => blocks.length > 0,
    ),
  };
}

/** A few of each kind show the fault. The JSON has more. */
const MOST_BREACHES = 3;

const breachesOf = ({ violations }: EarlierPlan): string[] =>
  violations
    .filter(
      (own) =>
        violations.filter(({ constraint }) => constraint === own.constraint).indexOf(own) < MOST_BREACHES,
    )
    .map(({ constraint, message }) => `${constraint}: ${message}`);

const findingOf = (result: Solution, earlier: EarlierPlan): string =>
  gainFinding("new plan", earlier.title, earlier, gainByRule(earlier, result)) +
  (earlier.violations.length > 0
    ? ` The two are not alike, since ${earlier.title} breaks a hard limit.`
    : "");

/** Says that fixed pushbacks need not be. */
export function wallsOffer({ training }: Pick<Solution, "training">): string | false {
  const fixed = training.case.spec.mines.find(
    ({ pushbackColumn, moveWalls }) => pushbackColumn && !moveWalls,
  );
  return (
    fixed !== undefined &&
    `The pushbacks of "${fixed.name}" are kept as you drew them. To let the search move their walls too, set "moveWalls": true${fixed.mineable?.width ? "" : ' and "mineable.width"'} on the mine.`
  );
}

export function changesText(result: Solution): string | false {
  const earlier = earlierPlanOf(result);
  if (!earlier) return false;
  return paragraphs(
    isReplan(result) && tableText(changesTable(result)),
    findingOf(result, earlier),
    list(`Hard limits that ${earlier.title} breaks`, breachesOf(earlier)),
    tableText(movedTable(movedFrom(result, earlier))),
  );
}

export function changesSection(result: Solution): html.Section {
  const [title, earlier] = ["What has changed", earlierPlanOf(result)];
  if (!earlier) return { title, parts: [] };
  const [moved, breaches] = [movedFrom(result, earlier), breachesOf(earlier)];
  const maps = result.training.case.mines
    .filter(({ name }) => moved.some(({ mine }) => mine === name))
    .flatMap(({ name: mine }) =>
      (["east-west", "bench"] as const).map((view) => html.chart(plotMovedBlocks(result, { mine, view }))),
    );
  return {
    title,
    parts: [
      html.paragraph(findingOf(result, earlier)),
      ...(isReplan(result) ? [html.chart(plotChanges(result)), html.tableHtml(changesTable(result))] : []),
      ...(breaches.length > 0 ? [html.paragraph(`These hard limits are broken by ${earlier.title}.`)] : []),
      ...html.list(breaches, "warnings"),
      ...(moved.length > 0
        ? [html.tableHtml(movedTable(moved)), ...maps]
        : [html.paragraph("No block has moved.")]),
    ],
  };
}

export const movedSheet = (result: Solution, earlier: EarlierPlan): Sheet => ({
  columns: ["mine", "x", "y", "z", "tonnes", "from", "to", "change"],
  rows: movedFrom(result, earlier),
});
