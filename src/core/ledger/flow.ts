import { plus, SLACK } from "../../mine/overflow/hard-limits";
import { type Loads, Overflow, type Spill } from "../../mine/overflow/overflow";
import { InputError } from "../errors";
import {
  type Complex,
  deriveAttributes,
  receivedSlot,
  type Site,
  slotsFor,
  type Target,
  TONNES,
} from "../model/complex";
import { evaluateFormula } from "../model/formula";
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
  /** What full sites passed on. */
  spills: Spill[];
  /** By site with hard limits: the primary attributes of the last cluster that it admitted any of. */
  marginal: (Float64Array | undefined)[];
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

export function targetPenalty(
  target: Target,
  index: number,
  slots: Float64Array,
  settings: Settings,
): number {
  if (target.isRatio && slots[TONNES] <= 0) return 0;
  const value = slots[target.slot];
  const shortage = Math.max(0, settings.lower[index] - value);
  // Of a whole-life total, each period pays for what it adds beyond the limit.
  const surplus = Math.min(
    value - settings.upper[index],
    target.isWholeLife ? slots[target.source] : Number.POSITIVE_INFINITY,
  );
  return shortage * target.shortageCost + Math.max(0, surplus) * target.surplusCost;
}

/** Each site's slots before the first period. */
export const openingSlots = ({ sites }: Complex): Float64Array[] =>
  sites.map(({ openingStock, slotNames }) =>
    Float64Array.from(slotNames, (_, slot) => openingStock[slot] ?? 0),
  );

/**
 * Sends one period's material through the flowsheet (Eq. 8, 9, 13).
 *
 * `arrivals` holds, by site, the primary attributes that come from the mines, with a mine's own production as its
 * entry. `before` is each site's slots at the end of the period before. Hard limits hold if `loads` gives the
 * arrivals by cluster. With `atCapacity`, feed above a processor's soft limits is thrown away before it is treated.
 */
export function flowPeriod(
  complex: Complex,
  settings: Settings,
  arrivals: Float64Array[],
  before: Float64Array[],
  prices: number[],
  { atCapacity = false, loads }: { atCapacity?: boolean; loads?: Loads } = {},
): PeriodFlow {
  const { links, sites, steps, targets } = complex;
  const isPile = (site: number): boolean => sites[site].kind === "stockpile";
  const totals = arrivals.map((amounts, site) =>
    isPile(site) ? plus(amounts, before[site]) : amounts.slice(),
  );
  const overflow = loads && new Overflow(complex, settings, prices, before, totals, loads);
  const carried = links.map(() => 0);
  const [received, reclaimed] = [sites.map(() => 0), sites.map(() => 0)];
  const slots: Float64Array[] = [];

  const derive = (index: number): void => {
    const own = slotsFor(sites[index], totals[index], complex.periods[settings.period].length, prices);
    if (isPile(index)) own.set([received[index], reclaimed[index]], receivedSlot(complex));
    deriveAttributes(sites[index], own, settings.scale[index]);
    checkFinite(complex, sites[index], own);
    targets.forEach(({ site, slot, source, isWholeLife, isHard }, target) => {
      if (site !== index) return;
      if (isWholeLife) own[slot] = before[site][slot] + own[source];
      // Rounding must not show as a limit that was passed.
      const limit = settings.upper[target];
      if (isHard && own[slot] > limit && own[slot] <= limit * (1 + 2 * SLACK)) own[slot] = limit;
    });
    slots[index] = own;
  };

  const topUp = (index: number): void => {
    const [feed, measure] = [totals[index], sites[index].feedMeasure];
    links.forEach(({ from, to }, link) => {
      if (to !== index || !isPile(from)) return;
      const [pile, room] = [totals[from], settings.flow[link] - feed[measure]];
      if (room <= 0 || pile[measure] <= 0) return;
      const wanted = Math.min(1, room / pile[measure]);
      const share = overflow ? overflow.drawable(from, to, reclaimed[from], wanted) : wanted;
      carried[link] = share * pile[TONNES];
      reclaimed[from] += carried[link];
      for (let primary = 0; primary < pile.length; primary++) {
        feed[primary] += share * pile[primary];
        pile[primary] *= 1 - share;
      }
    });
  };

  const cutToCapacity = (index: number): void => {
    const fits = targets.map((target, t) => {
      const [value, limit] = [slots[index][target.slot], Math.max(0, settings.upper[t])];
      return target.site === index && target.isRate && !target.isHard && value > limit ? limit / value : 1;
    });
    totals[index] = totals[index].map((amount) => amount * Math.min(1, ...fits));
    derive(index);
  };

  const sendOn = (index: number): void =>
    links.forEach(({ from, to }, link) => {
      if (from !== index) return;
      const { name, output } = sites[index];
      const sent = Float64Array.from(
        output,
        (formula) => settings.flow[link] * evaluateFormula(formula, slots[index]),
      );
      if (!sent.every(Number.isFinite))
        throw new InputError(`An output formula of "${name}" gives no number. Guard it with if() or max().`, {
          field: "locations",
        });
      totals[to] = plus(totals[to], sent);
      overflow?.noteOutput(to, sent);
      carried[link] = sent[TONNES];
    });

  for (const { site, action } of steps)
    if (action === "admit") {
      overflow?.admit(site);
      received[site] = totals[site][TONNES] - before[site][TONNES];
    } else {
      topUp(site);
      derive(site);
      if (atCapacity && sites[site].kind === "processor") cutToCapacity(site);
      sendOn(site);
    }
  // A pile closes only after all its processors have drawn on it.
  for (const index of sites.keys()) if (isPile(index)) derive(index);

  const penalties = sites.map(() => 0);
  targets.forEach((target, index) => {
    penalties[target.site] += targetPenalty(target, index, slots[target.site], settings);
  });
  const cash = sites.reduce(
    (sum, site, index) => sum + slots[index][site.revenueSlot] - slots[index][site.costSlot],
    0,
  );
  return {
    slots,
    carried,
    cash,
    penalties,
    spills: overflow?.spills ?? [],
    marginal: overflow?.marginal ?? [],
  };
}
