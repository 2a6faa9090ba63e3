/** The report's first page, which a board can read alone. Every list on it is cut short, so that it prints on one sheet. */

import { smallCashFlow, smallPit } from "../../charts/overview";
import { sampleOf } from "../../charts/parts/choices";
import { capitalised, shortened } from "../../charts/parts/text";
import { sum } from "../../core/math/lists";
import { nameOfPeriods } from "../../core/model/complex";
import { nodesOf } from "../../core/model/tree";
import { nameOfStretch } from "../../plan/branch-rows";
import type { Return } from "../../plan/economics";
import type { Evaluation } from "../../plan/evaluation";
import { type Overview, overviewOf } from "../../plan/overview";
import { pathsOf, unitsBought } from "../../plan/tree";
import { isAdaptive } from "../../studies/adaptive";
import { gainByRule } from "../../studies/gains";
import { earlierPlanOf, isReplan } from "../../studies/replan/replan";
import type { Conventional, Solution } from "../../studies/solution";
import type { Gain, Interval } from "../../support/statistics";
import { formatMoney, givenPercent, percent } from "../../support/wording";
import { stoppingAdvice } from "../advice";
import { share, whole } from "../numbers";
import { smallSample } from "../sample";
import { years } from "../tables/economics";
import { type KeyFigure, keyFigures, list, paragraph, picture, sideBySide, subheading } from "./markup";
import { workingsVerdict } from "./workings";

/** The letters that each part of the page has room for. */
const ROOM = { description: 330, purchases: 400, decisions: 560, warnings: 520 };
/** An item also wastes about half a line. */
const LETTERS_WASTED = 30;

/** As many items as there is room for, and a line for the rest. */
function fitted(items: string[], room: number, section: string): string[] {
  const shown = items.filter(
    (_, index) =>
      index === 0 || sum(items.slice(0, index + 1).map(({ length }) => length + LETTERS_WASTED)) <= room,
  );
  const isWhole = shown.length === items.length && items.every(({ length }) => length <= room);
  return isWhole
    ? items
    : [...shown.map((item) => shortened(item, room)), `There is more under "${section}".`];
}

function figuresOf(solution: Solution, overview: Overview, conventional?: Conventional): KeyFigure[] {
  const { spec, complex } = solution.training.case;
  const { npv, interval, irr, payback, life, purchases } = overview;
  const { risk } = solution.outlook ?? solution.heldOut ?? solution.byRule ?? solution;
  const capital = complex.finance?.capital ?? 0;
  const money = (amount: number): string => formatMoney(amount, spec.currency);
  const within = ({ low, high }: Interval, text: string): string[] =>
    low === null || high === null || low === high ? [] : [`${text} ${money(low)} to ${money(high)}`];
  const spread = (
    label: string,
    { ofMean, p10, p90 }: Return,
    write: (value: number) => string,
    unit: string,
    none: string,
  ): KeyFigure => {
    const [low, high] = [p10, p90].map((value) => (value === null ? none : write(value)));
    return {
      label,
      value: ofMean === null ? none : write(ofMean) + unit,
      notes: low === high ? [] : [`P10 to P90: ${low} to ${high}`],
    };
  };
  const gainOver = (name: string, gain: Gain): KeyFigure => ({
    label: `Gain over the ${name} plan`,
    value:
      money(gain.mean) + (npv.mean > gain.mean ? ` (${share(gain.mean / (npv.mean - gain.mean), 1)})` : ""),
    notes: [
      ...within(gain, "95% interval:"),
      ...((gain.low ?? 0) * (gain.high ?? 0) <= 0 && gain.mean !== 0 ? ["That may be chance"] : []),
    ],
  });
  // A dynamic plan's gain in training is by vote, which no mine could earn.
  const overConventional =
    conventional &&
    (conventional.gain.outlook ??
      conventional.gain.heldOut ??
      (solution.byRule ? null : conventional.gain.training));
  const earlier = earlierPlanOf(solution);
  const overEarlier = earlier && gainByRule(earlier, solution);
  const overStatic =
    isAdaptive(solution) &&
    solution.options.length > 0 &&
    (solution.gain.outlook ?? solution.gain.npv.heldOut ?? solution.gain.npv.training);
  return [
    {
      label: `Mean NPV at ${share(spec.discountRate, Number.isInteger(Number((100 * spec.discountRate).toFixed(6))) ? 0 : 1)}`,
      value: money(npv.mean),
      notes: [
        ...within({ low: npv.p10, high: npv.p90 }, "P10 to P90:"),
        ...within(interval, "The mean's 95% interval:"),
        ...(risk ? [`Mean of the worst ${givenPercent(risk.tail)}: ${money(risk.worstNpv)}`] : []),
      ],
    },
    ...(capital > 0
      ? [
          spread("IRR", irr, (rate) => share(rate, 1), "", "none"),
          spread("Payback", payback, years, " years", "never"),
        ]
      : [{ label: "IRR and payback", value: "not stated", notes: ["The case gives no capital"] }]),
    spread("Life", { ...life, ofMean: life.mean }, years, " years", "none"),
    {
      label: "Capital",
      value: money(capital + purchases),
      notes: [`${money(capital)} at the start`, `${money(purchases)} of purchases`],
    },
    ...(overEarlier
      ? [
          gainOver(
            isReplan(solution) ? "old" : "given",
            overEarlier.outlook ?? overEarlier.heldOut ?? overEarlier.training,
          ),
        ]
      : []),
    ...(overConventional && !earlier ? [gainOver("conventional", overConventional)] : []),
    ...(overStatic ? [gainOver("static", overStatic)] : []),
  ];
}

/** For each investment and drilling campaign, the dearest first: when it is bought on any branch, with the chance if that is not sure. */
function purchasesOf({ case: source, plan }: Evaluation, { chances }: Overview): string[] {
  const { complex, spec } = source;
  const paths = pathsOf(complex, plan);
  return [...complex.investments, ...(complex.campaigns ?? [])]
    .toSorted((a, b) => b.cost - a.cost)
    .flatMap(({ name, cost }) => {
      const orders = new Map<string, number>();
      for (const period of complex.periods.keys())
        for (const [branch, { periods }] of paths.entries()) {
          const units = unitsBought(periods[period], name);
          const order = `${units} in ${nameOfPeriods(complex, period + 1)}`;
          if (units > 0) orders.set(order, (orders.get(order) ?? 0) + chances[branch]);
        }
      const written = [...orders].map(
        ([order, chance]) => order + (percent(chance) === "100%" ? "" : ` (${percent(chance)} chance)`),
      );
      return written.length > 0
        ? `${capitalised(name)}, at ${formatMoney(cost, spec.currency)} each: ${written.join(", ")}.`
        : [];
    });
}

/** The forks from the soonest on, and the rules that need none. */
function decisionsOf(training: Evaluation, { likeliest }: Overview): string[] {
  const { case: source, plan } = training;
  const forks = nodesOf(plan.root)
    .flatMap((node) => (node.fork ? { ...node.fork, branch: nameOfStretch(source, plan, node) } : []))
    .sort((a, b) => a.period - b.period)
    .map(({ rule, branch }) =>
      branch === "all" || branch === "no change" ? rule.sentence : `After ${branch}: ${rule.sentence}`,
    );
  return [
    ...forks,
    ...(training.cutOffRules().length > 0 ? ["The cut-off follows the last known price."] : []),
    ...stoppingAdvice(source, pathsOf(source.complex, plan)[likeliest].periods),
  ];
}

export function firstPage(
  solution: Solution,
  conventional: Conventional | undefined,
  warnings: string[],
): string[] {
  const { name, training, heldOut, outlook } = solution;
  const { spec, complex } = training.case;
  const overview = overviewOf(training);
  const sample = sampleOf(heldOut ?? training);
  const basis = outlook
    ? `Outlook of the ${name} plan, over ${whole(outlook.futures)} futures: ${sample} under fresh paths of prices.`
    : `The ${name} plan, over ${sample}.`;
  const seen = heldOut
    ? "Each is a possible orebody that the planning never saw."
    : "The plan was fitted to them, which flatters it.";
  const [purchases, decisions] = [purchasesOf(training, overview), decisionsOf(training, overview)];
  return [
    ...(spec.description ? [paragraph(shortened(spec.description, ROOM.description))] : []),
    keyFigures(figuresOf(solution, overview, conventional)),
    paragraph(
      `${basis} ${seen} One outcome in ten lies below P10, and one above P90. ` +
        (complex.finance
          ? `Money is ${complex.finance.taxRate > 0 ? "after" : "before"} tax.`
          : "The NPV is before capital, fixed cost, closure and tax."),
    ),
    workingsVerdict(solution, true),
    sideBySide([picture(smallPit(training, overview))], [picture(smallCashFlow(training, overview))]),
    sideBySide(
      [
        subheading("What to buy, and when"),
        ...list(purchases.length > 0 ? fitted(purchases, ROOM.purchases, "Operations") : ["Nothing."]),
      ],
      [
        subheading("Decisions ahead"),
        ...list(
          decisions.length > 0
            ? fitted(
                decisions,
                ROOM.decisions,
                isAdaptive(solution) ? "The plan to follow" : "The tree and its rules",
              )
            : ["None. The plan is the same whatever happens."],
        ),
      ],
    ),
    ...list([...fitted(warnings, ROOM.warnings, "Warnings"), smallSample(solution) ?? []].flat(), "warnings"),
  ];
}
