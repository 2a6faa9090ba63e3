/** What `frontier` and `whereToDrill` give to people: as text, as a page, and as files. */

import { plotFrontier } from "../charts/frontier";
import { plotWhereToDrill } from "../charts/where-to-drill";
import { centroidOf } from "../deposit/block-model";
import { formatCsv } from "../io/csv";
import type { Frontier } from "../studies/frontier";
import type { DrillingGuide, GroundWorth } from "../studies/where-to-drill";
import * as html from "./html/markup";
import { page } from "./html/page";
import { inCurrency, MoneyScale } from "./numbers";
import { type Table, tableText } from "./table";
import { frontierTable, groundsTable, verdictOnFrontier } from "./tables/risk";
import { paragraphs } from "./text";

export type RiskStudy = Frontier | DrillingGuide;

export const isRiskStudy = (result: object): result is RiskStudy => "points" in result || "grounds" in result;

const scaleOfFrontier = ({ case: source, points }: Frontier): MoneyScale =>
  new MoneyScale(source.spec.currency, points[0].training.meanNpv);

const verdictOf = (study: Frontier): string => verdictOnFrontier(study, inCurrency(study.case.spec.currency));

/** Knowledge is worth about a hundredth of a mine, and is written in the mine's own unit of money. */
const tableOfGuide = (guide: DrillingGuide): Table<GroundWorth> =>
  groundsTable(
    guide,
    new MoneyScale(guide.case.spec.currency, Math.min(1e7, 100 * (guide.grounds[0]?.objective.mean ?? 0))),
  );

export const riskStudyText = (study: RiskStudy): string =>
  "points" in study
    ? paragraphs(tableText(frontierTable(study, scaleOfFrontier(study))), verdictOf(study))
    : paragraphs(tableText(tableOfGuide(study)));

export function riskStudyHtml(study: RiskStudy): string {
  const parts =
    "points" in study
      ? [
          html.paragraph(verdictOf(study)),
          html.chart(plotFrontier(study)),
          html.tableHtml(frontierTable(study, scaleOfFrontier(study))),
        ]
      : [
          html.tableHtml(tableOfGuide(study)),
          ...study.case.mines.flatMap(({ name: mine }) => [
            html.chart(plotWhereToDrill(study, { mine })),
            html.chart(plotWhereToDrill(study, { mine, view: "east-west" })),
          ]),
        ];
  const stopped = study.interrupted ? ["The search was interrupted, so these figures are rough."] : [];
  return page(
    study.case.spec.name,
    [...parts, ...html.list([...stopped, ...study.warnings], "warnings")],
    [],
  );
}

export function frontierCsv({ points }: Frontier): Iterable<string> {
  const rows = points.flatMap((point) =>
    (["training", "heldOut", "outlook"] as const).flatMap((on) => (point[on] ? { on, ...point[on] } : [])),
  );
  return formatCsv(["weight", "tail", "on", "meanNpv", "worstNpv", "mean", "worst", "objective"], rows);
}

export function groundsCsv({ grounds }: DrillingGuide): Iterable<string> {
  const rows = grounds.map(({ npv, objective, ...ground }) => ({
    ...ground,
    npv: npv.mean,
    npvLow: npv.low,
    npvHigh: npv.high,
    objective: objective.mean,
  }));
  return formatCsv(["mine", "ground", "pushback", "tonnes", "npv", "npvLow", "npvHigh", "objective"], rows);
}

/** Every block of every part, to be shown in a mine's own software. */
export function groundBlocksCsv({ case: source, grounds }: DrillingGuide): Iterable<string> {
  const rows = grounds.flatMap(({ mine, ground, blocks }, rank) => {
    const [{ model, firstBlock }] = source.mines.filter(({ name }) => name === mine);
    return Array.from(blocks, (block) => {
      const [x, y, z] = centroidOf(model, block - firstBlock);
      return { mine, x, y, z, ground, rank: rank + 1 };
    });
  });
  return formatCsv(["mine", "x", "y", "z", "ground", "rank"], rows);
}
