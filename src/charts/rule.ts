import { ruleInvests } from "../core/branching/rule";
import { nameOfPeriods } from "../core/model/complex";
import { nodesOf } from "../core/model/tree";
import { keepLedger } from "../mine/ledger";
import { measure, nameOfPrice, quantityInWords } from "../mine/reacting/quantity";
import { goesByRule } from "../plan/by-rule";
import { branchesOf, follow } from "../plan/follow";
import { percent } from "../support/wording";
import type { ChartOptions, Figure } from "./figure";
import { evaluationOf, heldOutOf, isHeldOut, numbered, type Result } from "./parts/choices";
import { emptyFigure, type Mark } from "./parts/layout";
import { BLUE, INK, RED } from "./parts/palette";
import { figureOf, hover, rowsAxis } from "./parts/panels";
import { capitalised } from "./parts/text";
import { attributeScale, withUnit } from "./parts/units";

export interface RuleOptions extends ChartOptions {
  /** A position in the solution's `forks`, counted from 1. Default 1. */
  fork?: number;
}

/**
 * A fork's rule: the quantity observed in each realization by the time of the fork, against its vote, with the
 * threshold. Held-out realizations never voted, so each is shown with the choice that is better for it in hindsight.
 */
export function plotRule(result: Result, { fork: position = 1, title }: RuleOptions = {}): Figure {
  const evaluation = evaluationOf(result);
  const { case: source, plan } = evaluation;
  const forks = nodesOf(plan.root).flatMap((node) => (node.fork ? [{ node, ...node.fork }] : []));
  if (forks.length === 0) return emptyFigure(title ?? "The rule at a fork", "The plan does not fork.");
  const { node, investment, period, rule, option } = forks[numbered(position, forks.length, "fork") - 1];
  const heading = title ?? `The rule for ${investment} in ${nameOfPeriods(source.complex, period)}`;
  const { quantity } = rule;
  const verb = option === "pushback" || option === "schedule" ? "change" : (option ?? "buy");
  if (!quantity) return emptyFigure(heading, rule.sentence);

  const open = branchesOf(source, plan).filter(({ nodes }) => nodes.includes(node));
  const samples = [evaluation, heldOutOf(result) ?? []].flat();
  const hasVoted = (sample: typeof evaluation): boolean =>
    !goesByRule(plan) && !isHeldOut(sample) && plan.fingerprint.deposit === source.fingerprint.deposit;
  const points = samples.flatMap((sample, index) =>
    sample.realizations
      .filter(({ realization, branch }) =>
        hasVoted(sample) ? node.realizations.includes(realization) : open.some(({ name }) => name === branch),
      )
      .map(({ realization }) => {
        const scenario = source.scenario(realization, plan.clusters);
        const observed = measure(source, quantity, { realization, prices: scenario.prices }, (count) =>
          keepLedger(source, open[0].decisions, scenario, count, open[0]),
        );
        const invests = hasVoted(sample)
          ? node.children[0].realizations.includes(realization)
          : follow(source, plan, open, realization, "hindsight").branch.nodes.includes(node.children[0]);
        return {
          realization,
          observed,
          row: 2 * index + (invests ? 0 : 1),
          agrees: ruleInvests(rule, observed) === invests,
        };
      }),
  );
  const readings = [rule.threshold, ...points.map(({ observed }) => observed)];
  const sampled = quantity.samples && quantityInWords(source, quantity);
  const scale = attributeScale(source, quantity.attribute, readings, sampled?.unit.trim());
  const dots = (name: string, agrees: boolean, marker: Mark): Mark => {
    const shown = points.filter((point) => point.agrees === agrees);
    return {
      name,
      x: shown.map(({ observed }) => scale.of(observed)),
      // Spread out, so that equal values do not hide each other.
      y: shown.map(({ row, realization }) => row + ((realization % 5) - 2) / 10),
      mode: "markers",
      marker: { size: 8, ...marker },
      ...hover(shown.map(({ realization }) => `Realization ${realization}`)),
    };
  };
  const { y, left } = rowsAxis(
    samples.flatMap((sample) =>
      hasVoted(sample)
        ? ["Training: voted to buy", "Training: voted not to"]
        : [`better to ${verb}`, "better not to"].map(
            (side) => `${isHeldOut(sample) ? "Held out" : goesByRule(plan) ? "Training" : "Unseen"}: ${side}`,
          ),
    ),
  );
  const { attribute, location, kind, through } = quantity;
  const subject = source.complex.priceNames.includes(attribute)
    ? nameOfPrice(quantity)
    : `${attribute} at ${location}`;
  const x = scale.of(rule.threshold);
  const side = (text: string, isAbove: boolean): Mark => ({
    text,
    x,
    yref: "domain",
    y: 1,
    yanchor: "top",
    xanchor: isAbove ? "left" : "right",
    xshift: isAbove ? 4 : -4,
  });
  return figureOf(
    {
      title: heading,
      note: goesByRule(plan)
        ? `${rule.sentence} It is cut where it earns most, and not where it is most often right.`
        : `${rule.sentence} Cross-validated, it predicts ${percent(rule.agreement)} of the votes, against ${percent(rule.chance)} by guessing${rule.betterThanChance ? "" : ": no better than chance"}.`,
      left,
      height: 120 * samples.length,
    },
    [
      {
        x: {
          title: withUnit(
            sampled
              ? capitalised(sampled.subject)
              : kind === "forecast"
                ? `Forecast of the ${subject} still to be mined`
                : `${subject} in ${nameOfPeriods(source.complex, kind === "total" ? 1 : through, through)}`,
            scale.unit,
          ),
        },
        y: { ...y, range: [2 * samples.length - 0.5, -0.8] },
        traces: [
          dots("The rule agrees", true, { color: BLUE }),
          dots("The rule disagrees", false, { color: RED, symbol: "x" }),
        ],
        shapes: [
          {
            type: "line",
            x0: x,
            x1: x,
            yref: "domain",
            y0: 0,
            y1: 1,
            line: { color: INK, width: 1.5, dash: "dash" },
            name: "Threshold",
            showlegend: true,
          },
        ],
        annotations: [
          side(verb, rule.investIf === "above"),
          side(`do not ${verb}`, rule.investIf !== "above"),
        ],
      },
    ],
  );
}
