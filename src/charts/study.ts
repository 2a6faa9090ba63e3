/** The charts of a `study`: a tornado, a line or a hill of value, and a break-even. */

import { InputError } from "../core/errors";
import { bestOf } from "../core/math/lists";
import type { StudyPoint } from "../studies/study/points";
import { isStudy, type StudiedField, type Study } from "../studies/study/study";
import { amountText, leadsOf, swingsOf } from "../studies/study/wording";
import { formatMoney, measuredOn } from "../support/wording";
import type { ChartOptions, Figure } from "./figure";
import { emptyFigure, type Heading, type Mark } from "./parts/layout";
import { BLUE, classColour, GREY, INK, mixed, ORANGE, RED, translucent } from "./parts/palette";
import { figureOf, hover, namesAxis, type Panel, rowsAxis } from "./parts/panels";
import { plain } from "./parts/text";
import { moneyScale, type Scale, withUnit } from "./parts/units";

const axisTitle = ({ field, isFactor }: StudiedField): string => (isFactor ? `Factor on ${field}` : field);

const ascending = (amounts: number[]): number[] => [...new Set(amounts)].sort((a, b) => a - b);

const tipOf = ({ case: source, fields }: Study, { settings, meanNpv }: StudyPoint): string =>
  [
    ...fields.flatMap((own) =>
      own.field in settings ? `${own.field} ${amountText(own, settings[own.field])}` : [],
    ),
    formatMoney(meanNpv, source.spec.currency),
  ].join(", ");

/** A bar from the case itself to each input's lowest and highest value, the widest swing first. */
function tornado(study: Study, heading: Heading, scale: Scale): Figure {
  const swings = swingsOf(study);
  if (swings.length === 0) return emptyFigure(heading.title, "No input was valued.");
  const centre = scale.of(study.base?.meanNpv ?? 0);
  const ends = swings.flatMap(({ field, low, high }, row) =>
    [...new Set([low, high])].map((point) => {
      const amount = point.settings[field.field];
      const isLow = low === high ? amount < (field.base ?? amount) : point === low;
      return { row, point, isLow, text: amountText(field, amount), x: scale.of(point.meanNpv) };
    }),
  );
  const sharesSide = (end: (typeof ends)[number]): boolean =>
    ends.some(
      (other) => other !== end && other.row === end.row && (other.x - centre) * (end.x - centre) >= 0,
    );
  // Two ends on one side would hide each other, so each then takes half of the row.
  const yOf = (end: (typeof ends)[number]): number =>
    end.row + (sharesSide(end) ? (end.isLow ? -0.19 : 0.19) : 0);
  const traces = [true, false].map((isLow): Mark => {
    const own = ends.filter((end) => end.isLow === isLow);
    return {
      type: "bar",
      orientation: "h",
      name: isLow ? "Lowest value" : "Highest value",
      y: own.map(yOf),
      x: own.map(({ x }) => x - centre),
      base: centre,
      width: own.map((end) => (sharesSide(end) ? 0.34 : 0.6)),
      marker: { color: isLow ? ORANGE : BLUE },
      ...hover(own.map(({ point }) => tipOf(study, point))),
    };
  });
  const [least, most] = [Math.min, Math.max].map((pick) => pick(centre, ...ends.map(({ x }) => x)));
  const room = 0.14 * (most - least) || 1;
  const noise = scale.of(study.noise?.range ?? 0) / 2;
  const across = { yref: "domain", y0: 0, y1: 1 };
  const { y, left, row } = rowsAxis(
    swings.map(({ field }) => field.field),
    40,
  );
  return figureOf(
    { ...heading, left, height: Math.max(120, swings.length * (row + 26)), layout: { barmode: "overlay" } },
    [
      {
        x: { title: withUnit("Mean NPV", scale.unit), range: [least - room, most + room] },
        y,
        traces,
        shapes: [
          {
            type: "rect",
            ...across,
            x0: centre - noise,
            x1: centre + noise,
            fillcolor: translucent(GREY, 0.35),
            line: { width: 0 },
          },
          { type: "line", ...across, x0: centre, x1: centre, line: { color: INK, width: 1 } },
        ],
        annotations: ends.map((end) => ({
          x: end.x,
          y: yOf(end),
          text: plain(end.text),
          xanchor: end.x < centre ? "right" : "left",
        })),
      },
    ],
  );
}

/** The NPV along the first field: one line, or one for each value of the second. */
function linesPanel(study: Study, scale: Scale): Panel {
  const { points, noise } = study;
  const [along, across] = leadsOf(study);
  const levels = across ? ascending(points.map(({ settings }) => settings[across.field])) : [0];
  const traces = levels.map((level, index): Mark => {
    const own = points
      .filter(({ settings }) => !across || settings[across.field] === level)
      .sort((a, b) => a.settings[along.field] - b.settings[along.field]);
    const color = classColour(index);
    return {
      name: across && amountText(across, level),
      x: own.map(({ settings }) => settings[along.field]),
      y: own.map(({ meanNpv }) => scale.of(meanNpv)),
      mode: "lines+markers",
      line: { color, width: 1.8 },
      marker: { size: 5 },
      ...(noise && {
        error_y: { type: "constant", value: scale.of(noise.range / 2), color, thickness: 1.2 },
      }),
      ...hover(own.map((point) => tipOf(study, point))),
    };
  });
  return {
    x: { title: axisTitle(along), exponentformat: "B" },
    y: { title: withUnit("Mean NPV", scale.unit), zeroline: true, zerolinecolor: GREY },
    traces,
  };
}

/** Each point of a grid as a tile with its NPV, darker where that is higher. The best of each row is in bold. */
function tilesPanel(study: Study, scale: Scale): Panel {
  const { points } = study;
  const leads = leadsOf(study);
  const [xs, ys] = leads.map(({ field }) => ascending(points.map(({ settings }) => settings[field])));
  const [least, most] = [Math.min, Math.max].map((pick) => pick(...points.map(({ meanNpv }) => meanNpv)));
  const tiles = points.map((point) => ({
    point,
    x: xs.indexOf(point.settings[leads[0].field]),
    y: ys.indexOf(point.settings[leads[1].field]),
    shade: (point.meanNpv - least) / (most - least || 1),
  }));
  const isBest = (tile: (typeof tiles)[number]): boolean =>
    tile ===
    bestOf(
      tiles.filter(({ y }) => y === tile.y),
      ({ shade }) => shade,
    );
  const [x, y] = [xs, ys].map((amounts, axis) => ({
    ...namesAxis(amounts.map((amount) => amountText(leads[axis], amount))),
    title: leads[axis].field,
  }));
  return {
    x,
    y,
    traces: [],
    shapes: tiles.map(({ x, y, shade }) => ({
      type: "rect",
      x0: x - 0.5,
      x1: x + 0.5,
      y0: y - 0.5,
      y1: y + 0.5,
      fillcolor: mixed("#eef5fa", BLUE, shade),
      line: { color: "white", width: 1 },
    })),
    annotations: tiles.map((tile) => {
      const text = scale.of(tile.point.meanNpv).toLocaleString("en-US", { maximumSignificantDigits: 4 });
      return {
        x: tile.x,
        y: tile.y,
        text: isBest(tile) ? `<b>${text}</b>` : text,
        font: { color: tile.shade > 0.6 ? "white" : INK },
      };
    }),
  };
}

function breakEvenPanel(study: Study, scale: Scale): Panel {
  const [panel, [field], { breakEven }] = [linesPanel(study, scale), leadsOf(study), study];
  if (breakEven === null) return panel;
  const mark = {
    x: [breakEven],
    y: [0],
    mode: "markers",
    marker: { color: RED, size: 11, symbol: "diamond" },
    hoverinfo: "skip",
  };
  const label = {
    x: breakEven,
    y: 0,
    text: plain(amountText(field, breakEven, 4)),
    yanchor: "bottom",
    yshift: 10,
    font: { color: RED },
  };
  return { ...panel, traces: [...panel.traces, mark], annotations: [label] };
}

const TITLES = {
  line: "How the value changes",
  hill: "The hill of value",
  tornado: "What the value depends on",
  "break-even": "The break-even",
};

/** The mean NPV at each point of a `study`, in the chart that suits its kind. */
export function plotStudy(study: Study, { title }: ChartOptions = {}): Figure {
  if (!isStudy(Object(study))) throw new InputError("Give the result of study.");
  const { case: source, kind, points, base, noise } = study;
  const scale = moneyScale(
    source,
    [...points, base ?? []].flat().map(({ meanNpv }) => meanNpv),
  );
  const range = noise && formatMoney(noise.range, source.spec.currency);
  const heading = {
    title: title ?? TITLES[kind],
    note: [
      `Mean NPV ${measuredOn(base ?? points[0])}, ${study.isPlannedAgain ? "with each point planned again" : "of one fixed plan"}.`,
      range &&
        `${kind === "tornado" ? "The grey band is" : "Whiskers are"} the search's noise: two searches of one point differed by up to ${range}.`,
      kind === "hill" && "The best of each row is in bold.",
    ]
      .filter(Boolean)
      .join(" "),
  };
  if (kind === "tornado") return tornado(study, heading, scale);
  if (kind !== "hill")
    return figureOf(heading, [(kind === "line" ? linesPanel : breakEvenPanel)(study, scale)]);
  return figureOf({ ...heading, columns: 1, height: 240, legendTitle: leadsOf(study)[1].field }, [
    linesPanel(study, scale),
    tilesPanel(study, scale),
  ]);
}
