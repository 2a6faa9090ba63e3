/** The report's sections on what plans are worth. */

import type { Case } from "../../case/case";
import { plotCumulativeNpv } from "../../charts/cumulative-npv";
import { plotLadder } from "../../charts/ladder";
import { plotNpv } from "../../charts/npv";
import type { Complex } from "../../core/model/complex";
import { nameOfPeriods } from "../../core/model/complex";
import type { Comparison } from "../../studies/comparison";
import { chargedFinding, hasUnpaidUnits } from "../../studies/findings";
import type { Solution } from "../../studies/solution";
import { percent } from "../../support/wording";
import { FORESIGHT } from "../advice";
import { scaleOf } from "../judged";
import { inCurrency, type MoneyFormat } from "../numbers";
import { intervalsTable } from "../sample";
import { gainsTable, informationTable, ladderTable, overfills } from "../tables/gains";
import { riskTable } from "../tables/risk";
import { publishedTable, valuesTable } from "../tables/values";
import { chart, definitions, list, paragraph, type Section, tableHtml } from "./markup";

const valuesOf = ({ complex: { finance }, spec: { risk } }: Case): [string, string][] => [
  [
    "NPV",
    `Discounted cash less investments${finance ? ", capital, fixed cost, closure and tax" : ""}, in each realization. 10%, 50% and 90% of realizations stay under P10, P50 and P90.`,
  ],
  [
    "NPV at capacity",
    "The same, but feed above a processor's limit earns nothing. If it is well below the NPV, the plan relies on overfilling.",
  ],
  [
    "Objective",
    `The mean NPV less the penalties for missed targets and narrow diggings${risk ? ", blended with the same of the worst tail" : ""}. The search maximises it. Penalties steer the search, and are not money.`,
  ],
];

function stepsOf(complex: Complex): [string, string][] {
  const has = (isBranching: boolean): boolean =>
    complex.investments.some(({ branching }) => branching === isBranching);
  const unless = (isThere: boolean, meaning: string): string =>
    isThere ? meaning : "This case gives it nothing more to choose.";
  const isUnpaid = hasUnpaidUnits(complex);
  return [
    ["average-model", "Planned on the mean grades, then judged on the realizations."],
    [
      "two-stage",
      `One plan for all realizations, with no modes or purchases.${isUnpaid ? " Its base units are not paid for." : ""}`,
    ],
    [
      "fleet",
      unless(
        has(false),
        `Chooses the investments that do not branch, and pays for them${isUnpaid ? ", so it can be worth less than the step before" : ""}.`,
      ),
    ],
    ["modes", unless(complex.modes.length > 0, "Also chooses operating modes.")],
    [
      "static-investments",
      unless(has(true), "Also decides on the big investments, once for all realizations."),
    ],
    [
      "dynamic",
      unless(
        has(true),
        "May fork on the big investments. In training it follows its votes, which have seen the future.",
      ),
    ],
  ];
}

export const moneyOf = ({ training }: Solution): MoneyFormat => inCurrency(training.case.spec.currency);

/** The table and the NPV chart show all `plans`. The chart of cumulative NPV shows only the `main` ones. */
export function valuesSection(plans: Solution[], main: Solution[]): Section {
  const last = plans[plans.length - 1];
  const sets = plans[0].heldOut
    ? "Plans are fitted to the training realizations, which flatters them. The held-out realizations were never seen, so they flatter no plan. But each set is only a sample, and chance can part the two by more than the fitting does. Compare plans within a set."
    : "No realization is held out, so these figures come from the realizations that the plans were fitted to, which flatters them.";
  return {
    title: "Values",
    parts: [
      definitions(valuesOf(plans[0].training.case)),
      paragraph(sets),
      ...(plans.some(({ byRule }) => byRule) ? [paragraph(FORESIGHT)] : []),
      tableHtml(valuesTable(plans, moneyOf(plans[0]))),
      tableHtml(intervalsTable(last, scaleOf(plans[0].training))),
      ...(last.risk ? [tableHtml(riskTable(last, scaleOf(last.training)))] : []),
      chart(plotNpv(plans)),
      chart(plotCumulativeNpv(main)),
    ],
  };
}

export function ladderSection(comparison: Comparison): Section {
  const { complex } = comparison.dynamic.training.case;
  const money = moneyOf(comparison.dynamic);
  return {
    title: "The ladder",
    parts: [
      paragraph("Each step adds one freedom, so that the gains can be told apart."),
      definitions(stepsOf(complex)),
      chart(plotLadder(comparison, { value: "npv" })),
      tableHtml(ladderTable(comparison, money)),
      Number.isNaN(comparison.npvOfPerfectInformation.mean)
        ? ""
        : tableHtml(informationTable(comparison, money)),
      paragraph(
        "The ladder's intervals cover the sampling of realizations, and not the noise of the search. The two-stage step is the value of the stochastic solution.",
      ),
      ...(overfills(comparison)
        ? [
            paragraph(
              "Some of these plans feed a processor more than its limit. If that feed earns nothing, the gains are these.",
            ),
            tableHtml(gainsTable(comparison, "npvAtCapacity", money)),
          ]
        : []),
      paragraph(
        "A step also changes the penalties for missed targets. They show how well a plan keeps its targets, and are not money.",
      ),
      tableHtml(gainsTable(comparison, "penaltiesAvoided", money)),
      ...(hasUnpaidUnits(complex) ? [paragraph(chargedFinding(comparison))] : []),
    ],
  };
}

export function findingsSection({ findings, dynamic, upliftP50, upliftP90 }: Comparison): Section {
  const change = (share: number): string =>
    `${Math.abs(100 * share).toFixed(1)}% ${share < 0 ? "below" : "above"}`;
  return {
    title: "Findings",
    parts: [
      paragraph(
        `On the training realizations, the dynamic plan's NPV is ${change(upliftP50)} the two-stage plan's at P50, and ${change(upliftP90)} it at P90${dynamic.byRule ? ", when each follows a vote that has seen its future" : ""}. Step by step:`,
      ),
      ...list(findings),
    ],
  };
}

export function publishedSection(plans: Solution[]): Section {
  const { spec, complex } = plans[0].training.case;
  const table = publishedTable(plans, moneyOf(plans[0]));
  const title = "Published figures";
  if (!spec.published || table.rows.length === 0) return { title, parts: [] };
  const { source, probability, year, note } = spec.published;
  const forks = plans
    .filter(({ plan }) => plan.method === "dynamic" && probability !== undefined)
    .map(({ plan: { root } }) => {
      const firstFork = root.fork
        ? `This plan's first fork buys "${root.fork.investment}" in ${nameOfPeriods(complex, root.fork.period)} with a probability of ${percent(root.children[0].probability)}.`
        : "This plan does not fork.";
      return paragraph(
        `The published plan invests with a probability of ${percent(probability ?? 0)}${year === undefined ? "" : ` in year ${year}`}. ${firstFork}`,
      );
    });
  return {
    title,
    parts: [
      paragraph(
        `From ${source}. They are quoted for comparison only, and need not rest on the same deposit or assumptions.`,
      ),
      ...(note ? [paragraph(note)] : []),
      tableHtml(table),
      ...forks,
    ],
  };
}
