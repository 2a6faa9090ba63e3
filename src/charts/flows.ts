import { sum } from "../plan/statistics";
import { nameOfPeriods } from "../plan/tree";
import type { ChartOptions, Figure } from "./figure";
import { evaluationOf, type Result, sampleOf } from "./parts/choices";
import { emptyFigure, layoutOf } from "./parts/layout";
import { KIND_COLOURS, translucent } from "./parts/palette";
import { formatNumber, plain } from "./parts/text";
import { amountScale } from "./parts/units";

export interface FlowsOptions extends ChartOptions {
  /** Counted from 1. Default: the whole life. */
  period?: number;
}

/** A Sankey diagram of the mean tonnes along each route of the complex. */
export function plotFlows(result: Result, { period, title }: FlowsOptions = {}): Figure {
  const evaluation = evaluationOf(result);
  const { complex } = evaluation.case;
  const flows = evaluation.flows(period);
  const heading =
    title ??
    `Where the rock goes ${period === undefined ? "over the whole life" : `in ${nameOfPeriods(complex, period)}`}`;
  if (flows.length === 0) return emptyFigure(heading, "Nothing is moved.");
  const sites = complex.sites.filter(({ name }) =>
    flows.some(({ from, to }) => from === name || to === name),
  );
  const indexOf = (name: string): number => sites.findIndex((site) => site.name === name);
  const scale = amountScale(
    "t",
    flows.map(({ tonnes }) => tonnes),
  );
  const labels = sites.map(({ name, kind }) => {
    const [received, sent] = (["to", "from"] as const).map((end) =>
      formatNumber(scale.of(sum(flows.filter((flow) => flow[end] === name).map(({ tonnes }) => tonnes)))),
    );
    const amount =
      kind === "stockpile"
        ? `${received} ${scale.unit} in, ${sent} out`
        : `${kind === "mine" ? sent : received} ${scale.unit}`;
    return plain(`${name}: ${amount}`);
  });
  const sankey = {
    type: "sankey",
    valueformat: ",.3~r",
    valuesuffix: ` ${scale.unit}`,
    textfont: { size: 12, shadow: "none" },
    node: {
      label: labels,
      color: sites.map(({ kind }) => KIND_COLOURS[kind]),
      pad: 22,
      thickness: 16,
      line: { width: 0 },
    },
    link: {
      source: flows.map(({ from }) => indexOf(from)),
      target: flows.map(({ to }) => indexOf(to)),
      value: flows.map(({ tonnes }) => scale.of(tonnes)),
      color: flows.map(({ to }) => translucent(KIND_COLOURS[sites[indexOf(to)].kind], 0.25)),
    },
  };
  const note = `Mean tonnes over ${sampleOf(evaluation)}. Processors are blue, stockpiles orange and dumps green.`;
  return {
    data: [sankey],
    layout: layoutOf({ title: heading, note }, Math.max(300, 45 * sites.length), { left: 12 }),
  };
}
