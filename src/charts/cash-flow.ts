import type { CashFlowRow } from "../plan/economics";
import type { Figure } from "./figure";
import { type BranchOptions, chosenBranches, evaluationOf, type Result, sampleOf } from "./parts/choices";
import { emptyFigure, type Mark } from "./parts/layout";
import { classColour, GREY, INK } from "./parts/palette";
import { figureOf } from "./parts/panels";
import { timelineOf } from "./parts/timeline";
import { moneyScale, rounded, withUnit } from "./parts/units";

const PARTS: [name: string, amount: (row: CashFlowRow) => number][] = [
  ["Revenue", (row) => row.revenue],
  ["Operating cost", (row) => -row.operatingCost],
  ["Fixed cost", (row) => -row.fixedCost],
  ["Tax", (row) => -row.tax],
  ["Capital and investments", (row) => -row.capital - row.investmentCost],
  ["Closure", (row) => -row.closureCost],
  ["Stock left", (row) => row.closingValue],
];

/** Mean revenue and costs by period, with the net cash from P10 to P90, and below them its running total. */
export function plotCashFlow(result: Result, { branch, title = "Cash flow" }: BranchOptions = {}): Figure {
  const evaluation = evaluationOf(result);
  const [chosen] = branch === undefined ? [] : chosenBranches(evaluation, branch);
  if (chosen?.probability === 0) return emptyFigure(title, "None of these realizations takes this branch.");
  const all = evaluation.cashFlow(chosen?.name);
  // A case without finance may go on paying after its life.
  const last = Math.max(evaluation.life, ...all.map(({ period, netCash }) => (netCash === 0 ? 0 : period)));
  const rows = all.filter(({ period }) => period <= last);
  const time = timelineOf(evaluation.case, last);
  // Capital has a bar of its own, just before the first period.
  const start = (period: number): number =>
    period > 0 ? time.start(period) : 2 * time.start(1) - time.end(1);
  const end = (period: number): number => (period > 0 ? time.end(period) : time.start(1));
  const x = rows.map(({ period }) => rounded((start(period) + end(period)) / 2));
  const axis = { ...time.axis, range: [start(rows[0].period), end(rows[rows.length - 1].period)] };
  const scale = moneyScale(
    evaluation.case,
    rows.flatMap((row) => PARTS.map(([, amount]) => amount(row))),
  );
  const hovertemplate = "%{y:,.4~r}";
  const bars = PARTS.flatMap(([name, amount], index): Mark[] =>
    rows.every((row) => amount(row) === 0)
      ? []
      : [
          {
            type: "bar",
            name,
            x,
            y: rows.map((row) => scale.of(amount(row))),
            width: rows.map(({ period }) => rounded(0.8 * (end(period) - start(period)))),
            marker: { color: classColour(index), opacity: 0.75 },
            hovertemplate,
          },
        ],
  );
  const net = {
    name: "Net cash: P50, with P10 and P90",
    x,
    y: rows.map(({ p50 }) => scale.of(p50)),
    mode: "markers",
    marker: { color: INK, size: 6 },
    error_y: {
      array: rows.map(({ p50, p90 }) => scale.of(p90 - p50)),
      arrayminus: rows.map(({ p10, p50 }) => scale.of(p50 - p10)),
      color: INK,
      thickness: 1.3,
    },
    hovertemplate,
  };
  const running = (name: string, key: "netCash" | "discountedCash", dash: string): Mark => {
    let total = 0;
    const totals = rows.map((row) => {
      total += row[key];
      return scale.of(total);
    });
    return { name, x, y: totals, mode: "lines", line: { color: INK, width: 2, dash }, hovertemplate };
  };
  const y = (name: string): Mark => ({
    title: withUnit(name, scale.unit),
    zeroline: true,
    zerolinecolor: GREY,
  });
  const sample = chosen
    ? `those of ${sampleOf(evaluation)} that take "${chosen.name}"`
    : sampleOf(evaluation);
  return figureOf(
    { title, note: `Bars and lines are means over ${sample}.`, columns: 1, layout: { barmode: "relative" } },
    [
      { x: axis, y: y(`Cash in each ${time.noun}`), traces: [...bars, net] },
      {
        x: axis,
        y: y("Net cash to date"),
        traces: [
          running("To date", "netCash", "solid"),
          running("To date, discounted", "discountedCash", "dash"),
        ],
      },
    ],
  );
}
