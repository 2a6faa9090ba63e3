/** Hard limits in one period: what each full site admits, and where the rest goes. */

import type { Admission, HardLimit } from "../../case/hard-limits";
import { outletFor } from "../../case/overflow";
import type { Settings } from "../../core/ledger/settings";
import { addTo } from "../../core/math/lists";
import { type Complex, TONNES } from "../../core/model/complex";
import { allowance, Gauge, plus } from "./hard-limits";

/** What the mines send in one period, by cluster. */
export interface Loads {
  admission: Admission;
  rock: Float64Array[];
  mine: number[];
  destination: ArrayLike<number>;
}

/** Part of a cluster, or processors' output, that passed from a full site to the next. */
export interface Spill {
  from: number;
  to: number;
  /** Undefined for output. */
  cluster?: number;
  amounts: Float64Array;
}

/** The key of processors' output among a site's parcels. It is admitted before any cluster. */
const OUTPUT = -1;

function holdsAny(amounts: Float64Array): boolean {
  for (let primary = 0; primary < amounts.length; primary++) if (amounts[primary] !== 0) return true;
  return false;
}

/** Holds the sites of one period to their hard limits, by changing `totals`. */
export class Overflow {
  readonly spills: Spill[] = [];
  /** By site and cluster, after the output: what waits to be admitted. Amounts are never changed in place. */
  private readonly parcels: (Float64Array | undefined)[][];
  private readonly admitted = new Set<number>();
  private readonly full = new Set<number>();

  constructor(
    private readonly complex: Complex,
    private readonly settings: Settings,
    private readonly prices: number[],
    /** By site: its slots at the end of the period before. */
    private readonly before: Float64Array[],
    /** By site: all that has been sent to it, with a stockpile's opening stock. */
    private readonly totals: Float64Array[],
    private readonly loads: Loads,
  ) {
    const { rock, destination } = loads;
    this.parcels = complex.sites.map(() => new Array(rock.length - OUTPUT));
    for (let cluster = 0; cluster < rock.length; cluster++)
      if (holdsAny(rock[cluster])) this.parcels[destination[cluster]][cluster - OUTPUT] = rock[cluster];
  }

  /** Notes a stream that has been added to a site's totals. */
  noteOutput(site: number, amounts: Float64Array): void {
    this.note(site, OUTPUT, amounts);
  }

  /** Lets parcels into a site, best first, until one does not fit. That one is split, and the rest goes on. */
  admit(site: number): void {
    const { complex, totals } = this;
    const { kind, overflowTo } = complex.sites[site];
    this.admitted.add(site);
    if (overflowTo.length === 0) return;
    const gauge = this.gaugeOf(site);
    const held = new Float64Array(totals[site].length);
    for (let primary = 0; kind === "stockpile" && primary < held.length; primary++)
      held[primary] = this.before[site][primary];
    const allFits = gauge.fits(totals[site]);
    let isOpen = !gauge.isFull(held);
    const waiting = this.parcels[site];
    const take = (cluster: number): void => {
      const parcel = waiting[cluster - OUTPUT];
      if (!parcel) return;
      waiting[cluster - OUTPUT] = undefined;
      const share = allFits ? 1 : isOpen ? gauge.shareThatFits(held, parcel) : 0;
      addTo(held, parcel, share);
      if (share === 1) return;
      isOpen = false;
      const to = outletFor(complex, site, this.loads.admission.materials[cluster]);
      const amounts = share === 0 ? parcel : addTo(new Float64Array(parcel.length), parcel, 1 - share);
      this.note(to, cluster, amounts);
      addTo(totals[to], amounts);
      this.spills.push(
        cluster === OUTPUT ? { from: site, to, amounts } : { from: site, to, amounts, cluster },
      );
    };
    take(OUTPUT);
    for (const cluster of this.loads.admission.order[site]) take(cluster);
    // A plan that fails its audit may send clusters that the site does not accept.
    for (let cluster = 0; cluster < this.loads.rock.length; cluster++) take(cluster);
    if (!allFits) totals[site] = held;
    if (!allFits || gauge.isFull(totals[site])) this.full.add(site);
  }

  /** The most of a pile that hard limits let a processor draw, once `reclaimed` tonnes have left it. */
  drawable(pile: number, processor: number, reclaimed: number, wanted: number): number {
    const { complex, totals } = this;
    if (this.full.has(processor)) return 0;
    const allowed = Math.max(0, this.reclaimable(pile) - reclaimed);
    const share = Math.min(wanted, allowed < totals[pile][TONNES] ? allowed / totals[pile][TONNES] : 1);
    if (complex.sites[processor].hardLimits.length === 0) return share;
    const drawn = totals[pile].map((amount) => share * amount);
    return share * this.gaugeOf(processor).shareThatFits(totals[processor], drawn);
  }

  private note(site: number, cluster: number, amounts: Float64Array): void {
    const earlier = this.parcels[site][cluster - OUTPUT];
    this.parcels[site][cluster - OUTPUT] = earlier ? plus(earlier, amounts) : amounts;
  }

  private allowances(site: number, on: HardLimit["on"]): number[] {
    return this.complex.sites[site].hardLimits
      .filter((limit) => limit.on === on)
      .map((limit) => allowance(this.complex, this.settings, this.before, limit));
  }

  private reclaimable(pile: number): number {
    return Math.min(...this.allowances(pile, "reclaimed"));
  }

  private gaugeOf(site: number): Gauge {
    const { before, complex, settings } = this;
    const limits = complex.sites[site].hardLimits
      .filter(({ on }) => on !== "reclaimed")
      .map((limit) => {
        const drawn = limit.draws.reduce((sum, link) => sum + this.sureDraw(link, limit.slot), 0);
        const extra =
          limit.on === "received"
            ? before[site][TONNES]
            : Math.max(0, Math.min(drawn, this.reclaimable(site)));
        const { target, slot, isLinear } = limit;
        return { target, slot, isLinear, most: allowance(complex, settings, before, limit) + extra };
      });
    return new Gauge(complex, settings, this.prices, site, limits);
  }

  /**
   * The least that a processor will draw along a link, if the pile has it. Piles that are listed earlier top
   * it up first.
   */
  private sureDraw(link: number, slot: number): number {
    const { complex, settings, totals } = this;
    const processor = complex.links[link].to;
    if (this.full.has(processor)) return 0;
    let feed = totals[processor][slot];
    complex.links.slice(0, link).forEach(({ from, to }, earlier) => {
      if (to !== processor || complex.sites[from].kind !== "stockpile") return;
      const stock = this.admitted.has(from) ? totals[from][slot] : Number.POSITIVE_INFINITY;
      feed = Math.max(feed, Math.min(settings.flow[earlier], feed + stock));
    });
    return Math.max(0, Math.min(settings.flow[link], ...this.allowances(processor, "feed")) - feed);
  }
}
