import type { Profile } from "../support/statistics";
import { formatMoney } from "../support/wording";
import type { ChartOptions, Figure } from "./figure";
import {
  evaluationOf,
  foresightNote,
  heldOutOf,
  isHeldOut,
  namedResults,
  type Results,
} from "./parts/choices";
import type { Mark } from "./parts/layout";
import { GREY, HELD_OUT, INK, TRAINING, translucent } from "./parts/palette";
import { figureOf, hover, rowsAxis } from "./parts/panels";
import { publishedCredit, publishedNpv } from "./parts/published";
import { moneyScale, withUnit } from "./parts/units";

interface Spread {
  name: string;
  colour: string;
  profile: Omit<Profile, "mean">;
  points: { realization: number; npv: number }[];
}

/** The spread of each plan's NPV: training beside held-out, and beside the published figures if the case has them. */
export function plotNpv(results: Results, { title = "NPV of each plan" }: ChartOptions = {}): Figure {
  const plans = namedResults(results);
  const source = evaluationOf(plans[0][1]).case;
  const spreads = plans.map(([, result]): Spread[] => {
    const published = publishedNpv(evaluationOf(result));
    return [
      ...[evaluationOf(result), heldOutOf(result) ?? []].flat().map((evaluation) => ({
        ...(isHeldOut(evaluation)
          ? { name: "Held out", colour: HELD_OUT }
          : { name: "Training", colour: TRAINING }),
        profile: evaluation.npv,
        points: evaluation.realizations,
      })),
      ...(published ? [{ name: "Published", colour: GREY, profile: published, points: [] }] : []),
    ];
  });
  const scale = moneyScale(
    source,
    spreads.flat().flatMap(({ profile }) => [profile.p10, profile.p90]),
  );
  const money = (amount: number): string => formatMoney(amount, source.spec.currency);
  const lanes = Math.max(...spreads.map(({ length }) => length));
  const traces = spreads.flatMap((planSpreads, row) =>
    planSpreads.flatMap(({ name, colour, profile: { p10, p50, p90 }, points }, lane): Mark[] => {
      const y = row + (0.8 * (lane - (planSpreads.length - 1) / 2)) / lanes;
      const summary = hover([p10, p90].map(() => `P10 ${money(p10)}, P50 ${money(p50)}, P90 ${money(p90)}`));
      return [
        {
          name,
          x: [p10, p90].map(scale.of),
          y: [y, y],
          mode: "lines",
          line: { color: translucent(colour, 0.4), width: 13 },
          ...summary,
        },
        {
          name,
          x: points.map(({ npv }) => scale.of(npv)),
          y: points.map(() => y),
          mode: "markers",
          marker: { color: colour, size: 4 },
          ...hover(points.map(({ realization, npv }) => `Realization ${realization}: ${money(npv)}`)),
        },
        {
          name: "P50",
          legendrank: 2000,
          x: [scale.of(p50)],
          y: [y],
          mode: "markers",
          marker: { symbol: "line-ns", size: 11, line: { color: INK, width: 2 } },
          ...summary,
        },
      ];
    }),
  );
  const { y, left } = rowsAxis(plans.map(([name]) => name));
  const credit = spreads.flat().some(({ points }) => points.length === 0)
    ? ` ${publishedCredit(source.spec)}`
    : "";
  return figureOf(
    {
      title,
      note: `Bars run from P10 to P90, and each dot is a realization.${credit}${foresightNote(plans.map(([, result]) => evaluationOf(result)))}`,
      left,
      height: Math.max(120, plans.length * (20 * lanes + 16)),
    },
    [{ x: { title: withUnit("NPV", scale.unit) }, y, traces }],
  );
}
