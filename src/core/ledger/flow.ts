import { InputError } from "../errors";
import type { Attribute } from "../model/complex";
import {
  type Complex,
  deriveAttributes,
  receivedSlot,
  reclaimedSlot,
  type Target,
  TONNES,
  yearsSlot,
} from "../model/complex";
import { evaluateFormula } from "../model/formula";
import type { Settings } from "./settings";

/** What a site pays for missing one target: the deviations of Eq. 10 and 11, at their unit costs. */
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

/** By site, primary attributes that are all zero. */
export const nothingAt = ({ primaries, sites }: Complex): Float64Array[] =>
  sites.map(() => new Float64Array(primaries.length));

/** What a period's flow is worked out from. */
export interface FlowInput {
  settings: Settings;
  /** By site: the primary attributes that come from the mines. A mine's entry is all that it digs (Eq. 12). */
  arrivals: Float64Array[];
  /** By site: its slots at the end of the period before. */
  before: Float64Array[];
  prices: number[];
}

/**
 * One period of the complex in one scenario (Eq. 8, 9, 13). Money is not yet discounted.
 * It can be run again and again without allocating, because the search runs it millions of times.
 */
export class PeriodFlow {
  /** Every attribute of every site. A stockpile's primary attributes are its closing stock. */
  readonly slots: Float64Array[];
  /** Tonnes along each link. */
  readonly carried: number[];
  /** The cost of missing its targets, by site. */
  readonly penalties: number[];
  /** Revenue less cost, over all sites. */
  cash = 0;
  /** By site: the primary attributes that it holds so far. */
  protected readonly totals: Float64Array[];

  constructor(protected readonly complex: Complex) {
    this.slots = complex.sites.map(({ slotNames }) => new Float64Array(slotNames.length));
    this.carried = complex.links.map(() => 0);
    this.penalties = complex.sites.map(() => 0);
    this.totals = nothingAt(complex);
  }

  run(input: FlowInput): this {
    const { complex, slots, totals } = this;
    const { sites, steps, targets } = complex;
    for (let site = 0; site < sites.length; site++) {
      const isPile = sites[site].kind === "stockpile";
      for (let primary = 0; primary < totals[site].length; primary++)
        totals[site][primary] = input.arrivals[site][primary] + (isPile ? input.before[site][primary] : 0);
      if (isPile) slots[site][reclaimedSlot(complex)] = 0;
    }
    for (const { site, action } of steps)
      if (action === "admit") this.admit(site, input);
      else {
        this.topUp(site, input);
        this.derive(site, input);
        this.sendOn(site, input);
      }
    this.cash = 0;
    for (let site = 0; site < sites.length; site++) {
      // A stockpile closes only after all its processors have drawn on it.
      if (sites[site].kind === "stockpile") this.derive(site, input);
      this.cash = this.cash + slots[site][sites[site].revenueSlot] - slots[site][sites[site].costSlot];
      this.penalties[site] = 0;
    }
    for (let index = 0; index < targets.length; index++) {
      const { site } = targets[index];
      this.penalties[site] += targetPenalty(targets[index], index, slots[site], input.settings);
    }
    return this;
  }

  /** In the paper's model a site takes all that it is sent, and pays a penalty if that is too much. */
  protected admit(site: number, { before }: FlowInput): void {
    if (this.complex.sites[site].kind === "stockpile")
      this.slots[site][receivedSlot(this.complex)] = this.totals[site][TONNES] - before[site][TONNES];
  }

  /** The share of a stockpile that a processor takes along a link, if it wants `wanted`. */
  protected drawn(_link: number, wanted: number): number {
    return wanted;
  }

  /** Adds a processor's output to the site that it is sent to. */
  protected receive(site: number, amounts: Float64Array): void {
    for (let primary = 0; primary < amounts.length; primary++) this.totals[site][primary] += amounts[primary];
  }

  /** Works out a site's slots from its totals (Eq. 13). */
  protected derive(index: number, { settings, before, prices }: FlowInput): void {
    const { complex } = this;
    const slots = this.slots[index];
    const years = yearsSlot(complex);
    for (let primary = 0; primary < years; primary++) slots[primary] = this.totals[index][primary];
    slots[years] = complex.periods[settings.period].length;
    for (let price = 0; price < prices.length; price++) slots[years + 1 + price] = prices[price];
    deriveAttributes(complex.sites[index], slots, settings.scale[index]);
    for (const attribute of complex.sites[index].attributes)
      if (!Number.isFinite(slots[attribute.slot])) refuse(complex, attribute, slots);
    for (const target of complex.targets)
      if (target.isWholeLife && target.site === index)
        slots[target.slot] = before[index][target.slot] + slots[target.source];
  }

  /** Fills a processor from its stockpiles, up to the plan's levels (Eq. 8, 9). A stockpile is evenly mixed. */
  private topUp(site: number, { settings }: FlowInput): void {
    const { links, sites } = this.complex;
    const feed = this.totals[site];
    const measure = sites[site].feedMeasure;
    for (let link = 0; link < links.length; link++) {
      const { from, to } = links[link];
      if (to !== site || sites[from].kind !== "stockpile") continue;
      const pile = this.totals[from];
      const room = settings.flow[link] - feed[measure];
      const share = room > 0 && pile[measure] > 0 ? this.drawn(link, Math.min(1, room / pile[measure])) : 0;
      this.carried[link] = share * pile[TONNES];
      this.slots[from][reclaimedSlot(this.complex)] += this.carried[link];
      for (let primary = 0; primary < pile.length; primary++) {
        feed[primary] += share * pile[primary];
        pile[primary] *= 1 - share;
      }
    }
  }

  /** Divides a processor's output among its streams (Eq. 9). */
  private sendOn(site: number, { settings }: FlowInput): void {
    const { links, sites } = this.complex;
    for (let link = 0; link < links.length; link++) {
      if (links[link].from !== site) continue;
      const { name, output } = sites[site];
      const sent = new Float64Array(output.length).map(
        (_, primary) => settings.flow[link] * evaluateFormula(output[primary], this.slots[site]),
      );
      if (!sent.every(Number.isFinite))
        throw new InputError(`An output formula of "${name}" gives no number. Guard it with if() or max().`, {
          field: "locations",
        });
      this.receive(links[link].to, sent);
      this.carried[link] = sent[TONNES];
    }
  }
}

/** A formula must give a number for any feed, or every figure built on it would be meaningless. */
function refuse({ primaries }: Complex, { slot, field }: Attribute, slots: Float64Array): never {
  const totals = primaries.map((name, at) => `${name} = ${Number(slots[at].toPrecision(6))}`).join(", ");
  throw new InputError(`The formula gives ${slots[slot]} when ${totals}. Guard it with if() or max().`, {
    field,
  });
}
