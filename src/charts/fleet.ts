import { nameOfPeriods } from "../core/model/complex";
import type { Figure } from "./figure";
import {
  type BranchOptions,
  branchTitle,
  chosenBranches,
  evaluationOf,
  type Result,
  sampleOf,
} from "./parts/choices";
import { riskTraces, riskValues } from "./parts/fan";
import type { Mark } from "./parts/layout";
import { classColour, siteColour } from "./parts/palette";
import { figureOf, hover, type Panel } from "./parts/panels";
import { steps, timelineOf } from "./parts/timeline";
import { amountScale, countAxis, withUnit } from "./parts/units";

/**
 * The units of each investment that are bought and at work, and each mine's capacity against the tonnes mined, for
 * each branch. It is the counterpart of the paper's Figure 5.
 */
export function plotFleet(
  result: Result,
  { branch, title = "Purchases and mining capacity" }: BranchOptions = {},
): Figure {
  const evaluation = evaluationOf(result);
  const { case: source, life } = evaluation;
  const { investments } = source.complex;
  const [time, rows] = [
    timelineOf(source, life),
    evaluation.investments().filter(({ period }) => period <= life),
  ];
  const mined = source.mines.map(({ name }) =>
    evaluation.riskProfile(name).filter(({ period }) => period <= life),
  );
  const scale = amountScale("t", riskValues(mined.flat()));
  const mostUnits = rows.reduce((most, { bought, atWork }) => Math.max(most, bought, atWork), 0);
  const mostTonnes = scale.of(Math.max(...riskValues(mined.flat()))) || 1;

  const unitTraces = (branchName: string): Mark[] =>
    investments.flatMap(({ name }, index) => {
      const investmentRows = rows.filter((row) => row.branch === branchName && row.investment === name);
      const purchases = investmentRows.filter(({ bought }) => bought > 0);
      // The first colours stand for locations.
      const color = classColour(source.spec.locations.length + index);
      const lane = (period: number): number =>
        (0.8 * (time.end(period) - time.start(period))) / investments.length;
      const bars = {
        type: "bar",
        name: `${name}: bought`,
        x: purchases.map(
          ({ period }) => time.middle(period) + (index - (investments.length - 1) / 2) * lane(period),
        ),
        y: purchases.map(({ bought }) => bought),
        width: purchases.map(({ period }) => lane(period)),
        marker: { color, opacity: 0.6 },
        ...hover(
          purchases.map(
            ({ period, bought }) =>
              `${name}: ${bought} bought in ${nameOfPeriods(evaluation.case.complex, period)}`,
          ),
        ),
      };
      const line = {
        name: `${name}: at work`,
        ...steps(
          time,
          investmentRows.map(({ atWork }) => atWork),
        ),
        mode: "lines",
        line: { color, width: 2 },
        hovertemplate: "%{y}",
      };
      return [
        ...(purchases.length > 0 ? [bars] : []),
        ...(investmentRows.some(({ atWork }) => atWork > 0) ? [line] : []),
      ];
    });

  const byBranch = chosenBranches(evaluation, branch).map((branchRow): Panel[] => [
    ...(investments.length > 0
      ? [
          {
            title: branchTitle(evaluation, branchRow),
            x: time.axis,
            y: countAxis("Units", mostUnits),
            traces: unitTraces(branchRow.name),
          },
        ]
      : []),
    ...source.mines.map(({ name }, mine) => ({
      title: [source.mines.length > 1 && name, branchTitle(evaluation, branchRow)].filter(Boolean).join(": "),
      x: time.axis,
      y: { title: `${withUnit("Mined", scale.unit)} in each ${time.noun}`, range: [0, 1.08 * mostTonnes] },
      traces: riskTraces(
        mined[mine].filter((row) => row.branch === branchRow.name),
        time,
        scale,
        siteColour(source.complex, name),
        "Capacity",
      ),
    })),
  ]);
  const isSideBySide = byBranch.length === 2 || byBranch.length === 3;
  const unpaid =
    evaluation.plan.baseCase && investments.length > 0
      ? " This plan has its base units throughout, unpaid."
      : "";
  return figureOf(
    {
      title,
      note: `A unit starts work after its lead time. Tonnes are over ${sampleOf(evaluation)}.${unpaid}`,
      columns: isSideBySide ? byBranch.length : Math.min(2, byBranch.flat().length),
      sameY: isSideBySide && "row",
      layout: { barmode: "overlay" },
    },
    isSideBySide ? byBranch[0].flatMap((_, row) => byBranch.map((panels) => panels[row])) : byBranch.flat(),
  );
}
