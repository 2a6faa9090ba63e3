import { BISECTION_STEPS, type HardLimit, LIMIT_TOLERANCE } from "../../case/hard-limits";
import { slotsFor } from "../../case/slots";
import type { Settings } from "../../core/ledger/settings";
import { addTo } from "../../core/math/lists";
import { type Complex, deriveAttributes } from "../../core/model/complex";

export const plus = (held: Float64Array, added: Float64Array, share = 1): Float64Array =>
  addTo(held.slice(), added, share);

/** What a limit allows in one period: its upper bound, less what earlier periods have used of a whole-life one. */
export function allowance(
  { targets }: Complex,
  settings: Settings,
  before: Float64Array[],
  { target }: HardLimit,
): number {
  const { site, slot, isWholeLife } = targets[target];
  return settings.upper[target] - (isWholeLife ? before[site][slot] : 0);
}

/** Measures what a site holds against its hard limits, in one period. */
export class Gauge {
  constructor(
    private readonly complex: Complex,
    private readonly settings: Settings,
    private readonly prices: number[],
    private readonly site: number,
    readonly limits: (Pick<HardLimit, "target" | "slot" | "isLinear"> & { most: number })[],
  ) {}

  fits(held: Float64Array): boolean {
    return this.rooms(held).every((room, limit) => room >= -this.slack(limit));
  }

  isFull(held: Float64Array): boolean {
    return this.rooms(held).some((room, limit) => room <= this.slack(limit));
  }

  /** How much of a parcel can join what is held. */
  shareThatFits(held: Float64Array, parcel: Float64Array): number {
    if (this.fitsWhole(held, parcel)) return 1;
    if (this.limits.every(({ isLinear }) => isLinear)) {
      const [now, after] = [this.rooms(held), this.rooms(plus(held, parcel))];
      const shares = now.map((room, limit) =>
        after[limit] >= 0 ? 1 : room <= this.slack(limit) ? 0 : room / (room - after[limit]),
      );
      return Math.min(...shares);
    }
    let share = 0;
    for (let halving = 0, step = 0.5; halving < BISECTION_STEPS; halving++, step /= 2)
      if (this.rooms(plus(held, parcel, share + step)).every((room) => room >= 0)) share += step;
    return share;
  }

  /** An outlook asks this millions of times, so limits on primary attributes are read without adding the parcel. */
  private fitsWhole(held: Float64Array, parcel: Float64Array): boolean {
    const { limits } = this;
    for (let limit = 0; limit < limits.length; limit++) {
      const { slot, most } = limits[limit];
      if (slot >= held.length) return this.fits(plus(held, parcel));
      if (!(most - (held[slot] + parcel[slot]) >= -this.slack(limit))) return false;
    }
    return true;
  }

  private slack(limit: number): number {
    return LIMIT_TOLERANCE * Math.abs(this.settings.upper[this.limits[limit].target]);
  }

  private rooms(held: Float64Array): number[] {
    const { complex, limits, settings, site } = this;
    let slots = held;
    if (limits.some(({ slot }) => slot >= held.length)) {
      slots = slotsFor(complex.sites[site], held, complex.periods[settings.period].length, this.prices);
      deriveAttributes(complex.sites[site], slots, settings.scale[site]);
    }
    return limits.map(({ slot, most }) => most - slots[slot]);
  }
}
