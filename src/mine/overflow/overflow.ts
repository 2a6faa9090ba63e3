/** Hard limits in one period: what each full site admits, and where the rest goes. */

import type { Admission, HardLimit } from "../../case/hard-limits";
import { outletFor } from "../../case/overflow";
import type { Settings } from "../../core/ledger/settings";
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

/** Holds the sites of one period to their hard limits, by changing `totals`. */
export class Overflow {
  readonly spills: Spill[] = [];
  /** By site: the primary attributes of the last cluster that it admitted any of. */
  readonly marginal: (Float64Array | undefined)[] = [];
  /** By site and cluster. */
  private readonly parcels: Map<number, Float64Array>[];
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
    this.parcels = complex.sites.map(() => new Map());
    loads.rock.forEach((rock, cluster) => {
      if (rock.some((amount) => amount !== 0)) this.parcels[loads.destination[cluster]].set(cluster, rock);
    });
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
    let held: Float64Array = totals[site].map((_, primary) =>
      kind === "stockpile" ? this.before[site][primary] : 0,
    );
    const allFits = gauge.fits(totals[site]);
    let isOpen = !gauge.isFull(held);
    for (const cluster of new Set([
      OUTPUT,
      ...this.loads.admission.order[site],
      ...this.parcels[site].keys(),
    ])) {
      const parcel = this.parcels[site].get(cluster);
      if (!parcel) continue;
      const share = allFits ? 1 : isOpen ? gauge.shareThatFits(held, parcel) : 0;
      held = plus(held, parcel, share);
      if (share > 0 && cluster !== OUTPUT) this.marginal[site] = parcel;
      if (share === 1) continue;
      isOpen = false;
      const to = outletFor(complex, site, this.loads.admission.materials[cluster]);
      const amounts = parcel.map((amount) => amount * (1 - share));
      this.note(to, cluster, amounts);
      totals[to] = plus(totals[to], amounts);
      this.spills.push({ from: site, to, amounts, ...(cluster !== OUTPUT && { cluster }) });
    }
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
    const earlier = this.parcels[site].get(cluster);
    this.parcels[site].set(cluster, earlier ? plus(earlier, amounts) : amounts);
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
        return { ...limit, most: allowance(complex, settings, before, limit) + extra };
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
