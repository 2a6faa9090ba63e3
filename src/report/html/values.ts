/** The report's sections on what plans are worth. */

import { plotCumulativeNpv } from "../../charts/cumulative-npv";
import { plotLadder } from "../../charts/ladder";
import { plotNpv } from "../../charts/npv";
import { publishedNpv } from "../../charts/parts/published";
import type { Complex } from "../../core/model/complex";
import { nameOfPeriods } from "../../core/model/complex";
import type { Comparison } from "../../studies/comparison";
import { chargedFinding, hasUnpaidUnits } from "../../studies/findings";
import type { Gains } from "../../studies/gains";
import type { Solution } from "../../studies/solution";
import type { Gain } from "../../support/statistics";
import { formatMoney, percent } from "../../support/wording";
import { BY_RULE, FORESIGHT, trainingLabel } from "../advice";
import { gainByRule, overfills, stepGains } from "../gains";
import { chart, definitions, list, paragraph, type Section, table } from "./markup";

const valuesOf = ({ finance }: Complex): [string, string][] => [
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
    "The mean NPV less the penalties for missed targets and narrow diggings. The search maximises it. Penalties steer the search, and are not money.",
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

export const moneyOf =
  ({ training }: Solution) =>
  (amount: number): string =>
    formatMoney(amount, training.case.spec.currency);

/** `plans` are tabled, and `main` are also followed over time. */
export function valuesSection(plans: Solution[], main: Solution[]): Section {
  const money = moneyOf(plans[0]);
  const rows = plans.flatMap(({ name, training, heldOut }) =>
    [training, training.byRule ?? [], heldOut ?? []].flat().map((side) => {
      const { objective, npv, npvAtCapacity } = side;
      return [
        ...(side === training
          ? [name, trainingLabel(training)]
          : ["", side === heldOut ? "held out" : BY_RULE]),
        ...[npv.mean, npv.p10, npv.p50, npv.p90, npvAtCapacity.mean, objective].map(money),
      ];
    }),
  );
  const sets = plans[0].heldOut
    ? "Plans are fitted to the training realizations, which flatters them. The held-out realizations were never seen, so they are the fairer test. The two sets are different samples: compare plans within a set."
    : "No realization is held out, so these figures come from the realizations that the plans were fitted to, which flatters them.";
  return {
    title: "Values",
    parts: [
      definitions(valuesOf(plans[0].training.case.complex)),
      paragraph(sets),
      ...(plans.some(({ byRule }) => byRule) ? [paragraph(FORESIGHT)] : []),
      table(
        ["Plan", "Realizations", "Mean NPV", "P10", "P50", "P90", "Mean NPV at capacity", "Objective"],
        rows,
        2,
      ),
      chart(plotNpv(plans)),
      chart(plotCumulativeNpv(main)),
    ],
  };
}

export function ladderSection(comparison: Comparison): Section {
  const { dynamic, adaptive, npvOfPerfectInformation } = comparison;
  const { byRule } = dynamic.training;
  const { complex } = dynamic.training.case;
  const money = moneyOf(dynamic);
  const interval = (gain: Gain | null): string[] => [
    gain ? money(gain.mean) : "-",
    gain && gain.low !== null && gain.high !== null ? `${money(gain.low)} to ${money(gain.high)}` : "-",
  ];
  const gains = (title: string, value: keyof Gains, more: string[][] = []): string =>
    table(
      [title, "Training", "95% interval", "Held out", "95% interval"],
      [
        ...stepGains(comparison, value).map(({ name, training, heldOut }) => [
          name,
          ...interval(training),
          ...interval(heldOut),
        ]),
        ...more,
      ],
    );
  return {
    title: "The ladder",
    parts: [
      paragraph("Each step adds one freedom, so that the gains can be told apart."),
      definitions(stepsOf(complex)),
      chart(plotLadder(comparison, { value: "npv" })),
      gains("NPV gained", "npv", [
        ...(byRule
          ? [
              [
                "dynamic, by rule",
                ...interval(gainByRule(comparison.steps[4], byRule)),
                ...interval(dynamic.gain?.npv.heldOut ?? null),
              ],
            ]
          : []),
        [
          "adaptive, over static-investments",
          ...interval(adaptive.gain.npv.training),
          ...interval(adaptive.gain.npv.heldOut),
        ],
        ["perfect information", ...interval(npvOfPerfectInformation), ...interval(null)],
      ]),
      paragraph(
        "The intervals cover the sampling of realizations, and not the noise of the search. The two-stage step is the value of the stochastic solution. " +
          "Perfect information is what each realization gains over the static plan when planned alone; a short search finds it, so it errs low.",
      ),
      ...(overfills(comparison)
        ? [
            paragraph(
              "Some of these plans feed a processor more than its limit. If that feed earns nothing, the gains are these.",
            ),
            gains("NPV gained at capacity", "npvAtCapacity"),
          ]
        : []),
      paragraph(
        "A step also changes the penalties for missed targets. They show how well a plan keeps its targets, and are not money.",
      ),
      gains("Penalties avoided", "penaltiesAvoided"),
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
  const money = moneyOf(plans[0]);
  const rows = plans.flatMap(({ name, training }) => {
    const published = publishedNpv(training);
    return (published ? [published, training.npv] : []).map(({ p10, p50, p90 }, index) => [
      ...(index === 0 ? [name, "published"] : ["", `here, in ${trainingLabel(training)}`]),
      ...[p10, p50, p90].map(money),
    ]);
  });
  const title = "Published figures";
  if (!spec.published || rows.length === 0) return { title, parts: [] };
  const { source, probability, year } = spec.published;
  const forks = plans
    .filter(({ plan }) => plan.method === "dynamic" && probability !== undefined)
    .map(({ plan: { root } }) => {
      const own = root.fork
        ? `This plan's first fork buys "${root.fork.investment}" in ${nameOfPeriods(complex, root.fork.period)} with a probability of ${percent(root.children[0].probability)}.`
        : "This plan does not fork.";
      return paragraph(
        `The published plan invests with a probability of ${percent(probability ?? 0)}${year === undefined ? "" : ` in year ${year}`}. ${own}`,
      );
    });
  return {
    title,
    parts: [
      paragraph(
        `From ${source}. They are quoted for comparison only, and need not rest on the same deposit or assumptions.`,
      ),
      table(["Plan", "NPV", "P10", "P50", "P90"], rows, 2),
      ...forks,
    ],
  };
}
