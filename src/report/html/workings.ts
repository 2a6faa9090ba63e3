/** The report's sections on the shape of a plan. */

import { plotMineability } from "../../charts/mineability";
import { timelineOf } from "../../charts/parts/timeline";
import { amountScale } from "../../charts/parts/units";
import { plotPlanViews } from "../../charts/plan-views";
import { plotBenches, plotPushbacks } from "../../charts/pushbacks";
import { sum } from "../../core/math/lists";
import type { Evaluation } from "../../plan/evaluation";
import type { BenchRow } from "../../plan/rows";
import type { Solution } from "../../studies/solution";
import { withDecimals } from "../numbers";
import { figures, words } from "../table";
import { periodLabel } from "../tables/economics";
import { hasNarrowWall, MEASURES, verdictOf, workingsTable } from "../workings";
import { chart, definitions, folded, paragraph, type Section, tableHtml, verdict } from "./markup";

/** `isBrief` leaves out the measures, and where the walls are. */
export function workingsVerdict({ training }: Solution, isBrief = false): string {
  const rows = training.workings();
  const tone = rows.some(({ canBeDug }) => !canBeDug) ? "bad" : rows.some(hasNarrowWall) ? "caution" : "good";
  return verdict(verdictOf(training, isBrief).join(" "), tone);
}

export function workingsSection(solution: Solution): Section {
  const { training } = solution;
  const table = workingsTable(training);
  const parts = [
    workingsVerdict(solution),
    definitions(MEASURES),
    tableHtml(table),
    chart(plotMineability(training)),
  ];
  return { title: "Can it be dug?", parts: table.rows.length > 0 ? parts : [] };
}

interface BenchGroup {
  name: string;
  benches: BenchRow[];
}

/** Tonnes with a column for each period, and a row for each value of `nameOf`. */
function tonnesTable(
  evaluation: Evaluation,
  rows: BenchRow[],
  label: string,
  nameOf: (row: BenchRow) => string,
): string {
  const { unit, of } = amountScale("t", [sum(rows.map(({ tonnes }) => tonnes))]);
  const periods = [...new Set(rows.map(({ period }) => period))].sort((a, b) => a - b);
  const amount = (some: BenchRow[]): string =>
    some.length > 0 ? withDecimals(of(sum(some.map(({ tonnes }) => tonnes))), 1) : "";
  const groups = [...new Set(rows.map(nameOf))].map((name) => ({
    name,
    benches: rows.filter((row) => nameOf(row) === name),
  }));
  return tableHtml<BenchGroup>({
    columns: [
      words(`${label}: ${unit} by ${timelineOf(evaluation.case).noun}`, ({ name }) => name),
      ...periods.map((period) =>
        figures(
          periodLabel(evaluation, period),
          ({ benches }: BenchGroup) => benches.filter((row) => row.period === period),
          amount,
        ),
      ),
      figures("All", ({ benches }) => benches, amount),
    ],
    rows: [...groups, { name: "All", benches: rows }],
  });
}

function tonnesTables(evaluation: Evaluation, rows: BenchRow[]): string[] {
  const byBench = (some: BenchRow[]): string =>
    tonnesTable(evaluation, some, "Bench", ({ bench }) => String(bench));
  const pushbacks = [...new Set(rows.map(({ pushback }) => pushback))];
  if (!pushbacks.some(Boolean)) return [folded("Tonnes by bench", [byBench(rows)])];
  return [
    tonnesTable(evaluation, rows, "Pushback", ({ pushback }) => String(pushback ?? "none")),
    ...pushbacks.map((number) =>
      folded(`Tonnes by bench, ${number ? `pushback ${number}` : "in no pushback"}`, [
        byBench(rows.filter(({ pushback }) => pushback === number)),
      ]),
    ),
  ];
}

/** For each mine: its pushbacks, and then each branch's plan views and tonnes. */
export function pitSection({ training }: Solution): Section {
  const { branches, case: source } = training;
  const all = training.benches();
  const parts = source.mines.flatMap(({ name: mine }) => {
    const benches = all.filter((row) => row.mine === mine);
    if (benches.length === 0) return [];
    const pushbacks = benches.some(({ pushback }) => pushback)
      ? [
          plotPushbacks(training, { mine }),
          plotPushbacks(training, { mine, view: "east-west" }),
          plotPushbacks(training, { mine, view: "north-south" }),
        ]
      : [];
    const byBranch = branches.flatMap(({ name: branch }, index) => {
      const rows = benches.filter((row) => row.branch === branch);
      if (rows.length === 0) return [];
      const where = [
        source.mines.length > 1 && ` at "${mine}"`,
        branches.length > 1 && ` on the branch "${branch}"`,
      ];
      return [
        chart(plotPlanViews(training, { mine, branch: index + 1 })),
        paragraph(
          `Tonnes mined${where.filter(Boolean).join("")}, as a mean over the training realizations. A bench is named by the elevation of its floor.`,
        ),
        ...tonnesTables(training, rows),
      ];
    });
    return [...[...pushbacks, plotBenches(training, { mine })].map(chart), ...byBranch];
  });
  return { title: "The pit", parts };
}
