import type { Problem } from "../problem";
import { type Haulage, haulageOf } from "./haulage";
import { type Kernel, kernelOf } from "./kernel";
import { Layout, type Tables, WORD } from "./layout";
import { Loads } from "./loads";

/** Shorter rows are copied faster by a loop than by a call. */
const SHORT_ROW = 24;

/**
 * The running accounts of one path of a plan in all its scenarios. Changes are booked as they are made, and
 * `revalue` then works out only the periods, circuits and scenarios that they touched.
 */
export class Books {
  readonly layout: Layout;
  private readonly loads: Loads;
  private readonly tables: Tables;
  private readonly haulage: Haulage;
  private readonly kernels: Kernel[];
  private readonly periods: number;
  private readonly clusters: number;
  private readonly primaries: number;
  /** By period (never included), cluster, lane and primary attribute: what a change of destination would move. */
  private readonly clusterTotals: Float64Array;
  private firstTouched: number;
  private lastTouched = -1;

  constructor(private readonly problem: Problem) {
    const layout = new Layout(problem);
    this.layout = layout;
    this.loads = new Loads(problem);
    this.tables = layout.newTables();
    this.haulage = haulageOf(layout);
    this.kernels = layout.circuits.map((_, circuit) => kernelOf(layout, circuit));
    this.periods = problem.complex.periods.length;
    this.clusters = problem.clusters.length;
    this.primaries = problem.complex.primaries.length;
    this.clusterTotals = new Float64Array((this.periods + 1) * this.clusters * layout.siteStride);
    this.firstTouched = this.periods;
  }

  /** Books a whole plan afresh, so that the next `revalue` returns its whole value. */
  open(period: Int16Array, destination: Uint8Array): void {
    this.tables.accounts.fill(0);
    this.clusterTotals.fill(0);
    for (let own = 0; own < this.periods; own++) {
      for (let cluster = 0; cluster < this.clusters; cluster++)
        this.route(cluster, own, destination[own * this.clusters + cluster]);
      for (const site of this.layout.complex.sites.keys()) this.touchSite(own, site);
    }
    for (let block = 0; block < period.length; block++) {
      this.addBlock(block, period[block], 1);
      this.settleBlock(block, this.periods, period[block]);
    }
  }

  /** Books a block into a period (`sign` 1) or out of it (-1), at its mine and at its clusters' destinations. */
  addBlock(block: number, period: number, sign: number): void {
    if (period >= this.periods) return;
    const { layout, loads, tables } = this;
    const mine = this.problem.mineOf[block];
    const cell = period * layout.periodStride + layout.inflowOf[mine];
    if (layout.isPooled[mine]) this.add(cell, loads.sums, block * this.primaries, this.primaries, sign);
    else this.add(cell, loads.amounts, block * layout.siteStride, layout.siteStride, sign);
    this.touchSite(period, mine);

    // Most waste goes to one pooled site in every scenario, and is then booked in one go.
    const { start, blocks: clusters } = loads.clustersOf;
    const { routes } = tables;
    const first = 3 * period * this.clusters;
    const route = first + 3 * clusters[start[block]];
    let differs = routes[route + 1];
    for (let entry = start[block] + 1, end = start[block + 1]; entry < end && differs === 0; entry++)
      differs = routes[first + 3 * clusters[entry]] ^ routes[route];
    if (differs !== 0) this.haulage.deliver(tables, loads, block, first, sign);
    else {
      this.add(routes[route], loads.sums, block * this.primaries, this.primaries, sign);
      tables.touched[routes[route + 2]] = 1;
    }
  }

  /** Keeps the clusters' totals up to date, once a block's move is final. */
  settleBlock(block: number, from: number, to: number): void {
    const stride = this.clusters * this.layout.siteStride;
    if (from !== to) this.haulage.retotal(this.clusterTotals, this.loads, block, from * stride, to * stride);
  }

  /** Sets where a cluster's blocks are booked from now on. It moves nothing. */
  route(cluster: number, period: number, site: number): void {
    const { layout } = this;
    const entry = 3 * (period * this.clusters + cluster);
    this.tables.routes[entry] = period * layout.periodStride + layout.inflowOf[site];
    this.tables.routes[entry + 1] = layout.isPooled[site] ? 0 : -1;
    this.tables.routes[entry + 2] = this.touchedCell(period, layout.circuitOf[site]);
  }

  /** Books all that a period mines of a cluster into a site, or out of it. */
  addCluster(cluster: number, period: number, site: number, sign: number): void {
    const { layout, primaries } = this;
    const from = (period * this.clusters + cluster) * layout.siteStride;
    const to = period * layout.periodStride + layout.inflowOf[site];
    if (!layout.isPooled[site]) this.add(to, this.clusterTotals, from, layout.siteStride, sign);
    else
      for (let lane = 0; lane < layout.siteStride; lane += primaries)
        this.add(to, this.clusterTotals, from + lane, primaries, sign);
    this.touchSite(period, site);
  }

  /** The mean of a primary attribute over what a period mines of a cluster. */
  clusterMean(cluster: number, period: number, primary: number): number {
    const { lanes, siteStride } = this.layout;
    const first = (period * this.clusters + cluster) * siteStride + primary;
    let total = 0;
    for (let lane = 0; lane < lanes; lane++) total += this.clusterTotals[first + lane * this.primaries];
    return total / lanes;
  }

  setting(period: number, column: number): number {
    return this.tables.settings[period * this.layout.column.end + column];
  }

  /** Changes one entry of a period's settings row, on which the circuit of `site` depends. */
  setSetting(period: number, column: number, value: number, site: number): void {
    this.tables.settings[period * this.layout.column.end + column] = value;
    this.touchSite(period, site);
  }

  /** The change in mean discounted cash less penalties that the bookings since the last `close` make. */
  revalue(): number {
    const { kernels, tables } = this;
    let gain = 0;
    for (let period = this.firstTouched; period < this.periods; period++) {
      let isReached = period <= this.lastTouched;
      for (let circuit = 0; circuit < kernels.length; circuit++)
        if (this.isTouched(period, circuit)) {
          gain += kernels[circuit](tables, period);
          isReached = true;
        }
      if (!isReached) break;
      if (period > this.lastTouched) this.lastTouched = period;
    }
    return gain;
  }

  /** Ends a trial: keeps its accounts, or puts back those that it began with. */
  close(keep: boolean): void {
    const { accounts, touched } = this.tables;
    const { periodStride, rowOf, words } = this.layout;
    const saved = accounts.length >> 1;
    for (let period = this.firstTouched; period <= this.lastTouched; period++)
      for (let circuit = 0; circuit < this.kernels.length; circuit++) {
        if (!this.isTouched(period, circuit)) continue;
        const row = period * periodStride + rowOf[circuit];
        const length = rowOf[circuit + 1] - rowOf[circuit];
        const from = keep ? row : row + saved;
        const to = keep ? row + saved : row;
        if (length > SHORT_ROW) accounts.copyWithin(to, from, from + length);
        else for (let cell = 0; cell < length; cell++) accounts[to + cell] = accounts[from + cell];
        for (let word = 0; word < words; word++) touched[this.touchedCell(period, circuit) + word] = 0;
      }
    this.firstTouched = this.periods;
    this.lastTouched = -1;
  }

  private add(to: number, source: Float64Array, from: number, count: number, sign: number): void {
    const { accounts } = this.tables;
    for (let offset = 0; offset < count; offset++) accounts[to + offset] += sign * source[from + offset];
  }

  private touchedCell(period: number, circuit: number): number {
    return (period * this.kernels.length + circuit) * this.layout.words;
  }

  private isTouched(period: number, circuit: number): boolean {
    const cell = this.touchedCell(period, circuit);
    let lanes = this.tables.touched[cell];
    for (let word = 1; word < this.layout.words; word++) lanes |= this.tables.touched[cell + word];
    return lanes !== 0;
  }

  private touchSite(period: number, site: number): void {
    const { circuitOf, isPooled, lanes } = this.layout;
    const cell = this.touchedCell(period, circuitOf[site]);
    if (isPooled[site]) this.tables.touched[cell] = 1;
    else
      for (let word = 0; word * WORD < lanes; word++)
        this.tables.touched[cell + word] = -1 >>> Math.max(0, (word + 1) * WORD - lanes);
    if (period < this.firstTouched) this.firstTouched = period;
    if (period > this.lastTouched) this.lastTouched = period;
  }
}
