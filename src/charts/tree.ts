import { percent } from "../dynamic/solution";
import type { Evaluation } from "../plan/evaluation";
import { formatMoney } from "../plan/money";
import type { PlanNode } from "../plan/plan";
import { mean } from "../plan/statistics";
import { nameOfTurn, pathsOf } from "../plan/tree";
import type { ChartOptions, Figure } from "./figure";
import { evaluationOf, heldOutOf, isHeldOut, numbered, type Result } from "./parts/choices";
import { BLUE, GREY, INK, ORANGE } from "./parts/palette";
import { figureOf, HIDDEN, hover, type Mark } from "./parts/panels";
import { plain, wrapped } from "./parts/text";
import { timelineOf } from "./parts/timeline";

export interface TreeOptions extends ChartOptions {
  /** Show only this many periods from the start: the tree as it stood when the frontier had come so far. */
  periods?: number;
}

const STYLES = {
  common: { name: "Common to all", colour: GREY },
  invests: { name: "Invests", colour: ORANGE },
  declines: { name: "Does not invest", colour: BLUE },
};

/** A plan's tree over time, with the probability and mean NPV of each branch. It is the counterpart of the paper's Figure 1. */
export function plotTree(result: Result, { periods, title = "The plan tree" }: TreeOptions = {}): Figure {
  const evaluation = evaluationOf(result);
  const { case: source, plan } = evaluation;
  const { complex } = source;
  const count = numbered(periods ?? complex.periods.length, complex.periods.length, "periods");
  const [time, paths] = [timelineOf(source), pathsOf(complex, plan)];
  const [traces, annotations]: Mark[][] = [[], []];
  let leaves = 0;

  const npvsAt = (node: PlanNode, { realizations }: Evaluation): number[] =>
    realizations
      .filter(({ branch }) => paths.some(({ name, nodes }) => name === branch && nodes.includes(node)))
      .map(({ npv }) => npv);
  const summary = (node: PlanNode, own: Evaluation): string => {
    const npvs = npvsAt(node, own);
    const worth = npvs.length > 0 ? `, mean NPV ${formatMoney(mean(npvs), source.spec.currency)}` : "";
    return plain(
      `${isHeldOut(own) ? "Held out" : "Training"}: ${percent(npvs.length / own.realizations.length)}${worth}`,
    );
  };

  /** Draws a node from `from` on, and returns its row. Forks in one period are drawn a little apart. */
  const draw = (node: PlanNode, from: number, style: keyof typeof STYLES, label: string): number => {
    const fork = node.fork && node.fork.period <= count ? node.fork : undefined;
    const least = style === "common" ? 0 : (time.end(complex.periods.length) - time.start(1)) / 60;
    const to = fork ? Math.max(time.start(fork.period), from + least) : time.end(count);
    const lineOf = (own: PlanNode, key: keyof typeof STYLES, x: number[], y: number[]): Mark => ({
      name: STYLES[key].name,
      x,
      y,
      mode: "lines",
      line: {
        color: STYLES[key].colour,
        width: 2 + (8 * npvsAt(own, evaluation).length) / evaluation.realizations.length,
      },
      hoverinfo: "skip",
    });
    let row = leaves;
    if (fork) {
      const sides = ["invests", "declines"] as const;
      const rows = node.children.map((child, side) =>
        draw(
          child,
          to,
          sides[side],
          [label, nameOfTurn(complex, fork.investment, fork.period, side === 0)].filter(Boolean).join(", "),
        ),
      );
      row = mean(rows);
      traces.push(
        ...node.children.map((child, side) => lineOf(child, sides[side], [to, to], [row, rows[side]])),
      );
      traces.push({
        name: "Fork",
        legendrank: 2000,
        zorder: 1,
        x: [to],
        y: [row],
        mode: "markers",
        marker: { symbol: "diamond", size: 15, color: INK },
        ...hover([fork.rule.sentence]),
      });
    } else {
      leaves++;
      const lines = [evaluation, heldOutOf(result) ?? []].flat().map((own) => summary(node, own));
      const place = { xref: "domain", x: 1, y: row, xanchor: "right", align: "right" };
      annotations.push(
        {
          ...place,
          yanchor: "bottom",
          yshift: 6,
          text: `<b>${wrapped(label || "One plan for all", 60)}</b>`,
        },
        { ...place, yanchor: "top", yshift: -6, text: lines.join("<br>") },
      );
    }
    traces.push(lineOf(node, style, [from, to], [row, row]));
    return row;
  };
  draw(plan.root, time.start(1), "common", "");
  return figureOf(
    {
      title,
      note: "Thicker lines are likelier. Training realizations follow their votes, and held-out ones follow each fork's rule.",
      left: 30,
      height: 20 + 100 * leaves,
    },
    [{ x: time.axis, y: { ...HIDDEN, range: [leaves - 0.4, -0.5] }, traces, annotations }],
  );
}
