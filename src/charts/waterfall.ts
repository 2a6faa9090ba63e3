import type { Case } from "../case/case";
import { InputError } from "../core/errors";
import type { Evaluation } from "../plan/evaluation";
import { pairedGain } from "../support/statistics";
import { formatMoney } from "../support/wording";
import type { ChartOptions, Figure } from "./figure";
import { evaluationOf, heldOutOf, namedResults, type Results, sampleOf } from "./parts/choices";
import type { Heading, Mark } from "./parts/layout";
import { BLUE, GREY, INK, ORANGE, RED } from "./parts/palette";
import { figureOf, hover, namesAxis } from "./parts/panels";
import { plain } from "./parts/text";
import { moneyScale, withUnit } from "./parts/units";

export interface WaterfallOptions extends ChartOptions {
  /** The name under the last plan's whole bar. Default: "result". */
  total?: string;
  /** Plans to stand beside the result as whole bars, such as the conventional plan. */
  beside?: Results;
}

const COLOURS = {
  NPV: "#555555",
  Gain: BLUE,
  Loss: RED,
  "Interval includes zero": "#bbbbbb",
  "For comparison": ORANGE,
};

export interface Bar {
  name: string;
  kind: keyof typeof COLOURS;
  from: number;
  to: number;
  /** Half of a step's 95% interval. */
  margin?: number;
}

type Named = [name: string, evaluation: Evaluation];

const evaluationsToCompare = (results: Results): Named[] =>
  namedResults(results).map(([name, result]) => [name, heldOutOf(result) ?? evaluationOf(result)]);

function requireSameSample([[firstName, first], ...others]: Named[]): void {
  const sample = (evaluation: Evaluation): string =>
    `${evaluation.realizations.map(({ realization }) => realization)} ${evaluation.case.spec.currency}`;
  const odd = others.find(([, evaluation]) => sample(evaluation) !== sample(first));
  if (odd)
    throw new InputError(
      `"${firstName}" and "${odd[0]}" cannot be paired. Value every plan on the same realizations, in one currency.`,
    );
}

export const wholeBar = (name: string, npv: number, kind: Bar["kind"] = "NPV"): Bar => ({
  name,
  kind,
  from: 0,
  to: npv,
});

export function stepBar(name: string, from: number, to: number, margin: number): Bar {
  const kind = Math.abs(to - from) <= margin ? "Interval includes zero" : to < from ? "Loss" : "Gain";
  return { name, kind, from, to, margin };
}

function pairedBar([, before]: Named, [name, after]: Named): Bar {
  const npvs = ({ realizations }: Evaluation): number[] => realizations.map(({ npv }) => npv);
  const { mean, high } = pairedGain(npvs(before), npvs(after));
  return stepBar(name, before.npv.mean, after.npv.mean, high === null ? 0 : high - mean);
}

/**
 * What each of several plans adds to the mean NPV of the one before, or takes from it, with a paired 95% interval.
 * The plans may be of variants of one case. A solution stands for its held-out realizations, if it has any.
 *
 * @example
 * plotWaterfall({ "soft limits": soft, "hard limits": hard, pushbacks: dug }, { beside: { conventional } });
 */
export function plotWaterfall(
  results: Results,
  { title = "What each step adds or takes", total = "result", beside }: WaterfallOptions = {},
): Figure {
  const [steps, others] = [evaluationsToCompare(results), beside ? evaluationsToCompare(beside) : []];
  requireSameSample([...steps, ...others]);
  const bars = [
    wholeBar(steps[0][0], steps[0][1].npv.mean),
    ...steps.slice(1).map((step, before) => pairedBar(steps[before], step)),
    wholeBar(total, steps[steps.length - 1][1].npv.mean),
    ...others.map(([name, { npv }]) => wholeBar(name, npv.mean, "For comparison")),
  ];
  const [[, first]] = steps;
  const paired =
    first.realizations.length > 1 ? " Whiskers are 95% intervals of each step, paired by realization." : "";
  return waterfallOf(
    first.case,
    { title, note: `Mean NPV over ${sampleOf(first)}.${paired}` },
    bars,
    steps.length,
  );
}

/** The first `linked` bars each lead on to the next. */
export function waterfallOf(source: Case, heading: Heading, bars: Bar[], linked: number): Figure {
  const money = (amount: number): string => formatMoney(amount, source.spec.currency);
  const label = ({ from, to, margin }: Bar): string =>
    `${margin !== undefined && to > from ? "+" : ""}${money(to - from)}`;
  const interval = ({ from, to, margin }: Bar): string =>
    margin ? ` (${money(to - from - margin)} to ${money(to - from + margin)})` : "";
  const reach = bars.flatMap(({ from, to, margin = 0 }) => [from, to - margin, to + margin]);
  const scale = moneyScale(source, reach);
  const [low, high] = [Math.min(...reach), Math.max(...reach)].map(scale.of);

  const traces = Object.entries(COLOURS).flatMap(([name, color]): Mark[] => {
    const barsOfKind = bars.filter(({ kind }) => kind === name);
    const trace = {
      type: "bar",
      name,
      x: barsOfKind.map((bar) => bars.indexOf(bar)),
      base: barsOfKind.map(({ from }) => scale.of(from)),
      y: barsOfKind.map(({ from, to }) => scale.of(to - from)),
      width: 0.6,
      marker: { color },
      ...hover(barsOfKind.map((bar) => label(bar) + interval(bar))),
    };
    return barsOfKind.length > 0 ? [trace] : [];
  });
  const levels = bars.slice(0, linked).map(({ to }) => scale.of(to));
  const links = {
    x: levels.flatMap((_, x) => [x - 0.3, x + 1.3, null]),
    y: levels.flatMap((level) => [level, level, null]),
    mode: "lines",
    line: { color: GREY, width: 1 },
    hoverinfo: "skip",
  };
  const margins = bars.slice(1, linked).map(({ margin = 0 }) => scale.of(margin));
  const whiskers = {
    x: margins.map((_, step) => step + 1),
    y: levels.slice(1),
    mode: "markers",
    marker: { color: INK, size: 4 },
    error_y: { array: margins, color: INK, thickness: 1.3 },
    hoverinfo: "skip",
  };
  return figureOf(
    {
      ...heading,
      height: 360,
      layout: { barmode: "overlay" },
    },
    [
      {
        x: namesAxis(
          bars.map(({ name }) => name),
          Math.max(8, Math.floor(96 / bars.length)),
        ),
        y: {
          title: withUnit("Mean NPV", scale.unit),
          range: [low, high + (0.1 * (high - low) || 1)],
          zeroline: true,
          zerolinecolor: GREY,
        },
        traces: [...traces, links, whiskers],
        annotations: bars.map((bar, x) => ({
          x,
          y: scale.of(Math.max(bar.from, bar.to + (bar.margin ?? 0))),
          yanchor: "bottom",
          text: plain(label(bar)),
        })),
      },
    ],
  );
}
