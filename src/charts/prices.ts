import type { Case } from "../case/case";
import { pricePath } from "../case/prices";
import { profileOf } from "../support/statistics";
import type { ChartOptions, Figure } from "./figure";
import { checkCase, chosen } from "./parts/choices";
import { fan } from "./parts/fan";
import { emptyFigure } from "./parts/layout";
import { GREY } from "./parts/palette";
import { figureOf } from "./parts/panels";
import { counted } from "./parts/text";
import { timelineOf } from "./parts/timeline";
import { rounded } from "./parts/units";

export interface PricesOptions extends ChartOptions {
  /** Show only this price. */
  price?: string;
}

const PATHS_SHOWN = 5;

/** Each price over time: P10 to P90 of the training realizations, and the first few of their paths. */
export function plotPrices(source: Case, { price, title = "Prices" }: PricesOptions = {}): Figure {
  checkCase(source);
  const { periods, priceNames } = source.complex;
  if (priceNames.length === 0) return emptyFigure(title, "The case names no prices.");
  const time = timelineOf(source);
  const x = periods.map((_, period) => time.middle(period + 1));
  const pricePaths = source.training.map((realization) => pricePath(source.spec, periods, realization - 1));
  const panels = (price === undefined ? priceNames : [chosen(priceNames, String, price, "price")]).map(
    (name) => {
      const paths = pricePaths.map((byPeriod) => byPeriod.map((prices) => prices[priceNames.indexOf(name)]));
      const varies = paths.some((path) => `${path}` !== `${paths[0]}`);
      const examples = paths.slice(0, varies ? PATHS_SHOWN : 0).map((path) => ({
        name: "Single paths",
        x,
        y: path.map(rounded),
        mode: "lines",
        line: { color: GREY, width: 0.8 },
      }));
      const profiles = periods.map((_, period) => profileOf(paths.map((path) => path[period])));
      return {
        title: name,
        x: time.axis,
        y: { title: `${source.spec.currency} per unit`, rangemode: varies ? "normal" : "tozero" },
        traces: [...examples, ...fan(x, profiles, { unit: "", of: rounded })],
      };
    },
  );
  return figureOf(
    {
      title,
      note: `Over ${counted(pricePaths.length, "training realization")}.`,
      columns: Math.min(2, panels.length),
    },
    panels,
  );
}
