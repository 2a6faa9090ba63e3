import type { Case } from "../../case/case";
import { classesOf } from "../../case/classes";
import { wasteDumpsOf } from "../../case/dilution";
import { samplesOfCampaign } from "../../case/drilling";
import { thinTailWarnings } from "../../case/risk";
import { missingUnderRock } from "../../deposit/extent";
import { formatMoney } from "../../support/wording";
import { referenceMargins } from "./block-worth";
import { geologyOf } from "./candidate-blocks";
import { CASH } from "./margins";
import { referenceOf } from "./reference";

/**
 * Tries a case's formulas on no feed and on each cluster, which refuses those that give no number, and returns a
 * warning for each processor that would gain by paying its surplus penalty, and for a closure that pays to be put off.
 */
export function reviewCase(source: Case): string[] {
  const { complex, spec } = source;
  for (const [mine, { name, model, orebody }] of source.mines.entries()) {
    source.slope(mine);
    source.ground(mine);
    classesOf(orebody, `mines[${mine}]`);
    orebody.warnings.push(...missingUnderRock(model.whole ?? model).map((warning) => `${name}: ${warning}`));
  }
  for (const campaign of complex.campaigns ?? [])
    samplesOfCampaign(spec, source.mines[campaign.mine].orebody, campaign);
  // Held-out realizations are read now, so that a fault in one does not surface after the search.
  for (const realization of source.heldOut) source.scenario(realization);
  const geology = geologyOf(source);
  const reference = referenceOf(geology);
  const margins = referenceMargins(geology, reference);
  const overfilling = margins.limits.flatMap(({ target, sign, cost }, limit) => {
    const { site, slot, isRate, isHard } = complex.targets[target];
    const { kind, name, slotNames } = complex.sites[site];
    if (kind !== "processor" || sign < 0 || !isRate || isHard) return [];
    const effect = margins.effect(0, site, reference.slots[site].subarray(0, complex.primaries.length));
    const margin = effect[CASH] / effect[1 + limit];
    const weight = Math.min(...complex.periods.map(({ discount, riskDiscount }) => riskDiscount / discount));
    if (!(effect[1 + limit] > 0 && cost * weight < margin)) return [];
    const price = (amount: number): string => `${spec.currency}${Number(amount.toPrecision(3))}`;
    return (
      `The surplusCost on ${slotNames[slot]} at "${name}" is too low to stop overfilling: one more unit of typical feed earns ` +
      `${price(margin)} and is fined ${price(cost * weight)}${weight < 1 ? " in the last period" : ""}. Raise it above ${price(margin / weight)}.`
    );
  });
  return [
    ...overfilling,
    ...deferredClosure(source),
    ...severalDumps(source),
    ...(spec.risk ? thinTailWarnings(source, spec.risk.tail) : []),
  ];
}

/** Warns if a year's fixed or idle cost is less than the interest on the closure cost, since it then pays never to close. */
function deferredClosure({ complex: { finance }, spec: { currency, discountRate } }: Case): string[] {
  const interest = ((finance?.closureCost ?? 0) * discountRate) / (1 + discountRate);
  if (finance && interest <= finance.fixedCost && interest > finance.idleCost)
    return [
      `Putting closure off for a year saves ${formatMoney(interest, currency)}, which is more than the idleCost, so a plan may ` +
        "stay suspended only to close later. Raise the idleCost to all that an idle year would cost.",
    ];
  return finance && interest > finance.fixedCost
    ? [
        `Putting closure off for a year saves ${formatMoney(interest, currency)}, which is more than the fixedCost, so a plan may ` +
          "mine a token amount in the last period to stay open. Raise the fixedCost to what an idle year would cost.",
      ]
    : [];
}

/** Only one waste dump takes the difference that dilution makes, so the tonnes at any other are out by as much. */
function severalDumps({ complex, spec }: Case): string[] {
  return complex.sites.flatMap(({ name, dilution }, mine) => {
    const [first, ...others] = dilution
      ? wasteDumpsOf(spec, complex, mine).map((site) => `"${complex.sites[site].name}"`)
      : [];
    return others.length > 0
      ? `${name}: waste that goes to ${others.join(" or ")} is weighed with dilution and ore loss, as ore is, and ${first} makes up the difference. List first the dump whose tonnes matter least.`
      : [];
  });
}
