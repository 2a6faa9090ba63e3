import { slotsFor } from "../../case/slots";
import { type Settings, settingsOf } from "../../core/ledger/settings";
import { addTo, sum } from "../../core/math/lists";
import { type Complex, deriveAttributes, receivedSlot, TONNES } from "../../core/model/complex";
import type { Decisions } from "../../core/model/decisions";
import { evaluateFormula } from "../../core/model/formula";
import { type Geology, meanPrices } from "../../core/model/problem";
import type { OperatingPoint } from "./operating-point";

/** One side of a target, written so that an excess above zero is penalised. A whole-life one adds up over the periods. */
export interface Limit {
  target: number;
  /** 1 for a maximum, -1 for a minimum. */
  sign: number;
  /** For a hard limit, more than any excess could earn. */
  cost: number;
}

/** What something adds in one period: to undiscounted cash (entry 0), and then to each limit's excess. */
export type Effect = Float64Array;
export const CASH = 0;

/** The step of a finite difference, as a share of the amount. */
const STEP = 1e-3;

/** Passing a hard limit costs this many times the revenue and cost of the typical feed that would do it. */
const HARD_LIMIT_FACTOR = 5;

/** The complex linearised around an operating point: what one more unit of anything does, wherever it goes. */
export class Margins {
  readonly limits: Limit[];
  /** By period: the effect with no rock, no mode and no purchase. */
  readonly idle: Effect[];
  /** By period and mode. */
  readonly modes: Effect[][];
  /** By period, site and input. The inputs are the primary attributes, then a stockpile's tonnes in and out. */
  readonly gradients: Effect[][][];
  private readonly complex: Complex;

  /** Of the decisions, only the streams' shares and `baseCase` matter. */
  constructor(geology: Geology, decisions: Decisions, point: OperatingPoint) {
    const { complex } = geology;
    this.complex = complex;
    this.limits = complex.targets
      .flatMap(({ shortageCost, surplusCost, isHard }, target) => [
        { target, sign: 1, cost: isHard ? Number.POSITIVE_INFINITY : surplusCost },
        { target, sign: -1, cost: shortageCost },
      ])
      .filter(({ cost }) => cost > 0);
    const unbought = { ...decisions, units: decisions.units.map(() => 0) };
    const prices = meanPrices(geology);
    const periods = point.map((slots, period) =>
      this.linearise(slots, prices[period], (active) => settingsOf(complex, unbought, period, active)),
    );
    this.idle = periods.map(({ idle }) => idle);
    this.modes = periods.map(({ modes }) => modes);
    this.gradients = periods.map(({ gradients }) => gradients);
    for (const [index, limit] of this.limits.entries())
      if (!Number.isFinite(limit.cost)) limit.cost = this.costOfHardLimit(index, point);
  }

  /** The effect of some primary attributes at a site, with all that follows downstream. For a stockpile, of holding them. */
  effect(period: number, site: number, amounts: ArrayLike<number>): Effect {
    const total = this.nothing();
    for (let input = 0; input < amounts.length; input++)
      addTo(total, this.gradients[period][site][input], amounts[input]);
    return total;
  }

  /** The effect of putting a tonne on a stockpile, and of taking one off. */
  handling(period: number, pile: number): Effect[] {
    return this.gradients[period][pile].slice(this.complex.primaries.length);
  }

  /** The site that treats what is sent to a site: itself, or a stockpile's first processor. */
  treatedAt(site: number): number {
    const { links, sites } = this.complex;
    return sites[site].kind === "stockpile" ? links.filter(({ from }) => from === site)[0].to : site;
  }

  /** What one more unit of a target's limit adds to each excess. */
  ofCapacity(period: number, target: number): Effect {
    const length = this.complex.targets[target].isRate ? this.complex.periods[period].length : 1;
    return Float64Array.of(
      0,
      ...this.limits.map((limit) => (limit.target === target ? -limit.sign * length : 0)),
    );
  }

  private nothing(): Effect {
    return new Float64Array(1 + this.limits.length);
  }

  /**
   * The penalty that stands in for a hard limit. It is finite, so that a linear program still has a solution when
   * periods that it may not change, or the order of extraction, break the limit.
   */
  private costOfHardLimit(limit: number, point: OperatingPoint): number {
    const { periods, primaries, targets } = this.complex;
    const { site } = targets[this.limits[limit].target];
    const treated = this.treatedAt(site);
    const costs = periods.map(({ discount, riskDiscount }, period) => {
      const slots = [treated, 0].map((at) => point[period][at]).find((totals) => totals[TONNES] > 0);
      const feed = [...(slots ?? point[period][0]).subarray(0, primaries.length)];
      const money = sum(
        feed.map((amount, input) => Math.abs(amount * this.gradients[period][treated][input][CASH])),
      );
      const handled = sum(this.handling(period, site).map((effect) => effect[1 + limit] * feed[TONNES]));
      const use = Math.abs(this.effect(period, site, feed)[1 + limit] + handled);
      return use > 0 ? (money / use) * Math.max(1, discount / riskDiscount) : 0;
    });
    return HARD_LIMIT_FACTOR * Math.max(...costs) || 1;
  }

  private linearise(
    point: Float64Array[],
    prices: number[],
    settingsWith: (active: number[]) => Settings,
  ): { idle: Effect; modes: Effect[]; gradients: Effect[][] } {
    const { links, modes, primaries, sites } = this.complex;
    const plain = settingsWith([]);
    const withMode = modes.map((_, mode) => settingsWith(modes.map((_, other) => Number(other === mode))));
    const result = {
      idle: this.nothing(),
      modes: modes.map(() => this.nothing()),
      gradients: [] as Effect[][],
    };
    // Backwards, so that a processor finds the worth of its output already known.
    for (let site = sites.length - 1; site >= 0; site--) {
      const inputs = [...point[site].subarray(0, primaries.length)];
      if (sites[site].kind === "stockpile")
        inputs.push(...point[site].subarray(receivedSlot(this.complex), receivedSlot(this.complex) + 2));
      const run = (settings: Settings, at = inputs): { atSite: Effect; output: number[] } =>
        this.runSite(site, at, settings, prices, inputs[TONNES]);
      const base = run(plain);
      addTo(result.idle, base.atSite);
      for (const [mode, settings] of withMode.entries())
        addTo(addTo(result.modes[mode], run(settings).atSite), base.atSite, -1);
      result.gradients[site] = inputs.map((amount, input) => {
        const step = STEP * (Math.abs(amount) || 1);
        const moved = run(plain, inputs.with(input, amount + step));
        const gradient = moved.atSite.map((value, entry) => (value - base.atSite[entry]) / step || 0);
        addTo(result.idle, gradient, -amount);
        links.forEach(({ from, to }, link) => {
          if (from !== site || sites[site].kind === "stockpile") return;
          for (const [primary, onward] of result.gradients[this.treatedAt(to)].entries())
            addTo(
              gradient,
              onward,
              (plain.flow[link] * (moved.output[primary] - base.output[primary])) / step || 0,
            );
        });
        return gradient;
      });
    }
    return result;
  }

  /**
   * A site's effect, without what follows downstream, and its output. A limit on a grade is weighted by tonnes, which
   * makes it linear: metal less the limit times tonnes.
   */
  private runSite(
    index: number,
    inputs: number[],
    settings: Settings,
    prices: number[],
    usualTonnes: number,
  ): { atSite: Effect; output: number[] } {
    const { periods, primaries, sites, targets } = this.complex;
    const site = sites[index];
    // A mine digs the rock as it lies. What its dilution means for the waste dump is too small to guide a search.
    const amounts = primaries.map((_, primary) => inputs[primary] / (site.dilution?.factors[primary] ?? 1));
    const slots = slotsFor(site, amounts, periods[settings.period].length, prices);
    slots.set(inputs.slice(primaries.length), receivedSlot(this.complex));
    deriveAttributes(site, slots, settings.scale[index]);
    const excesses = this.limits.map(({ target, sign }) => {
      const { site, source, isRatio } = targets[target];
      if (site !== index) return 0;
      const excess = sign * (slots[source] - settings[sign > 0 ? "upper" : "lower"][target]);
      return isRatio ? (usualTonnes > 0 ? (excess * slots[TONNES]) / usualTonnes : 0) : excess;
    });
    const effect = Float64Array.of(slots[site.revenueSlot] - slots[site.costSlot], ...excesses);
    // A formula that gives no number counts as 0 here. It is the ledger that reports it.
    return {
      atSite: effect.map((value) => (Number.isFinite(value) ? value : 0)),
      output: site.output.map((formula) => evaluateFormula(formula, slots)),
    };
  }
}
