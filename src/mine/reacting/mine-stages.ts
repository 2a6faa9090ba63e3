/** Going on, waiting and closing as one problem for the backward step. */

import { fixedCostOf } from "../../case/finance";
import type { Future } from "../../case/prices";
import { sum } from "../../core/math/lists";
import type { Complex } from "../../core/model/complex";
import { purchaseCost } from "../../core/model/decisions";
import { financeOf } from "../finance/finance";
import { END, type Route, type Stages } from "./backward";
import { isSuspended, penaltyForFleet, purchasesAlong, stateOf, stepIn } from "./routes";
import type { Step } from "./steps";

/** What the mine may do. */
export interface Freedoms {
  maySuspend: boolean;
  /** Whether the pit may be left as it is after a step. */
  mayEnd(step: Step): boolean;
}

/** A loss saves tax only if profits follow. One period cannot know, so its reward counts this share of the saving. */
const RELIEF = 0.5;
/** The most periods for which a mine is suspended in all. The states grow with it. */
const MOST_DELAY = 10;

/** What the steps earn in some futures. Its figures only guide the search: the ledger values the plan that results. */
export class MineValues {
  /** By period, price and future. */
  private readonly prices: Float64Array[][];
  private readonly routes = new Map<string, Float64Array>();

  /** `orebodies` holds each future's position among the training realizations. One past the last stands for their mean. */
  constructor(
    private readonly complex: Complex,
    private readonly steps: Step[],
    private readonly futures: Future[],
    private readonly orebodies: number[],
  ) {
    this.prices = complex.periods.map((_, period) =>
      complex.priceNames.map((_, price) => Float64Array.from(futures, ({ prices }) => prices[period][price])),
    );
  }

  stages({ maySuspend, mayEnd }: Freedoms, signals: Stages["signals"]): Stages {
    const { complex, steps } = this;
    const never = complex.periods.length;
    const next = (period: number, state: number): number[] => {
      const last = stepIn(steps, state);
      const onward =
        period < never ? last.after.filter((step) => step.due > period && this.fitsIn(step, period)) : [];
      const mayWait =
        maySuspend &&
        period - last.period <= MOST_DELAY &&
        onward.length > 0 &&
        last.due > period &&
        mayEnd(last);
      return [
        ...onward.map((step) => stateOf(step, false)),
        ...(period > 0 && last.due === never && mayEnd(last) ? [END] : []),
        ...(mayWait ? [stateOf(last, true)] : []),
      ];
    };
    return { futures: this.futures.length, next, signals, reward: (...move) => this.reward(...move) };
  }

  /** By future: the objective of a whole route, with tax and the fleet as the ledger has them. */
  readonly valuesOf = (route: Route): Float64Array => {
    const key = route.join();
    const values = this.routes.get(key) ?? this.valueRoute(route);
    this.routes.set(key, values);
    return values;
  };

  /** A step may be done later only in a period as long as its own, whose limits are no tighter. */
  private fitsIn({ period: own }: Step, period: number): boolean {
    const { periods, targets } = this.complex;
    return (
      periods[period].length === periods[own].length &&
      targets.every(({ upper }) => upper[period] >= upper[own])
    );
  }

  private isIdleIn(state: number): boolean {
    return isSuspended(state) || stepIn(this.steps, state).isIdle;
  }

  /** By future: revenue less cost in a period that leads to a state. */
  private cashIn(period: number, state: number): Float64Array {
    const { cash, idle } = stepIn(this.steps, state);
    const [values, { orebodies }] = [new Float64Array(this.futures.length), this];
    if (isSuspended(state)) return values.fill(idle[period].cash);
    const [intercepts, ...slopes] = cash[0].map((_, term) => Float64Array.from(cash, (line) => line[term]));
    for (let future = 0; future < values.length; future++) values[future] = intercepts[orebodies[future]];
    for (const [price, slope] of slopes.entries())
      for (let future = 0, prices = this.prices[period][price]; future < values.length; future++)
        values[future] += slope[orebodies[future]] * prices[future];
    return values;
  }

  /** By orebody, discounted. */
  private penaltiesIn(period: number, state: number): number[] {
    const { penalty, idle } = stepIn(this.steps, state);
    const { riskDiscount } = this.complex.periods[period];
    return isSuspended(state)
      ? new Array(this.steps[1].penalty.length).fill(riskDiscount * idle[period].penalty)
      : penalty.map((amount) => riskDiscount * amount);
  }

  /** What the periods after the end come to. A mine without finance never closes: it stands idle. */
  private afterEnd(period: number, { idle, closed }: Step): number {
    const { finance, periods } = this.complex;
    if (finance) return -closed.penalty;
    return sum(
      periods.map(({ discount, riskDiscount }, at) =>
        at < period ? 0 : discount * idle[at].cash - riskDiscount * idle[at].penalty,
      ),
    );
  }

  private reward(period: number, state: number, next: number): Float64Array {
    const { finance, periods } = this.complex;
    const { closureCost = 0, taxRate = 0 } = finance ?? {};
    const rewards = new Float64Array(this.futures.length);
    if (next === END) {
      const last = stepIn(this.steps, state);
      const closure = (1 - RELIEF * taxRate) * (last.closed.stock - closureCost);
      return rewards.fill(periods[period - 1].discount * closure + this.afterEnd(period, last));
    }
    const { discount, length } = periods[period];
    const { purchases, depreciation } = isSuspended(next)
      ? { purchases: 0, depreciation: 0 }
      : stepIn(this.steps, next);
    const fixedCost = finance ? fixedCostOf(finance, length, this.isIdleIn(next), this.isIdleIn(state)) : 0;
    const [cash, penalties] = [this.cashIn(period, next), this.penaltiesIn(period, next)];
    for (let future = 0; future < rewards.length; future++) {
      const profit = cash[future] - fixedCost - depreciation;
      const tax = taxRate * (profit > 0 ? profit : RELIEF * profit);
      rewards[future] =
        discount * (cash[future] - fixedCost - purchases - tax) - penalties[this.orebodies[future]];
    }
    return rewards;
  }

  private valueRoute(route: Route): Float64Array {
    const { complex, steps, orebodies } = this;
    const { capital = 0, taxRate = 0 } = complex.finance ?? {};
    const states = route.slice(0, -1);
    const last = stepIn(steps, states.at(-1) ?? 0);
    const bought = { units: purchasesAlong(complex, steps, route) };
    const isIdle = states.map((state) => this.isIdleIn(state));
    const entries = financeOf(
      complex,
      bought,
      states.map(() => 0),
      isIdle,
      states.length,
      last.closed.stock,
    );
    const values = new Float64Array(this.futures.length).fill(this.afterEnd(states.length, last) - capital);
    const losses = new Float64Array(values.length).fill(complex.finance?.opening.losses ?? 0);
    for (const [period, { fixedCost, closureCost, closingValue, depreciation }] of entries.entries()) {
      const [cash, penalties] = [
        this.cashIn(period, states[period]),
        this.penaltiesIn(period, states[period]),
      ];
      const [{ discount }, spent] = [complex.periods[period], purchaseCost(complex, bought, period)];
      const step = stepIn(steps, states[period]);
      const lacking = isSuspended(states[period])
        ? 0
        : complex.periods[period].riskDiscount * penaltyForFleet(complex, step, bought.units, period);
      for (let future = 0; future < values.length; future++) {
        const earned = cash[future] + closingValue - fixedCost - closureCost;
        const profit = earned - depreciation - losses[future];
        losses[future] = Math.max(0, -profit);
        values[future] +=
          discount * (earned - spent - taxRate * Math.max(0, profit)) -
          lacking -
          penalties[orebodies[future]];
      }
    }
    return values;
  }
}
