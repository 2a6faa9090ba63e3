import type { Problem } from "../problem";
import { type Adder, adderOf } from "./adder";
import { type Kernel, kernelOf } from "./kernel";
import { Layout, type Tables } from "./layout";
import { Parcels, WORD } from "./parcels";

/**
 * The running accounts of one path of a plan in all its scenarios. Changes are booked as they are made, and
 * `revalue` then works out only the periods, circuits and scenarios that they touched.
 */
export class Books {
  readonly layout: Layout;
  readonly parcels: Parcels;
  private readonly tables: Tables;
  private readonly add: Adder;
  private readonly stride: number;
  private readonly kernels: Kernel[];
  private readonly periods: number;
  private readonly sites: number;
  private readonly clusters: number;
  private readonly primaries: number;
  private readonly circuits: number;
  private readonly isPooled: Uint8Array;
  private readonly allLanes: Int32Array;
  /** By period, cluster, lane and primary attribute: what a change of destination would move. */
  private readonly clusterTotals: Float64Array;
  private readonly firstTouched: Int32Array;

  constructor(private readonly problem: Problem) {
    const { periods, primaries, sites } = problem.complex;
    const layout = new Layout(problem);
    this.layout = layout;
    this.parcels = new Parcels(problem);
    this.tables = layout.newTables();
    this.add = adderOf(primaries.length);
    this.stride = layout.siteStride;
    this.kernels = layout.circuits.map((_, circuit) => kernelOf(layout, circuit));
    [this.periods, this.sites, this.primaries] = [periods.length, sites.length, primaries.length];
    [this.clusters, this.circuits] = [problem.clusters.length, layout.circuits.length];
    this.isPooled = Uint8Array.from(layout.circuitOf, (circuit) => Number(layout.circuits[circuit].pooled));
    this.allLanes = new Int32Array(layout.words).map(
      (_, word) => 2 ** Math.min(WORD, layout.lanes - word * WORD) - 1,
    );
    this.clusterTotals = new Float64Array(this.periods * this.clusters * layout.siteStride);
    this.firstTouched = new Int32Array(this.circuits).fill(this.periods);
  }

  /** Empties the books, so that the next `revalue` returns the whole value of what is booked. */
  clear(): void {
    for (const table of [this.tables.inflow, this.tables.stock, this.tables.value, this.clusterTotals])
      table.fill(0);
    for (let period = 0; period < this.periods; period++)
      for (let site = 0; site < this.sites; site++) this.touchSite(period, site);
  }

  /** Books a block into a period (`sign` 1) or out of it (-1), at its mine and at its clusters' destinations. */
  addBlock(block: number, period: number, destination: Uint8Array, sign: number): void {
    if (period >= this.periods) return;
    const { add, parcels, primaries, stride } = this;
    const { inflow } = this.tables;
    const mine = this.problem.mineOf[block];
    const base = period * this.sites * stride;
    if (this.isPooled[mine]) add(inflow, base + mine * stride, parcels.blockSums, block * primaries, 1, sign);
    else this.addAllLanes(base + mine * stride, parcels.amounts, block * stride, sign);
    this.touchSite(period, mine);
    for (let parcel = parcels.first[block], end = parcels.first[block + 1]; parcel < end; parcel++) {
      const site = destination[period * this.clusters + parcels.cluster[parcel]];
      if (this.isPooled[site]) {
        add(inflow, base + site * stride, parcels.sums, parcel * primaries, 1, sign);
        this.touch(period, site, 0, 1);
      } else {
        const offset = parcels.word[parcel] * WORD * primaries;
        add(
          inflow,
          base + site * stride + offset,
          parcels.amounts,
          block * stride + offset,
          parcels.lanes[parcel],
          sign,
        );
        this.touch(period, site, parcels.word[parcel], parcels.lanes[parcel]);
      }
    }
  }

  /** Keeps the clusters' totals up to date, once a block's move is final. */
  settleBlock(block: number, period: number, sign: number): void {
    if (period >= this.periods) return;
    const { add, parcels, stride } = this;
    for (let parcel = parcels.first[block], end = parcels.first[block + 1]; parcel < end; parcel++) {
      const offset = parcels.word[parcel] * WORD * this.primaries;
      const to = (period * this.clusters + parcels.cluster[parcel]) * stride + offset;
      add(this.clusterTotals, to, parcels.amounts, block * stride + offset, parcels.lanes[parcel], sign);
    }
  }

  /** Books all that a period mines of a cluster into a site, or out of it. */
  addCluster(cluster: number, period: number, site: number, sign: number): void {
    const { stride } = this;
    const [from, to] = [(period * this.clusters + cluster) * stride, (period * this.sites + site) * stride];
    if (!this.isPooled[site]) this.addAllLanes(to, this.clusterTotals, from, sign);
    else
      for (let lane = 0; lane < stride; lane += this.primaries)
        this.add(this.tables.inflow, to, this.clusterTotals, from + lane, 1, sign);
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
    const { tables } = this;
    let gain = 0;
    for (let circuit = 0; circuit < this.circuits; circuit++)
      for (let period = this.firstTouched[circuit]; period <= tables.lastTouched[circuit]; period++)
        gain += this.kernels[circuit](tables, period);
    return gain;
  }

  /** Ends a trial, and keeps the values that `revalue` found or forgets them. */
  close(keep: boolean): void {
    const { touched, lastTouched } = this.tables;
    const { words } = this.layout;
    for (let circuit = 0; circuit < this.circuits; circuit++) {
      for (let period = this.firstTouched[circuit]; period <= lastTouched[circuit]; period++)
        for (let word = 0; word < words; word++) {
          const cell = (period * this.circuits + circuit) * words + word;
          if (keep) this.keepLanes(period, circuit, word, touched[cell]);
          touched[cell] = 0;
        }
      this.firstTouched[circuit] = this.periods;
      lastTouched[circuit] = -1;
    }
  }

  private keepLanes(period: number, circuit: number, word: number, lanes: number): void {
    const { stock, value } = this.tables;
    const { sites } = this.layout.circuits[circuit];
    for (let left = lanes; left !== 0; left &= left - 1) {
      const lane = word * WORD + 31 - Math.clz32(left & -left);
      const entry = (period * this.circuits + circuit) * this.layout.lanes + lane;
      value[entry] = value[entry + (value.length >> 1)];
      // A circuit's last site is never a stockpile, since every stockpile feeds a processor.
      for (let member = 0; member < sites.length - 1; member++) {
        const first = (period * this.sites + sites[member]) * this.layout.siteStride + lane * this.primaries;
        for (let cell = first; cell < first + this.primaries; cell++)
          stock[cell] = stock[cell + (stock.length >> 1)];
      }
    }
  }

  private addAllLanes(to: number, source: Float64Array, from: number, sign: number): void {
    const { inflow } = this.tables;
    for (let offset = 0; offset < this.stride; offset++) inflow[to + offset] += sign * source[from + offset];
  }

  private touchSite(period: number, site: number): void {
    if (this.isPooled[site]) this.touch(period, site, 0, 1);
    else
      for (let word = 0; word < this.allLanes.length; word++)
        this.touch(period, site, word, this.allLanes[word]);
  }

  private touch(period: number, site: number, word: number, lanes: number): void {
    const circuit = this.layout.circuitOf[site];
    const { touched, lastTouched } = this.tables;
    touched[(period * this.circuits + circuit) * this.layout.words + word] |= lanes;
    if (period < this.firstTouched[circuit]) this.firstTouched[circuit] = period;
    if (period > lastTouched[circuit]) lastTouched[circuit] = period;
  }
}
