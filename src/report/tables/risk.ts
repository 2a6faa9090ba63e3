/** The tables of risk and of information. */

import { bestOf } from "../../core/math/lists";
import type { RiskValues } from "../../plan/risk-values";
import type { Frontier, FrontierPoint } from "../../studies/frontier";
import type { DrillingGuide, GroundWorth } from "../../studies/where-to-drill";
import { givenPercent, measuredOn } from "../../support/wording";
import { evaluationsOf, type Judged } from "../judged";
import { type MoneyFormat, withDecimals } from "../numbers";
import { type Column, field, figures, type Table, words } from "../table";

interface RiskRow {
  label: string;
  objective: number;
  meanNpv: number;
  risk: RiskValues;
}

/** The mean, the worst tail and the objective, apart. It has no rows unless the case has `risk`. */
export function riskTable(judged: Judged, money: MoneyFormat): Table<RiskRow> {
  const { outlook, case: source } = judged.training;
  const rows = [
    ...evaluationsOf(judged),
    ...(outlook ? [{ label: "outlook", evaluation: outlook }] : []),
  ].flatMap(({ label, evaluation: { objective, npv, risk } }) =>
    risk ? { label, objective, meanNpv: npv.mean, risk } : [],
  );
  const { tail = 0, weight = 0 } = source.spec.risk ?? {};
  const worst = `worst ${givenPercent(tail)}`;
  const hasPenalties = rows.some(({ meanNpv, risk }) => money.amount(meanNpv) !== money.amount(risk.mean));
  return {
    columns: [
      field(money.heading("Risk"), "label"),
      field("mean NPV", "meanNpv", money.amount),
      figures(`mean NPV of the ${worst}`, ({ risk }) => risk.worstNpv, money.amount),
      hasPenalties && figures("mean, less penalties", ({ risk }) => risk.mean, money.amount),
      hasPenalties && figures(`${worst}, less penalties`, ({ risk }) => risk.worst, money.amount),
      field("objective", "objective", money.amount),
    ],
    rows,
    transposed: true,
    notes: [
      `The objective is ${givenPercent(1 - weight)} of the mean, plus ${givenPercent(weight)} of the ${worst}. Nobody is paid it.`,
    ],
  };
}

export function frontierTable({ tail, points }: Frontier, money: MoneyFormat): Table<FrontierPoint> {
  const [first] = points;
  const worst = `worst ${givenPercent(tail)}`;
  const pair = (name: string, set: "training" | "heldOut" | "outlook"): Column<FrontierPoint>[] => [
    figures(`${name}: mean`, (point) => point[set]?.meanNpv, money.amount),
    figures(worst, (point) => point[set]?.worstNpv, money.amount),
  ];
  return {
    caption: money.heading("NPV by the weight of the worst tail"),
    columns: [
      field("weight", "weight"),
      ...pair("training", "training"),
      ...(first.outlook ? pair("outlook", "outlook") : first.heldOut ? pair("held out", "heldOut") : []),
      figures("change in the mean", (point) => (point === first ? null : point.change.meanNpv), money.gain),
      figures(`in the ${worst}`, (point) => (point === first ? null : point.change.worstNpv), money.gain),
    ],
    rows: points,
    notes: [`Changes are from the first row, ${measuredOn(first)}, with 95% intervals.`],
  };
}

/** Whether any weight buys a better tail on scenarios that its plan never saw. */
export function verdictOnFrontier({ points }: Frontier, money: MoneyFormat): string {
  const [first, ...others] = points;
  if (others.length === 0) return "One weight makes no frontier. Give several.";
  if (others.every(({ plan }) => plan === first.plan))
    return "Every weight has the same plan: none was found that trades the mean for the tail.";
  if (!first.outlook && !first.heldOut)
    return "No realization is held out, so the tail's gain is measured on the very realizations that it was fitted to.";
  const confirmed = others.filter(({ change }) => (change.worstNpv.low ?? 0) > 0);
  if (confirmed.length === 0)
    return `No weight is shown to lift the tail ${measuredOn(first)}. What it gains in training may only fit the few worst training realizations.`;
  const { weight, change } = bestOf(confirmed, (point) => point.change.worstNpv.mean);
  return `A weight of ${weight} lifts the tail by ${money.amount(change.worstNpv.mean)} ${measuredOn(first)}, and changes the mean by ${money.amount(change.meanNpv.mean)}.`;
}

export function groundsTable(
  { case: source, grounds, noise, realizations }: DrillingGuide,
  money: MoneyFormat,
): Table<GroundWorth> {
  const hasPenalties = grounds.some(({ npv, objective }) => money.gain(npv) !== money.gain(objective));
  return {
    caption: money.heading("What knowing the grades would be worth"),
    columns: [
      source.mines.length > 1 && words("Mine", ({ mine }) => mine),
      words("Ground", ({ ground }) => ground),
      figures("Mt", ({ tonnes }) => withDecimals(tonnes / 1e6, 1)),
      field("NPV gained (95% interval)", "npv", money.gain),
      hasPenalties && field("with penalties avoided", "objective", money.gain),
    ],
    rows: grounds,
    notes: [
      `Each part's grades are known exactly from the start, in ${realizations} realizations in turn. No drilling tells so much.`,
      "The rest of the mine stays uncertain. Pushbacks may be added, dropped and paced anew, but not redrawn, which could earn far more.",
      `With no new knowledge, the same search gained ${money.amount(noise)}.`,
    ],
  };
}
