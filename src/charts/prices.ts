import type { Case } from "../case/case";
import { hasPriceProcess, isProcess, pricePath, profilesOfProcess } from "../case/prices";
import { profileOf } from "../support/statistics";
import type { ChartOptions, Figure } from "./figure";
import { checkCase, chosen } from "./parts/choices";
import { fan } from "./parts/fan";
import { emptyFigure } from "./parts/layout";
import { GREY, RED } from "./parts/palette";
import { figureOf } from "./parts/panels";
import { counted } from "./parts/text";
import { timelineOf } from "./parts/timeline";
import { rounded } from "./parts/units";

export interface PricesOptions extends ChartOptions {
  /** Show only this price. */
  price?: string;
}

const PATHS_SHOWN = 5;

/**
 * Each price over time: P10 to P90, the mean, and the first few paths of the training realizations. The figures of a
 * random process are exact, and those of given paths are over the training realizations.
 */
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
      const given = source.spec.prices[name];
      const profiles = isProcess(given)
        ? profilesOfProcess(given, periods)
        : periods.map((_, period) => profileOf(paths.map((path) => path[period])));
      const mean = {
        name: "Mean",
        x,
        y: profiles.map((profile) => rounded(profile.mean)),
        mode: "lines",
        line: { color: RED, width: 2, dash: "dash" },
      };
      return {
        title: name,
        x: time.axis,
        y: { title: `${source.spec.currency} per unit`, rangemode: varies ? "normal" : "tozero" },
        traces: [...examples, ...fan(x, profiles, { unit: "", of: rounded }), ...(varies ? [mean] : [])],
      };
    },
  );
  return figureOf(
    {
      title,
      note: hasPriceProcess(source.spec)
        ? "The fan of a random price is that of its process. Its mean lies above its median, P50, since it can rise further than it can fall."
        : `Over ${counted(pricePaths.length, "training realization")}.`,
      columns: Math.min(2, panels.length),
    },
    panels,
  );
}
