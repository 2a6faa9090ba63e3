/** The two small pictures of a report's first page. They stay legible on a phone, and side by side on paper. */

import { labelOfPeriod } from "../case/years";
import { bestOf } from "../core/math/lists";
import { surfaceOf } from "../deposit/surface";
import type { Evaluation } from "../plan/evaluation";
import type { Overview } from "../plan/overview";
import type { Figure } from "./figure";
import { mineTitle } from "./parts/choices";
import { emptyFigure } from "./parts/layout";
import { BLUE, GREY, INK, rampColour } from "./parts/palette";
import { figureOf } from "./parts/panels";
import { planView, windowAround } from "./parts/plan-view";
import { capitalised, shortened } from "./parts/text";
import { timelineOf } from "./parts/timeline";
import { moneyScale, rounded, withUnit } from "./parts/units";

const [WIDTH, HEIGHT] = [430, 215];
const TITLE_LETTERS = 44;
/** The periods of the pit's picture are shown in at most so many groups. */
const MOST_GROUPS = 6;
const CLEAR_BENCHES = 8;

const small = (figure: Figure): Figure => ({ ...figure, layout: { ...figure.layout, width: WIDTH } });

/** The largest final pit of the likeliest branch, coloured by when each spot is dug for the last time. */
export function smallPit(evaluation: Evaluation, { chances, likeliest }: Overview): Figure {
  const source = evaluation.case;
  const never = source.complex.periods.length;
  const periodsAt = (mine: (typeof source.mines)[number]): Int16Array =>
    evaluation.periodsMined(mine)[likeliest];
  const mine = bestOf(source.mines, (own) => periodsAt(own).filter((period) => period < never).length);
  const [{ model }, mined] = [mine, periodsAt(mine)];
  const title = shortened(
    mineTitle(source, mine, chances.length > 1 ? "The likeliest final pit" : "The final pit"),
    TITLE_LETTERS,
  );
  const life = mined.reduce((last, period) => (period < never ? Math.max(last, period + 1) : last), 0);
  if (life === 0) return small(emptyFigure(title, "Nothing is mined."));
  const size = Math.ceil(life / MOST_GROUPS);
  const count = Math.ceil(life / size);
  const classes = Array.from({ length: count }, (_, group) => {
    const [first, last] = [group * size + 1, Math.min(life, (group + 1) * size)].map((period) =>
      labelOfPeriod(source.complex, period),
    );
    return {
      name: first === last ? `${first}` : `${first} to ${last}`,
      colour: rampColour(group + 1, count + 1),
    };
  });
  const surface = surfaceOf(model, (block) => mined[block] < never);
  const kinds = surface.level.map(() => -1);
  // Downward, so that a column shows its floor.
  for (let block = model.blockCount - 1; block >= 0; block--)
    if (mined[block] < never)
      kinds[model.ix[block] + model.grid.size[0] * model.iy[block]] = Math.floor(mined[block] / size);
  const legendTitle = `${capitalised(timelineOf(source).noun)} finished`;
  const view = planView(surface, windowAround(surface), classes, (column) => kinds[column]);
  // At this size, the lines of many benches would hide the colours.
  const benches = {
    ...view.traces.at(-1),
    opacity: Math.min(1, CLEAR_BENCHES / new Set(surface.level).size),
  };
  return small(
    figureOf({ title, height: HEIGHT, legendTitle, right: 110 }, [
      { ...view, traces: view.traces.with(-1, benches) },
    ]),
  );
}

/** The mean net cash of each period from P10 to P90, after the capital. */
export function smallCashFlow({ case: source }: Evaluation, { netCash }: Overview): Figure {
  const time = timelineOf(source, netCash.length);
  const outlay = 0 - (source.complex.finance?.capital ?? 0);
  const first = time.end(1) - time.start(1);
  const bars = [
    ...(outlay < 0
      ? [{ x: time.middle(1) - first, length: first, mean: outlay, p10: outlay, p90: outlay }]
      : []),
    ...netCash.map((cash, index) => ({
      ...cash,
      x: time.middle(index + 1),
      length: time.end(index + 1) - time.start(index + 1),
    })),
  ];
  const [scale, x] = [
    moneyScale(
      source,
      bars.map(({ mean }) => mean),
    ),
    bars.map((bar) => rounded(bar.x)),
  ];
  const traces = [
    {
      type: "bar",
      name: "Mean",
      x,
      y: bars.map(({ mean }) => scale.of(mean)),
      width: bars.map(({ length }) => 0.8 * length),
      marker: { color: BLUE, opacity: 0.7 },
    },
    {
      name: "P10 to P90",
      x: x.flatMap((at) => [at, at, null]),
      y: bars.flatMap(({ p10, p90 }) => [scale.of(p10), scale.of(p90), null]),
      mode: "lines",
      line: { color: INK, width: 1.3 },
    },
  ];
  const layout = { legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" } };
  return small(
    figureOf({ title: "Net cash", height: HEIGHT, right: 12, layout }, [
      {
        x: { ...time.axis, range: [x[0] - first / 2, time.end(netCash.length)] },
        y: { title: withUnit(`In each ${time.noun}`, scale.unit), zeroline: true, zerolinecolor: GREY },
        traces,
      },
    ]),
  );
}
