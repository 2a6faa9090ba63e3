import type { Frontier, FrontierPoint, FrontierValues } from "../studies/frontier";
import { givenPercent } from "../support/wording";
import type { ChartOptions, Figure } from "./figure";
import { HELD_OUT, TRAINING } from "./parts/palette";
import { figureOf, hover, type Panel } from "./parts/panels";
import { moneyScale, withUnit } from "./parts/units";

/** Each axis reaches this share of the widest spread beyond the points, which leaves room for their labels. */
const MARGIN = 0.25;
/** Points that all coincide are drawn within this share of their value. */
const LEAST_SPREAD = 0.005;

/** Weights that have the same plan share a point. */
function byPlan(points: FrontierPoint[]): { label: string; point: FrontierPoint }[] {
  return [...new Set(points.map(({ plan }) => plan))].map((plan) => {
    const own = points.filter((point) => point.plan === plan);
    const [first, last] = [own[0].weight, own[own.length - 1].weight];
    return { label: first === last ? `${first}` : `${first} to ${last}`, point: own[0] };
  });
}

/** The mean NPV against that of the worst tail, for each weight of a `frontier`: in training, and on unseen orebodies. */
export function plotFrontier({ case: source, tail, points }: Frontier, { title }: ChartOptions = {}): Figure {
  const plans = byPlan(points);
  const sets = [
    { name: "Training", colour: TRAINING, values: plans.map(({ point }) => point.training) },
    {
      name: points[0].outlook ? "Outlook" : "Held out",
      colour: HELD_OUT,
      values: plans.flatMap(({ point }) => point.outlook ?? point.heldOut ?? []),
    },
  ].filter(({ values }) => values.length > 0);
  const scale = moneyScale(
    source,
    sets.flatMap(({ values }) => values.map(({ meanNpv }) => meanNpv)),
  );
  const along = (values: FrontierValues[], key: "meanNpv" | "worstNpv"): number[] =>
    values.map((own) => scale.of(own[key]));
  const lists = sets.flatMap(({ values }) => [along(values, "worstNpv"), along(values, "meanNpv")]);
  // All four axes have one scale, or a change of no account would look as large as any other.
  const spread = Math.max(
    ...lists.map((list) => Math.max(Math.max(...list) - Math.min(...list), LEAST_SPREAD * Math.abs(list[0]))),
  );
  const rangeOf = (list: number[]): number[] =>
    [-1, 1].map(
      (side) => (Math.max(...list) + Math.min(...list)) / 2 + side * (0.5 + MARGIN) * (spread || 1),
    );
  const panels = sets.map(({ name, colour, values }): Panel => {
    const [x, y] = [along(values, "worstNpv"), along(values, "meanNpv")];
    const labels = plans.map(({ label }) => label);
    return {
      title: name,
      x: { title: withUnit(`Mean NPV of the worst ${givenPercent(tail)}`, scale.unit), range: rangeOf(x) },
      y: { title: withUnit("Mean NPV", scale.unit), range: rangeOf(y) },
      traces: [
        {
          x,
          y,
          mode: "lines+markers",
          line: { color: colour, width: 1.5 },
          marker: { size: 9 },
          ...hover(labels.map((label) => `Weight ${label}`)),
        },
      ],
      annotations: labels.map((text, at) => ({
        text,
        x: x[at],
        y: y[at],
        xanchor: at % 2 ? "right" : "left",
        yanchor: at % 2 ? "top" : "bottom",
        xshift: at % 2 ? -4 : 4,
      })),
    };
  });
  return figureOf(
    {
      title: title ?? "What it costs to protect the downside",
      note: `Each point is a plan, labelled with the tail's weight. Further right is safer, and higher earns more.${sets.length > 1 ? " Only the second panel shows what a plan would really do." : ""}`,
      columns: panels.length,
      height: 300,
    },
    panels,
  );
}
