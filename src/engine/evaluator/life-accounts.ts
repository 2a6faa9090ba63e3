import { countsLife, countsLifeTotals, depreciationOf, fixedCostOf, LEAST_RECLAIM } from "../../case/finance";
import type { Schedule } from "../../core/anneal/schedule";
import type { Complex } from "../../core/model/complex";
import type { Decisions } from "../../core/model/decisions";
import { type Layout, WORD } from "./layout";
import type { PeriodAccounts } from "./period-accounts";

/** What a trial may change. Tables by period and lane are indexed `period * lanes + lane`. */
class State {
  /** By period: the blocks mined. */
  readonly blocks: Int32Array;
  /** By lane. */
  readonly life: Int32Array;
  /** By period and lane: the tax loss carried forward, and the discounted amount taken off the evaluator's worth. */
  readonly loss: Float64Array;
  readonly charge: Float64Array;
  units: Int32Array = new Int32Array();
  depreciation = { usual: [0], last: [0] };

  constructor(periods: number, lanes: number) {
    this.blocks = new Int32Array(periods + 1);
    this.life = new Int32Array(lanes);
    this.loss = new Float64Array(periods * lanes);
    this.charge = new Float64Array(periods * lanes);
  }
}

/**
 * What the life adds to the evaluator's worth, kept up to date: the arithmetic of `mine/finance/finance.ts`, and
 * shortages over the whole life. A change is followed forward only while it alters the tax losses carried forward.
 */
export class LifeAccounts {
  private readonly layout: Layout;
  private readonly accounts: Float64Array;
  private readonly now: State;
  private readonly saved: State;
  /** Where in a period's accounts the groups' entries begin. */
  private readonly cells: Record<"worth" | "cash", { pooled: number[]; byLane: number[] }> &
    Record<"reclaimed" | "closingValue", number[]>;
  private readonly shortages: { cell: number; lower: number; cost: number }[];
  /** By lane: the period from which the trial changes its accounts whether it touched them or not. */
  private readonly changedFrom: Int32Array;
  private readonly marks: Int32Array;
  private readonly rewritten: Int32Array;
  private readonly countsIdling: boolean;
  private rewrittenCount = 0;
  private isOnTrial = false;

  static isNeeded(complex: Complex): boolean {
    return countsLife(complex) || countsLifeTotals(complex);
  }

  constructor(
    private readonly periodAccounts: PeriodAccounts,
    private readonly decisions: Decisions,
    /** A branch cannot close before it has parted from the others. */
    private readonly leastLife: number,
  ) {
    const { layout } = periodAccounts;
    const { complex, groups, lanes } = layout;
    const periods = complex.periods.length;
    [this.layout, this.accounts] = [layout, periodAccounts.accounts];
    [this.now, this.saved] = [new State(periods, lanes), new State(periods, lanes)];
    const present = (cells: number[]): number[] => cells.filter(() => true);
    const byKind = (cells: number[]) => ({
      pooled: cells.filter((_, group) => groups[group].pooled),
      byLane: cells.filter((_, group) => !groups[group].pooled),
    });
    this.cells = {
      worth: byKind(layout.worthOf),
      cash: byKind(layout.cashOf),
      reclaimed: present(layout.reclaimedOf),
      closingValue: present(layout.closingValueOf),
    };
    this.shortages = complex.targets.flatMap(({ isWholeLife, shortageCost }, target) =>
      isWholeLife && shortageCost > 0
        ? { cell: layout.toDateOf[target], lower: layout.column.lower + target, cost: shortageCost }
        : [],
    );
    const { fixedCost, idleCost, restartCost = 0 } = complex.finance ?? {};
    this.countsIdling = idleCost !== fixedCost || restartCost > 0;
    this.changedFrom = new Int32Array(lanes);
    this.marks = new Int32Array(layout.words);
    this.rewritten = new Int32Array(periods * lanes);
  }

  /** The longest life of any lane, in periods. */
  get life(): number {
    return Math.max(...this.saved.life);
  }

  /** Starts afresh, so that the next `revalue` returns the whole amount. Capital is the caller's to count. */
  open(): void {
    for (const state of [this.now, this.saved]) {
      state.blocks.fill(0);
      for (const period of this.decisions.period) state.blocks[period]++;
      state.life.fill(-1);
      state.charge.fill(0);
      state.units = new Int32Array(this.decisions.units.length).fill(-1);
    }
  }

  /** What the trial gains. Call it after `PeriodAccounts.revalue`. */
  revalue({ trialFrom, trialTo, trialSize }: Schedule): number {
    const { changedFrom, periodAccounts, marks, now, saved } = this;
    const { lanes, complex, keepsTotals } = this.layout;
    const periods = complex.periods.length;
    this.isOnTrial = true;
    for (let entry = 0; entry < trialSize; entry++) {
      now.blocks[trialFrom[entry]]--;
      now.blocks[trialTo[entry]]++;
    }
    const changed = this.followLives(Math.min(this.followPurchases(), this.firstIdlingChanged()));
    let gain = 0;
    let isCarrying = false;
    for (let period = Math.min(changed, periodAccounts.firstTouched); period < periods; period++) {
      if (!periodAccounts.touchedLanes(period, marks) && !isCarrying && period < changed) continue;
      isCarrying = false;
      for (let lane = 0, cell = period * lanes; lane < lanes; lane++, cell++) {
        const isTouched = (marks[(lane / WORD) | 0] >>> (lane % WORD)) & 1;
        if (!isTouched && period < changedFrom[lane])
          if (period === 0 || now.loss[cell - lanes] === saved.loss[cell - lanes]) continue;
        now.charge[cell] = this.chargeOf(period, lane);
        gain += saved.charge[cell] - now.charge[cell];
        if (keepsTotals) periodAccounts.laneGains[lane] += saved.charge[cell] - now.charge[cell];
        isCarrying ||= now.loss[cell] !== saved.loss[cell];
        this.rewritten[this.rewrittenCount++] = cell;
      }
    }
    return gain / lanes;
  }

  /** Ends a trial, as `PeriodAccounts.close` does. */
  close(keep: boolean): void {
    if (!this.isOnTrial) return;
    const from = keep ? this.now : this.saved;
    const to = keep ? this.saved : this.now;
    for (let entry = 0; entry < this.rewrittenCount; entry++) {
      const cell = this.rewritten[entry];
      to.loss[cell] = from.loss[cell];
      to.charge[cell] = from.charge[cell];
    }
    to.blocks.set(from.blocks);
    to.life.set(from.life);
    to.units = from.units;
    to.depreciation = from.depreciation;
    this.rewrittenCount = 0;
    this.isOnTrial = false;
  }

  /** Where idling has its own costs, a change to one period may change the next one's. */
  private firstIdlingChanged(): number {
    return this.countsIdling ? this.periodAccounts.firstTouched : Number.POSITIVE_INFINITY;
  }

  private isIdle(period: number, lane: number): boolean {
    if (!this.countsIdling || period < 0 || this.now.blocks[period] > 0) return false;
    return this.total(this.cells.reclaimed, period * this.layout.periodStride + lane) <= LEAST_RECLAIM;
  }

  /** Returns the first period whose depreciation may have changed. */
  private followPurchases(): number {
    const { decisions, now } = this;
    const { complex } = this.layout;
    let entry = 0;
    while (entry < now.units.length && now.units[entry] === decisions.units[entry]) entry++;
    if (entry === now.units.length && now.life[0] >= 0) return complex.periods.length;
    now.units = decisions.units.slice();
    now.depreciation = depreciationOf(complex, decisions);
    return 0;
  }

  /** Finds each lane's life and `changedFrom`, and returns the least of those. */
  private followLives(changed: number): number {
    const { accounts, changedFrom, now } = this;
    const { complex, lanes, periodStride } = this.layout;
    const { reclaimed } = this.cells;
    const periods = complex.periods.length;
    let mined = periods;
    while (mined > this.leastLife && now.blocks[mined - 1] === 0) mined--;
    let first = changed;
    for (let lane = 0; lane < lanes; lane++) {
      let life = reclaimed.length > 0 ? periods : mined;
      for (; life > mined; life--) {
        let tonnes = 0;
        for (let pile = 0; pile < reclaimed.length; pile++)
          tonnes += accounts[(life - 1) * periodStride + reclaimed[pile] + lane];
        if (tonnes > LEAST_RECLAIM) break;
      }
      const ended = life === now.life[lane] ? periods : Math.max(0, Math.min(life, now.life[lane]) - 1);
      changedFrom[lane] = Math.min(changed, ended);
      first = Math.min(first, ended);
      now.life[lane] = life;
    }
    return first;
  }

  private total(cells: number[], start: number): number {
    let total = 0;
    for (let index = 0; index < cells.length; index++) total += this.accounts[start + cells[index]];
    return total;
  }

  /** What the life takes off one lane's worth in a period, discounted. It also sets the tax loss carried forward. */
  private chargeOf(period: number, lane: number): number {
    const { cells, now } = this;
    const { complex, lanes, periodStride } = this.layout;
    const { finance, periods } = complex;
    const { discount, length, riskDiscount } = periods[period];
    const row = period * periodStride;
    const cell = period * lanes + lane;
    let charge = 0;
    if (period === periods.length - 1)
      for (const { cell, lower, cost } of this.shortages)
        charge +=
          riskDiscount *
          cost *
          Math.max(0, this.periodAccounts.setting(period, lower) - this.accounts[row + cell + lane]);
    now.loss[cell] = 0;
    if (period >= now.life[lane])
      return finance
        ? charge + this.total(cells.worth.pooled, row) + this.total(cells.worth.byLane, row + lane)
        : charge;
    const isLast = period === now.life[lane] - 1;
    let paid = isLast ? -this.total(cells.closingValue, row + lane) : 0;
    if (!finance) return charge + discount * paid;
    const fixedCost = fixedCostOf(finance, length, this.isIdle(period, lane), this.isIdle(period - 1, lane));
    paid += fixedCost + (isLast ? finance.closureCost : 0);
    if (finance.taxRate > 0) {
      const cash = this.total(cells.cash.pooled, row) + this.total(cells.cash.byLane, row + lane);
      const depreciation = (isLast ? now.depreciation.last : now.depreciation.usual)[period];
      const profit =
        cash - paid - depreciation - (period > 0 ? now.loss[cell - lanes] : finance.opening.losses);
      if (profit < 0) now.loss[cell] = -profit;
      else paid += finance.taxRate * profit;
    }
    return charge + discount * paid;
  }
}
