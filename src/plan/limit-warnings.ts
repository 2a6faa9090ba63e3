/** Warnings about limits and stocks that none of a plan's three values shows. */

import { TONNES } from "../core/model/complex";
import { percent } from "../support/wording";
import { listOfPeriods } from "./branch-rows";
import type { Evaluation } from "./evaluation";

/** A share of a limit, or of the ore, that is worth a warning. */
const NOTABLE = 0.03;
/** A hard limit that is passed by less than this share is passed only by rounding. */
const ROUNDING = 1e-9;

export function limitWarnings(evaluation: Evaluation): string[] {
  const { sites, targets } = evaluation.case.complex;
  const passed = targets.flatMap(({ site, slot, isHard, isWholeLife }) => {
    if (!isHard && !isWholeLife) return [];
    const [name, attribute] = [sites[site].name, sites[site].slotNames[slot]];
    const rows = evaluation.riskProfile(name, attribute);
    const excess = Math.max(
      ...rows.map(({ p90, max }) => (max === null || p90 <= max ? 0 : (p90 - max) / p90)),
    );
    if (excess <= (isHard ? ROUNDING : NOTABLE)) return [];
    const cure = isHard ? "The limit falls below what is there already." : "Raise its surplusCost.";
    return `At P90, ${percent(excess)} of the ${attribute} at "${name}" is above its limit. ${cure}`;
  });
  const { ore, stockLeft } = evaluation.economics();
  const unpriced = stockLeft.flatMap(({ location, tonnes }) => {
    const [{ closingValue, openingStock }] = sites.filter(({ name }) => name === location);
    const left = tonnes - openingStock[TONNES];
    const share = left / (left + ore.tonnes);
    return !closingValue && share > NOTABLE
      ? `${percent(share)} of the rock that is kept for processing is left on "${location}" at the end, at no cost or value. It counts as waste. Give it a closingValue.`
      : [];
  });
  const overdrawn = evaluation
    .production()
    .filter(({ waste, mined }) => waste < -NOTABLE * mined)
    .map(({ period }) => period);
  const diluting = `In ${listOfPeriods(evaluation.case.complex, overdrawn)}, dilution takes more waste than is mined, so the waste is negative. Digging that rock is not charged.`;
  return [...passed, ...unpriced, ...(overdrawn.length > 0 ? [diluting] : [])];
}
