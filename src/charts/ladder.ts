import { indexOfName } from "../case/check";
import { InputError } from "../core/errors";
import { mean, sum } from "../core/math/lists";
import type { Evaluation } from "../plan/evaluation";
import type { Comparison } from "../studies/comparison";
import { pairedGain } from "../support/statistics";
import { formatMoney } from "../support/wording";
import type { ChartOptions, Figure } from "./figure";
import { foresightNote, sampleOf } from "./parts/choices";
import type { Mark } from "./parts/layout";
import { BLUE, GREY, INK, RED } from "./parts/palette";
import { figureOf, hover, namesAxis, type Panel } from "./parts/panels";
import { plain } from "./parts/text";
import { moneyScale, withUnit } from "./parts/units";

export interface LadderOptions extends ChartOptions {
  /** Default: "objective", which is what each step maximises. */
  value?: "objective" | "npv";
}

const COLOURS = { Gain: BLUE, Loss: RED, "Interval includes zero": "#bbbbbb" };

/**
 * The steps of a comparison as a waterfall: what each adds to the one before, with its paired 95% interval, in
 * training and held out.
 */
export function plotLadder(
  { steps }: Comparison,
  { value = "objective", title = "Where the gain comes from" }: LadderOptions = {},
): Figure {
  if (!steps) throw new InputError("This chart takes the result of `compare`.");
  indexOfName(["objective", "npv"], value, "value", "value");
  const source = steps[0].training.case;
  const money = (amount: number): string => formatMoney(amount, source.spec.currency);
  const measure = value === "npv" ? "mean NPV" : "objective";
  const waterfallOf = (evaluations: Evaluation[]) => {
    const values = evaluations.map(({ realizations }) => realizations.map((row) => row[value]));
    const bar = (from: number, to: number) => {
      const gain = pairedGain(values[from], values[to]);
      const margin = gain.high === null ? 0 : gain.high - gain.mean;
      const kind = Math.abs(gain.mean) <= margin ? "Interval includes zero" : gain.mean < 0 ? "Loss" : "Gain";
      return {
        kind,
        base: mean(values[from]) - mean(values[0]),
        gain: gain.mean,
        margin,
      };
    };
    return {
      title: `${sampleOf(evaluations[0])}: from ${money(mean(values[0]))} to ${money(mean(values[values.length - 1]))}`,
      bars: [...values.slice(1).map((_, step) => bar(step, step + 1)), bar(0, values.length - 1)],
    };
  };
  const waterfalls = [steps.map(({ training }) => training), steps.flatMap(({ heldOut }) => heldOut ?? [])]
    .filter(({ length }) => length > 0)
    .map(waterfallOf);
  const reach = waterfalls.flatMap(({ bars }) =>
    bars.flatMap(({ base, gain, margin }) => [base, base + gain - margin, base + gain + margin]),
  );
  const scale = moneyScale(source, reach);
  const [low, high] = [Math.min(...reach), Math.max(...reach)].map(scale.of);
  const room = 0.14 * (high - low) || 1;

  const panels = waterfalls.map(({ title: heading, bars }): Panel => {
    const traces = Object.entries(COLOURS).flatMap(([name, color]): Mark[] => {
      const x = [...bars.keys()].filter((index) => bars[index].kind === name);
      const barsOfKind = x.map((index) => bars[index]);
      const texts = barsOfKind.map(
        ({ gain, margin }) =>
          `${money(gain)}${margin ? ` (${money(gain - margin)} to ${money(gain + margin)})` : ""}`,
      );
      return x.length === 0
        ? []
        : [
            {
              type: "bar",
              name,
              x,
              base: barsOfKind.map(({ base }) => scale.of(base)),
              y: barsOfKind.map(({ gain }) => scale.of(gain)),
              width: 0.6,
              marker: { color },
              ...hover(texts),
            },
          ];
    });
    const ends = bars.map(({ base, gain }) => scale.of(base + gain));
    const links = {
      x: bars.slice(1).flatMap((_, index) => [index - 0.3, index + 1.3, null]),
      y: ends.slice(0, -1).flatMap((end) => [end, end, null]),
      mode: "lines",
      line: { color: GREY, width: 1 },
      hoverinfo: "skip",
    };
    const intervals = {
      x: [...bars.keys()],
      y: ends,
      mode: "markers",
      marker: { color: INK, size: 4 },
      error_y: { array: bars.map(({ margin }) => scale.of(margin)), color: INK, thickness: 1.3 },
      hoverinfo: "skip",
    };
    return {
      title: heading,
      x: namesAxis([...steps.slice(1).map(({ name }) => name), "all steps"], 18),
      y: {
        title: withUnit(`Change in ${measure}`, scale.unit),
        range: [low - room / 3, high + room],
        zeroline: true,
        zerolinecolor: GREY,
      },
      traces: [...traces, links, intervals],
      annotations: bars.map(({ base, gain, margin }, x) => ({
        x,
        y: scale.of(Math.max(base, base + gain + margin)),
        yanchor: "bottom",
        text: plain(`${gain > 0 ? "+" : ""}${money(gain)}`),
      })),
    };
  });
  const unpaid = source.complex.investments.some(
    ({ baseUnits, initial, earlier = [] }) =>
      baseUnits > initial.units + sum(earlier.map(({ units }) => units)),
  )
    ? " The base units are free until the fleet step, which pays for its own."
    : "";
  const whiskers =
    source.training.length > 1
      ? " Whiskers are 95% intervals of each step's own gain, paired by realization."
      : "";
  return figureOf(
    {
      title,
      note: `Zero is the ${steps[0].name} plan.${unpaid}${whiskers}${foresightNote(steps.map(({ training }) => training))}`,
      columns: 1,
      sameY: true,
      layout: { barmode: "overlay" },
    },
    panels,
  );
}
