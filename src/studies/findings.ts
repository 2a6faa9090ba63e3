/** Puts the results of a comparison into sentences. */

import type { Case } from "../case/case";
import type { Complex } from "../core/model/complex";
import { nameOfPeriods } from "../core/model/complex";
import { unitsOwned } from "../core/model/decisions";
import { formatMoney } from "../support/wording";
import type { Comparison, Step } from "./comparison";
import { gainOf, type PairedGain } from "./gains";

/** An amount below this share of the NPV is not worth a sentence. */
const NEGLIGIBLE = 1e-3;
/** A fleet that is short by less than this many units is short only by rounding. */
const LEAST_SHORTFALL = 1e-6;
/** Shortfalls beyond this many are only counted, to keep the sentence readable. */
const MOST_LISTED = 3;

/** What a step adds, in the case's terms. Undefined if the case has nothing for it to choose. */
function causeOf({ investments, modes }: Complex, step: string): string | undefined {
  const [big, others] = [true, false].map((wanted) =>
    investments
      .filter(({ branching }) => branching === wanted)
      .map(({ name }) => `"${name}"`)
      .join(", "),
  );
  if (step === "two-stage") return "Planning on the realizations rather than on their mean";
  if (step === "fleet") return others ? `Choosing and paying for ${others}` : undefined;
  if (step === "modes") return modes.length > 0 ? "Choosing operating modes" : undefined;
  if (!big) return undefined;
  return step === "dynamic" ? "Branching" : `One decision on ${big} for all realizations`;
}

/** Whether the base case has units that it does not pay for. */
export const hasUnpaidUnits = (complex: Complex): boolean =>
  complex.investments.some((investment) =>
    complex.periods.some(
      (_, period) => investment.baseUnits > unitsOwned(complex, investment, period, false) + LEAST_SHORTFALL,
    ),
  );

function verdictOf(
  { name, forks }: Step,
  { training, heldOut }: PairedGain,
  money: (amount: number) => string,
): string {
  if (training.mean === 0 && !heldOut?.mean) return "leaves the NPV as it is.";
  if (name === "dynamic" && forks.length === 0) return "shows no gain: the plan does not fork.";
  const trained = `${money(training.mean)} in training${name === "dynamic" ? ", where votes have seen the future" : ""}`;
  if (!heldOut || heldOut.low === null || heldOut.high === null)
    return `changes the NPV by ${trained}. Too few realizations are held out to confirm it.`;
  const figures = `${money(heldOut.mean)} held out (95% interval ${money(heldOut.low)} to ${money(heldOut.high)}), and ${trained}`;
  if (heldOut.high < 0) return `loses: the NPV changes by ${figures}.`;
  const canBeFollowed = name !== "dynamic" || forks.some(({ rule }) => rule.betterThanChance);
  if (heldOut.low > 0 && canBeFollowed) return `gains in NPV: ${figures}.`;
  return `shows no gain${canBeFollowed ? "" : ", since no rule is better than chance"}: the NPV changes by ${figures}.`;
}

/**
 * One finding for each step of the ladder that the case gives something to choose. A gain is NPV. It is claimed only
 * from realizations that the plans never saw, only if its confidence interval lies above zero, and for a fork only if
 * a rule can be followed. Overfilling and penalties are told apart from it.
 */
export function findingsOf({ complex, spec }: Case, steps: Step[]): string[] {
  const money = (amount: number): string => formatMoney(amount, spec.currency);
  return steps.slice(1).flatMap((step, index) => {
    const cause = causeOf(complex, step.name);
    if (!cause) return [];
    const npv = gainOf(steps[index], step, "npv");
    const [gained, atCapacity, avoided] = (["npv", "npvAtCapacity", "penaltiesAvoided"] as const).map(
      (value) => {
        const { training, heldOut } = gainOf(steps[index], step, value);
        return (heldOut ?? training).mean;
      },
    );
    const matters = (amount: number): boolean => Math.abs(amount) > NEGLIGIBLE * Math.abs(step.npv.mean);
    return [
      `${cause} ${verdictOf(step, npv, money)}`,
      matters(atCapacity - gained) &&
        `If feed above a limit earns nothing, the change is ${money(atCapacity)}.`,
      matters(avoided) &&
        `Penalties, which are not money, ${avoided > 0 ? "fall" : "rise"} by ${money(Math.abs(avoided))}.`,
    ]
      .filter(Boolean)
      .join(" ");
  });
}

/**
 * What paying for the base units does to the two-stage plan. Its schedule is kept, so where lead times or limits on
 * purchases keep units from being there in time, it passes its limits and is penalised.
 */
export function chargedFinding({
  twoStage,
  twoStageCharged,
}: Pick<Comparison, "twoStage" | "twoStageCharged">): string {
  const { complex, spec } = twoStage.training.case;
  const money = (amount: number): string => formatMoney(amount, spec.currency);
  const [cost, penalties] = (["npv", "penaltiesAvoided"] as const).map(
    (value) => -gainOf(twoStage, twoStageCharged, value).training.mean,
  );
  const paying = `Paying for its base units lowers the two-stage plan's mean NPV by ${money(cost)}.`;
  const free = twoStage.training.investments();
  const production = twoStage.training.production();
  const short = twoStageCharged.training.investments().flatMap(({ investment, period, atWork }, index) => {
    const isWorked = production[period - 1].mined > 0;
    return isWorked && atWork < free[index].atWork - LEAST_SHORTFALL
      ? `${Number(atWork.toFixed(2))} of the ${free[index].atWork} units of "${investment}" in ${nameOfPeriods(complex, period)}`
      : [];
  });
  if (short.length === 0) return paying;
  const more = short.length > MOST_LISTED ? `, and too few ${short.length - MOST_LISTED} more times` : "";
  return (
    `${paying} It can then have only ${short.slice(0, MOST_LISTED).join(", ")}${more}, since a purchase takes time and has limits. ` +
    `The schedule is unchanged${penalties > 0 ? `, so its penalties rise by ${money(penalties)} and no mine could follow it` : ""}. ` +
    "The fleet step is planned for the units that can be had."
  );
}
