/**
 * The evaluator's tables, and where each lies in WebAssembly's memory. Throughout this folder a "lane" is one scenario:
 * the name comes from SIMD instructions, which here work on two lanes at once. A group of sites that is valued once
 * for all scenarios (`SiteGroup.pooled`) uses lane 0 only.
 */

import { countsLife } from "../../case/finance";
import { InputError } from "../../core/errors";
import type { Settings } from "../../core/ledger/settings";
import { sum } from "../../core/math/lists";
import type { Complex } from "../../core/model/complex";
import type { FullProblem } from "../problem/problem";
import { type Queue, queuesOf } from "./queues";
import { type SiteGroup, siteGroupsOf } from "./site-groups";

/** Scenarios are tracked as the bits of 32-bit words. */
export const WORD = 32;
/** Sizes in bytes. */
export const [DOUBLE, INT, SHORT] = [8, 4, 2];
/** The numbers that describe one route in `Tables.routes`. */
export const ROUTE_LENGTH = 3;
/** A little under all that WebAssembly can address. */
const MOST_BYTES = 4e9;
/** The most that the cache of blocks may take. Each evaluator has one, in every thread. */
const CACHE_BYTES = 40e6;
/** Each table starts at a multiple of this many bytes, the usual size of a processor's cache line. */
const ALIGNMENT = 64;

/** The arrays that the evaluator and its routines share. */
export interface Tables {
  /**
   * By period and group, then by lane: what each site gets straight from the mines, each stockpile's closing
   * stock, and the discounted cash less penalties.
   */
  accounts: Float64Array;
  /** The accounts as last committed. */
  saved: Float64Array;
  /**
   * By period (with one more for unmined blocks), cluster, lane and primary attribute: what a change of destination
   * would move.
   */
  totals: Float64Array;
  /** By slot of the `BlockCache`, lane and primary attribute. */
  amounts: Float64Array;
  /** By slot and primary attribute, summed over the lanes. */
  sums: Float64Array;
  /** By period: a row as written by `Layout.settingsRow`. */
  settings: Float64Array;
  /** By period, lane and price. */
  prices: Float64Array;
  /** By period, for each cluster and then each mine: its place in `accounts`, a mask for its lane, and its place in `touched`. */
  routes: Int32Array;
  /** By period (with one to spare), group and word: a bit for each lane that the trial has touched. */
  touched: Int32Array;
  /** By period: the rows of every queue. */
  queueRows: Float64Array;
  /** For each cluster of each queue: the byte at which it begins among a period's `totals`. */
  queued: Int32Array;
  /** By slot and lane. */
  cluster: Uint16Array;
  /** By lane: what it has gained in the groups that are not pooled. Empty unless the layout `keepsTotals`. */
  laneGains: Float64Array;
}

type Shapes = Record<
  keyof Tables,
  [type: Float64ArrayConstructor | Int32ArrayConstructor | Uint16ArrayConstructor, length: number]
>;

/** Hands out consecutive offsets. */
class Allocator {
  end = 0;

  take(length: number): number {
    this.end += length;
    return this.end - length;
  }
}

/** Where everything stands in the tables, and the tables in memory. */
export class Layout {
  readonly complex: Complex;
  readonly groups: SiteGroup[];
  readonly groupOf: number[];
  readonly clusters: number;
  readonly lanes: number;
  readonly words: number;
  /** How many blocks the tables hold at a time. */
  readonly slots: number;
  /** The length of a period's accounts, and where in them each site's parts and each group's worth begin. */
  readonly periodStride: number;
  readonly inflowOf: number[] = [];
  readonly stockOf: number[] = [];
  readonly worthOf: number[] = [];
  /** Where a case needs them: by group, its cash, reclaim and closing value; by target, its total to date. */
  readonly cashOf: number[] = [];
  readonly reclaimedOf: number[] = [];
  readonly closingValueOf: number[] = [];
  readonly toDateOf: number[] = [];
  /** By group: where each of its entries with one number a lane begins. */
  readonly entriesOf: number[][] = [];
  readonly queues: Queue[];
  /** The length of a period's `queueRows`. */
  readonly queueStride: number;
  /** The site and slot of each attribute that a mode can scale. */
  readonly scaled: { site: number; slot: number }[];
  /** Where each part of a settings row begins. */
  readonly column: Record<
    "discount" | "riskDiscount" | "years" | "lower" | "upper" | "flow" | "scale" | "end",
    number
  >;
  /** The byte at which each table begins, and the bytes of all. */
  readonly at: Record<keyof Tables, number>;
  readonly bytes: number;
  private readonly shapes: Shapes;

  constructor(
    problem: FullProblem,
    readonly keepsTotals = false,
  ) {
    const { complex } = problem;
    const { links, mineCount, priceNames, sites, targets } = complex;
    this.complex = complex;
    this.groups = siteGroupsOf(problem, keepsTotals);
    this.groupOf = sites.map((_, site) => this.groups.findIndex((group) => group.sites.includes(site)));
    this.clusters = problem.clusters.length;
    this.lanes = problem.scenarios.length;
    this.words = Math.ceil(this.lanes / WORD);
    const [periods, width] = [complex.periods.length, complex.primaries.length];
    this.slots = Math.min(problem.blocks.length, Math.ceil(CACHE_BYTES / (DOUBLE * width * this.lanes)));

    const row = new Allocator();
    this.groups.forEach((group, index) => {
      const lanes = group.pooled ? 1 : this.lanes;
      for (const site of group.sites) {
        this.inflowOf[site] = row.take(lanes * width);
        if (sites[site].kind === "stockpile") this.stockOf[site] = row.take(lanes * width);
      }
      this.entriesOf[index] = [];
      const entry = (): number => {
        this.entriesOf[index].push(row.end);
        return row.take(lanes + (lanes % 2));
      };
      this.worthOf[index] = entry();
      if (complex.finance?.taxRate) this.cashOf[index] = entry();
      if (countsLife(complex) && group.sites.some((site) => sites[site].kind === "stockpile"))
        [this.reclaimedOf[index], this.closingValueOf[index]] = [entry(), entry()];
      for (const [target, { site, isWholeLife }] of targets.entries())
        if (isWholeLife && group.sites.includes(site)) this.toDateOf[target] = entry();
    });
    this.periodStride = row.end;
    this.queues = queuesOf(complex, problem.admission);
    this.queueStride = sum(this.queues.map(({ clusters, rowLength }) => clusters.length * rowLength));

    this.scaled = complex.modes.flatMap((mode) => mode.attributeEffects);
    const settings = new Allocator();
    const [discount, riskDiscount, years] = [settings.take(1), settings.take(1), settings.take(1)];
    const [lower, upper] = [settings.take(targets.length), settings.take(targets.length)];
    const [flow, scale] = [settings.take(links.length), settings.take(this.scaled.length)];
    this.column = { discount, riskDiscount, years, lower, upper, flow, scale, end: settings.end };

    this.shapes = {
      accounts: [Float64Array, periods * this.periodStride],
      saved: [Float64Array, periods * this.periodStride],
      totals: [Float64Array, (periods + 1) * this.clusters * this.lanes * width],
      amounts: [Float64Array, this.slots * this.lanes * width],
      sums: [Float64Array, this.slots * width],
      settings: [Float64Array, periods * settings.end],
      prices: [Float64Array, periods * this.lanes * priceNames.length],
      routes: [Int32Array, periods * (this.clusters + mineCount) * ROUTE_LENGTH],
      touched: [Int32Array, (periods + 1) * this.groups.length * this.words],
      queueRows: [Float64Array, periods * this.queueStride],
      queued: [Int32Array, sum(this.queues.map(({ clusters }) => clusters.length))],
      cluster: [Uint16Array, this.slots * this.lanes],
      laneGains: [Float64Array, keepsTotals ? this.lanes : 0],
    };
    const memory = new Allocator();
    const take = (bytes: number): number => memory.take(ALIGNMENT * Math.ceil(bytes / ALIGNMENT));
    // An empty period before the first holds the opening stocks.
    take(DOUBLE * this.periodStride);
    const starts = Object.entries(this.shapes).map(([name, [type, length]]) => [
      name,
      take(type.BYTES_PER_ELEMENT * length),
    ]);
    this.at = Object.fromEntries(starts);
    this.bytes = memory.end;
    if (this.bytes > MOST_BYTES)
      throw new InputError(
        `Searching ${this.clusters} clusters over ${periods} periods in ${this.lanes} realizations needs ${(this.bytes / 1e9).toFixed(1)} GB in one piece, and the limit is ${MOST_BYTES / 1e9}. Use fewer realizations or clusters.`,
        { field: "realizations" },
      );
  }

  settingsRow({ period, lower, upper, flow, scale }: Settings): number[] {
    const { discount, riskDiscount, length } = this.complex.periods[period];
    return [
      discount,
      riskDiscount,
      length,
      ...lower,
      ...upper,
      ...flow,
      ...this.scaled.map(({ site, slot }) => scale[site][slot]),
    ];
  }

  tablesIn(memory: ArrayBuffer): Tables {
    return Object.fromEntries(
      Object.entries(this.shapes).map(([name, [type, length]]) => [
        name,
        new type(memory, this.at[name as keyof Tables], length),
      ]),
    ) as unknown as Tables;
  }
}
