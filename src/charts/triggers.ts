import { nodesOf } from "../core/model/tree";
import type { Fork, Quantity } from "../core/plan/plan";
import { isPrice, nameOfPrice, priceIn } from "../mine/reacting/quantity";
import { nameOfStretch } from "../plan/branch-rows";
import { judgingFutures } from "../plan/outlook";
import { profileOf } from "../support/statistics";
import type { ChartOptions, Figure } from "./figure";
import { evaluationOf, type Result } from "./parts/choices";
import { fan } from "./parts/fan";
import { emptyFigure } from "./parts/layout";
import { classColour } from "./parts/palette";
import { figureOf, hover } from "./parts/panels";
import { capitalised, counted } from "./parts/text";
import { timelineOf } from "./parts/timeline";
import { rounded } from "./parts/units";

/** The prices at which a plan's rules act, over the spread of the price that they watch. */
export function plotTriggers(result: Result, { title = "The triggers" }: ChartOptions = {}): Figure {
  const { case: source, plan, life } = evaluationOf(result);
  const { complex } = source;
  const triggers = nodesOf(plan.root).flatMap((node): (Fork & { quantity: Quantity; branch: string })[] => {
    const { fork } = node;
    const quantity = fork?.rule.quantity;
    return fork && quantity && isPrice(complex, quantity)
      ? [{ ...fork, quantity, branch: nameOfStretch(source, plan, node) }]
      : [];
  });
  if (triggers.length === 0) return emptyFigure(title, "No fork of the plan reads a price.");
  const [time, futures] = [timelineOf(source, life), judgingFutures(source)];
  const names = [...new Set(triggers.map(({ investment }) => investment))];
  const panels = [...new Set(triggers.map(({ quantity }) => nameOfPrice(quantity)))].map((price) => {
    const own = triggers.filter(({ quantity }) => nameOfPrice(quantity) === price);
    const profiles = complex.periods
      .slice(0, life)
      .map((_, period) =>
        profileOf(
          futures.map(({ prices }) => priceIn(complex, prices, { ...own[0].quantity, through: period + 1 })),
        ),
      );
    const marks = names.flatMap((name, kind) => {
      const shown = own.filter(({ investment }) => investment === name);
      const symbol = shown.map(({ rule }) => (rule.investIf === "above" ? "triangle-up" : "triangle-down"));
      const trace = {
        name: capitalised(name),
        x: shown.map(({ quantity }) => time.middle(quantity.through)),
        y: shown.map(({ rule }) => rule.threshold),
        mode: "markers",
        // The first colour is the fan's.
        marker: { symbol, size: 13, color: classColour(kind + 1), line: { color: "white", width: 1 } },
        ...hover(
          shown.map(({ branch, rule }) =>
            branch === "all" ? rule.sentence : `After ${branch}: ${rule.sentence}`,
          ),
        ),
      };
      return shown.length > 0 ? trace : [];
    });
    const x = complex.periods.slice(0, life).map((_, period) => time.middle(period + 1));
    return {
      x: time.axis,
      y: { title: price, rangemode: "tozero" },
      traces: [...fan(x, profiles, { unit: "", of: rounded }), ...marks],
    };
  });
  return figureOf(
    {
      title,
      note: `If a ${time.noun}'s price lies beyond a triangle, on the side that it points to, the plan acts at the start of the next. A trigger holds only on its own branch. The fan is of ${counted(futures.length, "future")}.`,
      columns: Math.min(2, panels.length),
    },
    panels,
  );
}
