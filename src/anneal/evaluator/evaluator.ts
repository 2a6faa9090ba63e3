import type { Problem } from "../../problem/problem";
import { Layout, ROUTE, type Tables, WORD } from "./layout";
import { compileRoutines, type Routines } from "./routines";

/**
 * Lays the blocks out so that all the scenarios of one lie together. Amounts are rounded, by about one part in
 * 10^15 of the deposit, so that adding and removing blocks is exact and an emptied plant holds exactly nothing.
 */
function enterBlocks({ blocks, complex, scenarios }: Problem, { amounts, cluster, sums }: Tables): void {
  const [lanes, width] = [scenarios.length, complex.primaries.length];
  for (let primary = 0; primary < width; primary++) {
    const byLane = scenarios.map((scenario) => scenario.amounts[primary]);
    let total = 0;
    for (const values of byLane)
      for (let block = 0; block < blocks.length; block++) total += Math.abs(values[block]);
    const quantum = 2 ** (Math.ceil(Math.log2(total || 1)) - 51);
    for (let block = 0; block < blocks.length; block++)
      for (let lane = 0; lane < lanes; lane++) {
        const amount = Math.round(byLane[lane][block] / quantum) * quantum;
        amounts[(block * lanes + lane) * width + primary] = amount;
        sums[block * width + primary] += amount;
      }
  }
  for (const [lane, scenario] of scenarios.entries())
    for (let block = 0; block < blocks.length; block++)
      cluster[block * lanes + lane] = scenario.cluster[block];
}

/**
 * The running accounts of one path of a plan in all its scenarios. Changes are booked as they are made, and
 * `revalue` then works out only the periods, groups and scenarios that they touched.
 */
export class Evaluator {
  readonly layout: Layout;
  private readonly tables: Tables;
  private readonly routines: Routines;
  private readonly mineOf: Uint8Array;
  private readonly periods: number;
  private readonly width: number;
  private firstTouched: number;
  private lastTouched = -1;

  constructor(problem: Problem) {
    this.layout = new Layout(problem);
    const { routines, tables } = compileRoutines(this.layout);
    this.routines = { ...routines };
    this.tables = tables;
    this.mineOf = problem.mineOf;
    this.periods = problem.complex.periods.length;
    this.width = problem.complex.primaries.length;
    this.firstTouched = this.periods;
    enterBlocks(problem, tables);
    tables.prices.set(
      problem.complex.periods.flatMap((_, period) =>
        problem.scenarios.flatMap(({ prices }) => prices[period]),
      ),
    );
  }

  /** Evaluator a whole plan afresh, so that the next `revalue` returns its whole value. */
  open(period: Int16Array, destination: Uint8Array): void {
    const { clusters, complex } = this.layout;
    this.tables.accounts.fill(0);
    this.tables.totals.fill(0);
    for (let own = 0; own < this.periods; own++) {
      for (let cluster = 0; cluster < clusters; cluster++)
        this.route(cluster, own, destination[own * clusters + cluster]);
      for (let mine = 0; mine < complex.mineCount; mine++) this.route(clusters + mine, own, mine);
      for (const site of complex.sites.keys()) this.touchSite(own, site);
    }
    for (let block = 0; block < period.length; block++) {
      this.addBlock(block, period[block], 1);
      this.settleBlock(block, this.periods, period[block]);
    }
  }

  /** Evaluator a block into a period (`sign` 1) or out of it (-1), at its mine and at its clusters' destinations. */
  addBlock(block: number, period: number, sign: number): void {
    if (period >= this.periods) return;
    this.routines.book(block, this.mineOf[block], period, sign);
    this.touchPeriod(period);
  }

  /** Keeps the clusters' totals up to date, once a block's move is final. */
  settleBlock(block: number, from: number, to: number): void {
    this.routines.settle(block, from, to);
  }

  /** Sets where a cluster's blocks are booked from now on. It moves nothing. */
  route(cluster: number, period: number, site: number): void {
    const { clusters, complex, inflowOf, periodStride } = this.layout;
    const entry = ROUTE * (period * (clusters + complex.mineCount) + cluster);
    this.tables.routes[entry] = period * periodStride + inflowOf[site];
    this.tables.routes[entry + 1] = this.isPooled(site) ? 0 : -1;
    this.tables.routes[entry + 2] = this.touchedCell(period, site);
  }

  /** Evaluator all that a period mines of a cluster into a site, or out of it. */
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
