import {
  type Complex,
  deriveAttributes,
  receivedSlot,
  type Site,
  slotsFor,
  type Target,
  TONNES,
} from "../complex/complex";
import { evaluateFormula } from "../complex/formula";
import { InputError } from "../errors";
import type { Settings } from "./settings";

/** One period of the complex in one scenario. Money is not yet discounted. */
export interface PeriodFlow {
  /** Every attribute of every site. A stockpile's primary attributes are its closing stock. */
  slots: Float64Array[];
  /** Tonnes along each link. */
  carried: number[];
  /** Revenue less cost, over all sites. */
  cash: number;
  /** The cost of missing its targets, by site. */
  penalties: number[];
}

/** A formula must give a number for any feed, or every figure built on it would be meaningless. */
function checkFinite(complex: Complex, site: Site, slots: Float64Array): void {
  const broken = site.attributes.find(({ slot }) => !Number.isFinite(slots[slot]));
  if (!broken) return;
  const totals = complex.primaries
    .map((name, slot) => `${name} = ${Number(slots[slot].toPrecision(6))}`)
    .join(", ");
  throw new InputError(
    `The formula gives ${slots[broken.slot]} when ${totals}. Guard it with if() or max().`,
    broken,
  );
}

function targetPenalty(target: Target, index: number, slots: Float64Array, settings: Settings): number {
  if (target.isRatio && slots[TONNES] <= 0) return 0;
  const value = slots[target.slot];
  const shortage = Math.max(0, settings.lower[index] - value);
  return shortage * target.shortageCost + Math.max(0, value - settings.upper[index]) * target.surplusCost;
}

/**
 * Sends one period's material through the flowsheet (Eq. 8, 9, 13).
 *
 * `arrivals` holds, by site, the primary attributes that come from the mines, with a stockpile's opening stock
 * added and a mine's own production as its entry. `opening` is the tonnes that each stockpile began with.
 * With `atCapacity`, feed above a processor's limits is thrown away before it is treated.
 */
export function flowPeriod(
  complex: Complex,
  settings: Settings,
  arrivals: Float64Array[],
  opening: number[],
  prices: number[],
  atCapacity = false,
): PeriodFlow {
  const { links, sites, targets } = complex;
  const totals = arrivals.map((amounts) => amounts.slice());
  const carried = links.map(() => 0);
  const slots: Float64Array[] = [];
  const derive = (index: number): void => {
    slots[index] = slotsFor(sites[index], totals[index], complex.periods[settings.period].length, prices);
    if (sites[index].kind === "stockpile") {
      const reclaimed = links.reduce((sum, { from }, link) => sum + (from === index ? carried[link] : 0), 0);
      slots[index].set([received[index], reclaimed], receivedSlot(complex));
    }
    deriveAttributes(sites[index], slots[index], settings.scale[index]);
    checkFinite(complex, sites[index], slots[index]);
  };
  const received = totals.map((amounts, index) => amounts[TONNES] - opening[index]);

  sites.forEach((site, index) => {
    if (site.kind === "stockpile") return;
    const feed = totals[index];
    links.forEach(({ from, to }, link) => {
      if (to !== index || sites[from].kind !== "stockpile") return;
      const [pile, room] = [totals[from], settings.flow[link] - feed[site.feedMeasure]];
      if (room <= 0 || pile[site.feedMeasure] <= 0) return;
      const share = Math.min(1, room / pile[site.feedMeasure]);
      carried[link] = share * pile[TONNES];
      for (let primary = 0; primary < pile.length; primary++) {
        feed[primary] += share * pile[primary];
        pile[primary] *= 1 - share;
      }
    });
    derive(index);
    if (atCapacity && site.kind === "processor") {
      const fits = targets.map((target, t) => {
        const value = slots[index][target.slot];
        return target.site === index && target.isRate && value > Math.max(0, settings.upper[t])
          ? Math.max(0, settings.upper[t]) / value
          : 1;
      });
      totals[index] = feed.map((amount) => amount * Math.min(1, ...fits));
      derive(index);
    }
    links.forEach(({ from, to }, link) => {
      if (from !== index) return;
      const sent = site.output.map((formula) => settings.flow[link] * evaluateFormula(formula, slots[index]));
      if (!sent.every(Number.isFinite))
        throw new InputError(
          `An output formula of "${site.name}" gives no number. Guard it with if() or max().`,
          { field: "locations" },
        );
      for (let primary = 0; primary < sent.length; primary++) totals[to][primary] += sent[primary];
      carried[link] = sent[TONNES];
      received[to] += sent[TONNES];
    });
  });
  // A pile closes only after all its processors have drawn on it.
  for (const index of sites.keys()) if (sites[index].kind === "stockpile") derive(index);

  const penalties = sites.map(() => 0);
  targets.forEach((target, index) => {
    penalties[target.site] += targetPenalty(target, index, slots[target.site], settings);
  });
  const cash = sites.reduce(
    (sum, site, index) => sum + slots[index][site.revenueSlot] - slots[index][site.costSlot],
    0,
  );
  return { slots, carried, cash, penalties };
}
