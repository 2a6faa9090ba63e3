/** The reports that the commands print for people. */

import type { Case } from "../case/case";
import { TIME_TOLERANCE } from "../core/model/complex";
import type { Evaluation } from "../plan/evaluation";
import type { Violation } from "../plan/fit";
import { BY_RULE, FORESIGHT, trainingLabel } from "../report/advice";
import { cashFlowRows } from "../report/economics";
import { gainByRule, overfills, stepGains } from "../report/gains";
import { type MoneyScale, share, withDecimals } from "../report/numbers";
import {
  adviceText,
  economicsText,
  type Judged,
  npvTable,
  scaleOf,
  summarise,
  treeText,
  workingsText,
} from "../report/summary";
import { list, paragraphs, table } from "../report/text";
import type { Comparison } from "../studies/comparison";
import { chargedFinding, hasUnpaidUnits } from "../studies/findings";
import type { Gains, PairedGain } from "../studies/gains";
import type { Solution } from "../studies/solution";
import type { SweepPoint } from "../studies/sweep";
import { sum } from "../support/statistics";
import { sweepWarnings } from "./as-json";

const sidesOf = ({ training, heldOut }: Judged): Evaluation[] => (heldOut ? [training, heldOut] : [training]);

const namesOfSides = ({ heldOut }: Judged): string[] => (heldOut ? ["training", "held out"] : ["training"]);

/** The three values, which are never to be mixed up. */
function valuesTable(judged: Judged, money: MoneyScale): string {
  const { training, heldOut } = judged;
  const sides = Object.entries({
    [trainingLabel(training)]: training,
    [BY_RULE]: training.byRule,
    "held out": heldOut,
  });
  const row = (name: string, value: (side: Evaluation) => number): string[] => [
    name,
    ...sides
      .flatMap(([, side]) => side ?? [])
      .map(value)
      .map(money.amount),
  ];
  return table([
    [
      `Means of the ${judged.training.plan.method} plan, ${money.unit}`,
      ...sides.flatMap(([name, side]) => (side ? name : [])),
    ],
    row("NPV", ({ npv }) => npv.mean),
    row("NPV if feed above a limit earns nothing", ({ npvAtCapacity }) => npvAtCapacity.mean),
    row("objective (NPV less penalties)", ({ objective }) => objective),
  ]);
}

/** Only with finance: without it, the table would leave out most of what a study needs. */
function cashFlowTable({ training, heldOut }: Judged, money: MoneyScale): string | false {
  const title = `Mean cash flow, ${heldOut ? "held out" : `in ${trainingLabel(training)}`}`;
  return (
    training.case.complex.finance !== undefined &&
    `${title}\n${table(cashFlowRows(heldOut ?? training, money))}`
  );
}

const CHOICES = { vote: "its own vote, which has seen the future", rule: "the rule", hindsight: "hindsight" };

function choicesTable(solution: Solution, money: MoneyScale): string | false {
  const { branchChoices } = solution;
  const rows = Object.entries(CHOICES).map(([by, name]) => [
    name,
    ...branchChoices.filter(({ branchBy }) => branchBy === by).map(({ npv }) => money.amount(npv)),
  ]);
  const title = `Mean NPV if a realization branches by, ${money.unit}`;
  return (
    branchChoices.length > 0 &&
    table([[title, ...namesOfSides(solution)], ...rows.filter((row) => row.length > 1)])
  );
}

function boundsTable(solutions: Solution[], money: MoneyScale): string | false {
  const rows = solutions.flatMap(({ name, objective, bound, gap }) =>
    bound === null || gap === null
      ? []
      : [[name, money.amount(objective), money.amount(bound), share(gap, 2)]],
  );
  return rows.length > 0 && table([[`Upper bound, ${money.unit}`, "objective", "bound", "gap"], ...rows]);
}

function ladderTable({ steps, dynamic, adaptive, twoStageCharged }: Comparison, money: MoneyScale): string {
  const cells = (step: Judged, gain?: PairedGain): string[] =>
    sidesOf(step).flatMap((side, index) => {
      const paired = index === 0 ? gain?.training : gain?.heldOut;
      return [money.amount(side.npv.mean), paired ? money.gain(paired) : ""];
    });
  const { byRule } = dynamic.training;
  const isUnpaid = hasUnpaidUnits(steps[0].training.case.complex);
  const ladder = table([
    [
      `Ladder: mean NPV, ${money.unit}`,
      ...namesOfSides(steps[0]).flatMap((side) => [side, "gain (95% interval)"]),
    ],
    ...steps.map((step) => [step.name, ...cells(step, step.gain?.npv)]),
    ...(byRule
      ? [["(dynamic, by rule)", money.amount(byRule.npv.mean), money.gain(gainByRule(steps[4], byRule))]]
      : []),
    ["(adaptive, over static-investments)", ...cells(adaptive, adaptive.gain.npv)],
    ...(isUnpaid ? [["(two-stage, units paid for)", ...cells(twoStageCharged)]] : []),
  ]);
  const note =
    "Each gain is over the step above. That of two-stage is the value of the stochastic solution (VSS)." +
    (byRule ? "\nIn training, dynamic follows its votes, which have seen the future." : "");
  return paragraphs(
    ladder,
    isUnpaid ? `${note}\nThe first two steps do not pay for their base units.` : note,
  );
}

function gainsTable(comparison: Comparison, title: string, value: keyof Gains, money: MoneyScale): string {
  return table([
    [`${title}, ${money.unit}`, ...namesOfSides(comparison.dynamic)],
    ...stepGains(comparison, value).map(({ name, training, heldOut }) => [
      name,
      money.gain(training),
      heldOut ? money.gain(heldOut) : "",
    ]),
  ]);
}

function informationTable(comparison: Comparison, money: MoneyScale): string {
  return table([
    [`With perfect information (EVPI; errs low), ${money.unit}`, "training"],
    ["NPV gained", money.gain(comparison.npvOfPerfectInformation)],
    ["objective gained (NPV and penalties avoided)", money.gain(comparison.valueOfPerfectInformation)],
  ]);
}

export function solutionText(solution: Solution): string {
  const money = scaleOf(solution.training);
  return paragraphs(
    summarise(solution),
    cashFlowTable(solution, money),
    valuesTable(solution, money),
    choicesTable(solution, money),
    boundsTable([solution], money),
    list("Warnings", [...solution.training.case.warnings, ...solution.warnings]),
  );
}

export function comparisonText(comparison: Comparison): string {
  const { dynamic, steps } = comparison;
  const money = scaleOf(dynamic.training);
  return paragraphs(
    summarise(comparison),
    ladderTable(comparison, money),
    overfills(comparison) && gainsTable(comparison, "NPV gained at capacity", "npvAtCapacity", money),
    gainsTable(comparison, "Penalties avoided (not money)", "penaltiesAvoided", money),
    informationTable(comparison, money),
    valuesTable(comparison.adaptive, money),
    valuesTable(dynamic, money),
    choicesTable(dynamic, money),
    boundsTable(steps, money),
    list("Findings", [
      ...comparison.findings,
      ...(hasUnpaidUnits(dynamic.training.case.complex) ? [chargedFinding(comparison)] : []),
    ]),
    list("Warnings", comparison.warnings),
  );
}

export function evaluationText(judged: Judged | null, violations: Violation[], warnings: string[]): string {
  const figures = (plan: Judged, money = scaleOf(plan.training)): string[] => [
    workingsText(plan),
    treeText(plan),
    npvTable([plan], money),
    economicsText(plan),
    cashFlowTable(plan, money) || "",
    valuesTable(plan, money),
  ];
  const broken = violations.map(({ constraint, message }) => `${constraint}: ${message}`);
  return paragraphs(
    ...(judged ? figures(judged) : []),
    list("Violations: the plan cannot be carried out as it stands", broken) ||
      "The audit finds no violation of a hard constraint.",
    list("Warnings", warnings),
  );
}

export function sweepText(points: SweepPoint[]): string {
  const [{ parameter, investment, solution: first }] = points;
  const money = scaleOf(first.training);
  const label = (value: number): string => value.toLocaleString("en-US", { maximumSignificantDigits: 15 });
  const hasVotes = points.some(({ solution }) => solution.byRule);
  const rows = points.map(({ value, probability, voteShare, solution }) => [
    label(value) + (solution.interrupted ? " (interrupted)" : ""),
    solution.name === "adaptive" ? "-" : share(voteShare),
    share(probability),
    String(solution.forks.length),
    ...sidesOf(solution).map(({ npv }) => money.amount(npv.mean)),
    money.amount(solution.objective),
    ...(hasVotes ? [money.amount((solution.byRule ?? solution).npv.mean)] : []),
  ]);
  const sides = [
    `mean NPV, ${money.unit}`,
    ...namesOfSides(first).slice(1),
    "objective",
    ...(hasVotes ? ["mean NPV by rule"] : []),
  ];
  return paragraphs(
    ...points.map(({ value, solution }) =>
      paragraphs(`With ${parameter} ${label(value)}\n${treeText(solution)}`, adviceText(solution)),
    ),
    table([[parameter, "votes", `buy ${investment}`, "forks", ...sides], ...rows]),
    hasVotes && `The first mean NPV and the objective are by vote, in training.\n${FORESIGHT}`,
    list("Warnings", sweepWarnings(points)),
  );
}

export function midTermText(solution: Solution, annual: Case, before: Evaluation, years: number): string {
  const { training } = solution;
  const money = scaleOf(training);
  const [diggings, modes] = [training.mineability(), training.modes()];
  const rows = training.branches.flatMap(({ name }) =>
    training.case.complex.periods.flatMap(({ start, length }, index) => {
      if (start + length > years + TIME_TOLERANCE) return [];
      const isHere = (row: { branch: string; period: number }): boolean =>
        row.branch === name && row.period === index + 1;
      const active = modes.filter((row) => isHere(row) && row.active).map(({ mode }) => mode);
      const blocks = sum(diggings.filter(isHere).map((row) => row.blocks));
      return [
        [
          index === 0 ? name : "",
          active.join(", ") || "-",
          String(index + 1),
          withDecimals(start + length, 2),
          withDecimals(blocks, 0),
        ],
      ];
    }),
  );
  return paragraphs(
    table([["Branch", "modes", "period", "ends at year", "blocks"], ...rows], 2),
    summarise(solution),
    valuesTable(solution, money),
    `The plan that it came from has a mean NPV of ${money.amount(before.npv.mean)}. Cash is discounted from the end of\n` +
      "each period, so terms alone raise the NPV: that is no gain.",
    list("Warnings", [...annual.warnings, ...solution.warnings]),
  );
}
