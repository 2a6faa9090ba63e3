import type { Schedule } from "../../core/anneal/schedule";
import { TONNES } from "../../core/model/complex";
import type { FullProblem } from "../problem/problem";
import { BlockCache } from "./block-cache";
import { DOUBLE, Layout, ROUTE_LENGTH, type Tables, WORD } from "./layout";
import { rowsOfRoute } from "./queues";
import { compileRoutines, type Routines } from "./routines";

/**
 * The running accounts of one path of a plan in all its scenarios. Changes are booked as they are made, and
 * `revalue` then works out only the periods, groups and scenarios that they touched.
 */
export class PeriodAccounts {
  readonly layout: Layout;
  private readonly tables: Tables;
  private readonly routines: Routines;
  private readonly cache: BlockCache;
  private readonly mineOf: Uint8Array;
  private readonly periods: number;
  private readonly width: number;
  /** By cluster and site: what sending it there sets in the queues' rows. Empty without overflow. */
  private readonly queueEntries: Float64Array[][];
  /** The groups that hold a queue, and those that are pooled. */
  private readonly queueGroups: number[];
  private readonly pooled: boolean[];
  /** Whether the clusters' totals hold the trial's blocks already, as queues need. */
  private totalsHoldTrial = false;
  firstTouched: number;
  private lastTouched = -1;

  constructor(problem: FullProblem, keepsTotals = false) {
    this.layout = new Layout(problem, keepsTotals);
    const { routines, tables } = compileRoutines(this.layout);
    this.routines = { ...routines };
    this.tables = tables;
    this.mineOf = problem.mineOf;
    this.periods = problem.complex.periods.length;
    this.width = problem.complex.primaries.length;
    this.firstTouched = this.periods;
    this.cache = new BlockCache(problem, this.layout, tables);
    const { admission, clusters, complex } = problem;
    const { at, groupOf, groups, lanes, periodStride, queues, stockOf } = this.layout;
    this.pooled = groups.map(({ pooled }) => pooled);
    this.queueGroups = [...new Set(queues.map(({ site }) => groupOf[site]))];
    this.queueEntries = admission
      ? clusters.map((_, cluster) =>
          complex.sites.map((_, site) => rowsOfRoute(complex, admission, queues, cluster, site)),
        )
      : [];
    tables.queued.set(
      queues.flatMap((queue) => queue.clusters.map((cluster) => DOUBLE * cluster * lanes * this.width)),
    );
    const opening = new Float64Array(
      tables.accounts.buffer,
      at.accounts - DOUBLE * periodStride,
      periodStride,
    );
    stockOf.forEach((cell, pile) => {
      for (let lane = 0; lane < lanes; lane++)
        opening.set(complex.sites[pile].openingStock, cell + lane * this.width);
    });
    tables.prices.set(
      problem.complex.periods.flatMap((_, period) =>
        problem.scenarios.flatMap(({ prices }) => prices[period]),
      ),
    );
  }

  get accounts(): Float64Array {
    return this.tables.accounts;
  }

  get laneGains(): Float64Array {
    return this.tables.laneGains;
  }

  /** Books a whole plan afresh, so that the next `revalue` returns its whole value. */
  open(periodOf: Int16Array, destination: Uint8Array): void {
    const { clusters, complex } = this.layout;
    this.tables.accounts.fill(0);
    this.tables.totals.fill(0);
    for (let period = 0; period < this.periods; period++) {
      for (let cluster = 0; cluster < clusters; cluster++)
        this.route(cluster, period, destination[period * clusters + cluster]);
      for (let mine = 0; mine < complex.mineCount; mine++) this.route(clusters + mine, period, mine);
      for (const site of complex.sites.keys()) this.touchSite(period, site);
    }
    for (let block = 0; block < periodOf.length; block++) {
      if (periodOf[block] === this.periods) continue;
      this.addBlock(block, periodOf[block], 1);
      this.routines.moveTotals(this.cache.slotOf(block), this.periods, periodOf[block]);
    }
  }

  /** Books a block into a period (`sign` 1) or out of it (-1), at its mine and at its clusters' destinations. */
  addBlock(block: number, period: number, sign: number): void {
    if (period >= this.periods) return;
    this.routines.book(this.cache.slotOf(block), this.mineOf[block], period, sign);
    this.touchPeriod(period);
  }

  /** Books the blocks that a trial moves. */
  addTrial(schedule: Schedule): void {
    const { trialBlock, trialFrom, trialTo, trialSize } = schedule;
    for (let entry = 0; entry < trialSize; entry++) {
      this.addBlock(trialBlock[entry], trialFrom[entry], -1);
      this.addBlock(trialBlock[entry], trialTo[entry], 1);
    }
    if (this.queueGroups.length > 0 && this.touchesQueue()) this.syncTotals(schedule, true);
  }

  /** Brings the clusters' totals into line with the trial's blocks, or with the schedule without them. */
  syncTotals({ trialBlock, trialFrom, trialTo, trialSize }: Schedule, keep: boolean): void {
    if (this.totalsHoldTrial === keep) return;
    const from = keep ? trialFrom : trialTo;
    const to = keep ? trialTo : trialFrom;
    for (let entry = 0; entry < trialSize; entry++)
      this.routines.moveTotals(this.cache.slotOf(trialBlock[entry]), from[entry], to[entry]);
    this.totalsHoldTrial = keep;
  }

  /** Sets a bit in `marks` for each lane of a period that the trial has touched. Returns whether there is any. */
  touchedLanes(period: number, marks: Int32Array): boolean {
    const { pooled } = this;
    let any = 0;
    for (let word = 0; word < marks.length; word++) {
      let bits = 0;
      for (
        let group = 0, cell = period * pooled.length * marks.length;
        group < pooled.length;
        group++, cell += marks.length
      )
        bits |= pooled[group] ? -this.tables.touched[cell] : this.tables.touched[cell + word];
      marks[word] = bits;
      any |= bits;
    }
    return any !== 0;
  }

  /** Sets where a cluster's blocks are booked from now on. It moves nothing. */
  route(cluster: number, period: number, site: number): void {
    const { clusters, complex, inflowOf, periodStride } = this.layout;
    const entry = ROUTE_LENGTH * (period * (clusters + complex.mineCount) + cluster);
    this.tables.routes[entry] = period * periodStride + inflowOf[site];
    this.tables.routes[entry + 1] = this.isPooled(site) ? 0 : -1;
    this.tables.routes[entry + 2] = this.touchedCell(period, site);
    if (cluster >= this.queueEntries.length) return;
    const [entries, row] = [this.queueEntries[cluster][site], period * this.layout.queueStride];
    for (let index = 0; index < entries.length; index += 2)
      this.tables.queueRows[row + entries[index]] = entries[index + 1];
  }

  /** Books all that a period mines of a cluster into a site, or out of it. */
  addCluster(cluster: number, period: number, site: number, sign: number): void {
    const { clusters, inflowOf, lanes, periodStride } = this.layout;
    const { accounts, totals } = this.tables;
    const { width } = this;
    const step = this.isPooled(site) ? 0 : width;
    let from = (period * clusters + cluster) * lanes * width;
    for (let lane = 0, to = period * periodStride + inflowOf[site]; lane < lanes; lane++, to += step)
      for (let primary = 0; primary < width; primary++) accounts[to + primary] += sign * totals[from++];
    this.touchSite(period, site);
  }

  /** The mean of a primary attribute over what a period mines of a cluster. */
  clusterMean(cluster: number, period: number, primary: number): number {
    const { clusters, lanes } = this.layout;
    const first = (period * clusters + cluster) * lanes;
    let total = 0;
    for (let lane = 0; lane < lanes; lane++)
      total += this.tables.totals[(first + lane) * this.width + primary];
    return total / lanes;
  }

  /** Whether a stockpile holds anything in a period, in any scenario. */
  isStocked(period: number, pile: number): boolean {
    const { inflowOf, lanes, periodStride, stockOf } = this.layout;
    const { accounts } = this.tables;
    // What overflows to a pile is not in its inflow, and shows only in its closing stock.
    if (this.queueGroups.includes(this.layout.groupOf[pile]) && this.hasClosingStock(period, pile))
      return true;
    if (period === 0 && this.layout.complex.sites[pile].openingStock[TONNES] > 0) return true;
    for (let lane = 0, cell = period * periodStride; lane < lanes; lane++, cell += this.width)
      if (accounts[cell + inflowOf[pile]] > 0 || accounts[cell + stockOf[pile] - periodStride] > 0)
        return true;
    return false;
  }

  setting(period: number, column: number): number {
    return this.tables.settings[period * this.layout.column.end + column];
  }

  /** Changes one entry of a period's settings row, on which the group of `site` depends. */
  setSetting(period: number, column: number, value: number, site: number): void {
    this.tables.settings[period * this.layout.column.end + column] = value;
    this.touchSite(period, site);
  }

  /** The change in mean discounted cash less penalties that the bookings since the last `close` make. */
  revalue(): number {
    return this.routines.revalue(this.firstTouched, this.lastTouched);
  }

  /** Ends a trial: keeps its accounts, or puts back those that it began with. */
  close(keep: boolean): void {
    if (this.lastTouched >= 0) this.routines.close(this.firstTouched, this.lastTouched, keep ? 1 : 0);
    this.firstTouched = this.periods;
    this.lastTouched = -1;
    this.totalsHoldTrial = false;
  }

  private hasClosingStock(period: number, pile: number): boolean {
    const { lanes, periodStride, stockOf } = this.layout;
    for (let lane = 0; lane < lanes; lane++)
      if (this.tables.accounts[period * periodStride + stockOf[pile] + lane * this.width] > 0) return true;
    return false;
  }

  private touchesQueue(): boolean {
    const { groups, words } = this.layout;
    for (let period = this.firstTouched; period <= this.lastTouched; period++)
      for (const group of this.queueGroups)
        for (let word = 0; word < words; word++)
          if (this.tables.touched[(period * groups.length + group) * words + word] !== 0) return true;
    return false;
  }

  private isPooled(site: number): boolean {
    return this.layout.groups[this.layout.groupOf[site]].pooled;
  }

  private touchedCell(period: number, site: number): number {
    const { groupOf, groups, words } = this.layout;
    return (period * groups.length + groupOf[site]) * words;
  }

  private touchSite(period: number, site: number): void {
    const [cell, lanes] = [this.touchedCell(period, site), this.isPooled(site) ? 1 : this.layout.lanes];
    for (let word = 0; word * WORD < lanes; word++)
      this.tables.touched[cell + word] = -1 >>> Math.max(0, (word + 1) * WORD - lanes);
    this.touchPeriod(period);
  }

  private touchPeriod(period: number): void {
    if (period < this.firstTouched) this.firstTouched = period;
    if (period > this.lastTouched) this.lastTouched = period;
  }
}
