/** The tables of a plan that reacts: its outlook, its instructions, its options and its cut-off rules. */

import { sum } from "../../core/math/lists";
import { nameOfPeriods } from "../../core/model/complex";
import { conditionOf } from "../../core/plan/sentence";
import { type CutOffRuleRow, type Extent, extentOf, listOfPeriods } from "../../plan/branch-rows";
import type { Evaluation } from "../../plan/evaluation";
import { branchesOf } from "../../plan/follow";
import type { Outlook } from "../../plan/outlook";
import type { AdaptiveSolution, OptionWorth } from "../../studies/adaptive";
import { bestMeasured, type Instruction } from "../../studies/instructions";
import type { Gain } from "../../support/statistics";
import { measuredOn } from "../../support/wording";
import type { Judged } from "../judged";
import { type MoneyFormat, share, whole, withDecimals } from "../numbers";
import { figures, type Table, words } from "../table";

/** Has no rows if no price follows a process. */
export function outlookTable(plans: Judged[], money: MoneyFormat): Table<Outlook & { name: string }> {
  const rows = plans.flatMap(({ training: { outlook, plan } }) =>
    outlook ? { ...outlook, name: plan.method } : [],
  );
  const last = rows.at(-1);
  const withOrebodies = last?.standardErrorWithOrebodies ?? null;
  return {
    columns: [
      words(money.heading("Outlook: NPV"), ({ name }) => name),
      ...(["p10", "p50", "p90"] as const).map((key) =>
        figures(key.toUpperCase(), ({ npv }: Outlook) => npv[key], money.amount),
      ),
      figures("mean", ({ npv }) => npv.mean, money.amount),
      figures("standard error", ({ standardError }) => standardError, money.amount),
    ],
    rows,
    notes: last && [
      `Quote these figures. They are for ${whole(last.futures)} futures: the ${last.on === "heldOut" ? "held-out" : "training"} orebodies under fresh paths of prices.`,
      `The standard error is that of the paths.${withOrebodies === null ? "" : ` Counting the sample of orebodies too, it is ${money.amount(withOrebodies)}.`}`,
      "In all other tables each realization has one path, so their figures are far less sure.",
    ],
  };
}

const OPTION_NAMES: Record<OptionWorth["option"], string> = {
  "price paths": "fitting to more price paths (no option)",
  purchases: "buying by rule",
  closing: "closing by rule",
  suspending: "suspending and resuming",
  pushbacks: "changing the pit, the pace or the purchases",
  drilling: "drilling, after its cost",
  "cut-off": "a cut-off that follows the price",
};

/** Has no rows if the plan is the static one. */
export function optionsTable(
  solution: AdaptiveSolution,
  money: MoneyFormat,
): Table<{ name: string; gain: Gain }> {
  const { options, gain, foresight, reductionCost } = solution;
  const all = gain.outlook ?? gain.npv.heldOut ?? gain.npv.training;
  return {
    columns: [
      words(`Gain over the static plan, ${measuredOn(solution)}`, ({ name }) => name),
      figures(money.heading("NPV (95% interval)"), ({ gain }) => gain, money.gain),
    ],
    rows: foresight
      ? [
          ...options.map(({ option, gain }) => ({ name: OPTION_NAMES[option], gain })),
          ...(options.length > 1 ? [{ name: "all together", gain: all }] : []),
          { name: "with foresight, which no mine has", gain: foresight },
        ]
      : [],
    notes: [
      ...(options.length > 1 ? ["Each gain is over the plan with the options above it."] : []),
      "Foresight picks among the same schedules with the future known, so it is the ceiling for any rule on them.",
      ...(reductionCost > 0
        ? [`Keeping to a few branches costs about ${money.amount(reductionCost)}, as estimated in training.`]
        : []),
    ],
  };
}

export function instructionsTable(solution: AdaptiveSolution, money: MoneyFormat): Table<Instruction> {
  const { complex } = solution.training.case;
  return {
    columns: [
      words("Decide by the start of", ({ period }) => nameOfPeriods(complex, period)),
      words("After", ({ branch }) => (branch === "all" ? "" : branch)),
      words("Watch", ({ measure }) => measure),
      words("If it", (rule) => conditionOf(rule, "")),
      words("Then", ({ action }) => action),
      words("Otherwise", ({ otherwise }) => otherwise),
      figures("Chance", ({ probability }) => probability, share),
      figures("Then worth", ({ worth }) => bestMeasured(worth.buy)[0]?.mean, money.amount),
    ],
    rows: solution.instructions,
    notes: [
      "Take the rows from the top, and skip those that are for another branch.",
      `The chance is that of coming to a row and acting on it, ${measuredOn(solution)}. The worth is the NPV that acting then adds, against the other choice.`,
    ],
  };
}

export function branchesTable({
  training,
  heldOut,
}: Judged): Table<Extent & { name: string; probability: number }> {
  const { case: source, plan } = training;
  const { branches } = training.outlook ?? heldOut ?? training;
  const rows = branchesOf(source, plan).map((branch, index) => ({
    ...branches[index],
    ...extentOf(source, plan, branch),
  }));
  const nameOf = ({ mine, pushback }: Extent["pushbacks"][number]): string =>
    source.mines.length > 1 ? `${mine} ${pushback}` : String(pushback);
  return {
    columns: [
      words("Branch", ({ name }) => name),
      figures("Chance", ({ probability }) => probability, share),
      words("Mines until", ({ lastPeriod }) =>
        lastPeriod > 0 ? nameOfPeriods(source.complex, lastPeriod) : "never starts",
      ),
      rows.some(({ idlePeriods }) => idlePeriods.length > 0) &&
        words("Idle in", ({ idlePeriods }) => listOfPeriods(source.complex, idlePeriods)),
      figures("Final pit, Mt", ({ tonnes }) => withDecimals(sum(tonnes) / 1e6, 1)),
      rows.some(({ pushbacks }) => pushbacks.length > 0) &&
        words("Pushbacks", ({ pushbacks }) => pushbacks.map(nameOf).join(", ")),
    ],
    rows,
  };
}

export function rangeInWords({ above, upTo }: Pick<CutOffRuleRow, "above" | "upTo">): string {
  const ends = [
    ...(above === null ? [] : [conditionOf({ threshold: above, investIf: "above" }, "")]),
    ...(upTo === null ? [] : [conditionOf({ threshold: upTo, investIf: "below" }, "")]),
  ];
  return ends.join(" and ") || "is anything";
}

export function cutOffRulesTable(evaluation: Evaluation): Table<CutOffRuleRow> {
  const { complex } = evaluation.case;
  const written = (value: string | number): string =>
    typeof value === "string" ? value : `up to ${whole(value)}`;
  return {
    columns: [
      words("In", ({ period }) => nameOfPeriods(complex, period)),
      evaluation.branches.length > 1 && words("After", ({ branch }) => (branch === "all" ? "" : branch)),
      words("If the last price", rangeInWords),
      words("Change", ({ what }) => what),
      words("From", ({ from }) => written(from)),
      words("To", ({ to }) => written(to)),
    ],
    rows: evaluation.cutOffRules(),
  };
}
