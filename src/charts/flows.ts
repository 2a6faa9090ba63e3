import { sum } from "../core/math/lists";
import { nameOfPeriods } from "../core/model/complex";
import type { FlowRow } from "../plan/rows";
import type { ChartOptions, Figure } from "./figure";
import { evaluationOf, type Result, sampleOf } from "./parts/choices";
import { emptyFigure, layoutOf } from "./parts/layout";
import { siteColour, translucent } from "./parts/palette";
import { formatNumber, plain } from "./parts/text";
import { amountScale } from "./parts/units";

export interface FlowsOptions extends ChartOptions {
  /** Counted from 1. Default: the whole life. */
  period?: number;
}

/** The gap between two sites in a column, in pixels. */
const PAD = 22;

/**
 * Where each site's middle lies, from 0 to 1 across and down. Sites that pass material on, and those that they feed,
 * stand at the top, so that their bands do not cross those that come straight from a mine.
 */
function positionsOf(names: string[], flows: FlowRow[], height: number): { x: number[]; y: number[] } {
  const into = (name: string): FlowRow[] => flows.filter(({ to }) => to === name);
  const outOf = (name: string): FlowRow[] => flows.filter(({ from }) => from === name);
  const depthOf = new Map<string, number>();
  for (const _ of names)
    for (const { from, to } of flows)
      depthOf.set(to, Math.max(depthOf.get(to) ?? 0, 1 + (depthOf.get(from) ?? 0)));
  const last = Math.max(...depthOf.values());
  const sites = names.map((name) => ({
    depth: depthOf.get(name) ?? 0,
    column: outOf(name).length > 0 ? (depthOf.get(name) ?? 0) : last,
    tonnes: Math.max(...[into(name), outOf(name)].map((routes) => sum(routes.map(({ tonnes }) => tonnes)))),
  }));
  const columns = sites.map(({ column }) =>
    sites.filter((other) => other.column === column).sort((a, b) => b.depth - a.depth),
  );
  const [gap, weigh] = [PAD / height, (some: typeof sites): number => sum(some.map(({ tonnes }) => tonnes))];
  const perTonne = Math.min(...columns.map((column) => (1 - gap * (column.length - 1)) / weigh(column)));
  return {
    // Plotly takes an x of 0 as not given.
    x: sites.map(({ column }) => 0.01 + (0.98 * column) / last),
    y: sites.map((site, index) => {
      const over = columns[index].slice(0, columns[index].indexOf(site));
      const top =
        site.column > 0 ? 0 : 1 - perTonne * weigh(columns[index]) - gap * (columns[index].length - 1);
      return top + gap * over.length + perTonne * (weigh(over) + site.tonnes / 2);
    }),
  };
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
  const height = Math.max(300, 45 * sites.length);
  const sankey = {
    type: "sankey",
    valueformat: ",.3~r",
    valuesuffix: ` ${scale.unit}`,
    textfont: { size: 12, shadow: "none" },
    node: {
      label: labels,
      color: sites.map(({ name }) => siteColour(complex, name)),
      pad: PAD,
      ...positionsOf(
        sites.map(({ name }) => name),
        flows,
        height,
      ),
      thickness: 16,
      line: { width: 0 },
    },
    link: {
      source: flows.map(({ from }) => indexOf(from)),
      target: flows.map(({ to }) => indexOf(to)),
      value: flows.map(({ tonnes }) => scale.of(tonnes)),
      color: flows.map(({ to }) => translucent(siteColour(complex, to), 0.25)),
    },
  };
  const note = `Mean tonnes over ${sampleOf(evaluation)}.`;
  return {
    data: [sankey],
    layout: layoutOf({ title: heading, note }, height, { left: 12 }),
  };
}
