/** A quick schedule of whole benches, by which designs of pushbacks are valued. */

import { addTo } from "../../core/math/lists";
import { workingShare } from "../../core/model/decisions";
import type { FullProblem } from "../../engine/problem/problem";
import { blockTemperatureOf } from "../../engine/problem/problem";
import type { Geometry } from "../digging/geometry";
import { Cover } from "./cover";
import { type CutOffModel, DIRECT_CASH, FIRST_USE, ORE } from "./cut-offs";

/** How cuts are scheduled. A cut is one bench of one pushback, numbered `pushback * benches + bench`. */
export interface Sequence {
  /** By cut. Of the cuts that can be dug, the one with the lowest number goes next. */
  priority: Float64Array;
  /** By period: the most ore that it may mine, as a multiple of the main plant's capacity. */
  pace: Float64Array;
  /** By period: how many of that plant's best clusters may wait on its stockpile. */
  stocked: Int32Array;
  /** By period and investment. */
  units: Int32Array;
}

/** A share of a cut that is dug in one period. */
export interface Dig {
  cut: number;
  period: number;
  share: number;
}

/** All that a run through the periods did. */
export interface Production {
  digs: Dig[];
  /** By period and cluster. */
  destinations: number[][];
}

/** Narrow blocks are free up to this share of those dug: just under the tenth that a plan may have outside workings. */
const FREE_NARROW_SHARE = 0.09;
/** Weighs the square of the excess, in costs of waiting. It is steep, so that the share acts almost as a hard limit. */
const NARROW_COST = 2000;
/** Adding and removing blocks leaves rounding errors in a cut's totals. Less than this counts as nothing. */
const LEAST_AMOUNT = 1e-3;

/**
 * Digs pushbacks bench by bench, as fast as the mining limits, the plant and the sinking rate allow, and values the
 * result. The periods' ends follow from the cuts' sizes, so a wall can move without upsetting any capacity.
 */
export class CutSchedule {
  readonly benches: number;
  /** By cut: its blocks, and the period in which the last run finished it. */
  readonly blocks: Int32Array;
  readonly finished: Int16Array;
  /** How many periods the last run mined in. */
  life = 0;
  /** Two entries for each mine: the blocks that the run has dug so far, and their total narrowness. */
  private readonly dug: Float64Array;
  private readonly narrowCost: number;
  readonly pushbackOf: Int32Array;
  /** By cut: the share of it that was dug before the period in which it was finished. */
  private readonly doneBefore: Float64Array;
  /** Indexed by the number of benches that a limit on sinking allows. */
  private readonly covers: Cover[] = [];
  private readonly coverList: Cover[];
  private readonly content: Float64Array;
  private readonly sizes: Int32Array;
  private readonly geometry: Geometry;
  /** By mine: its first bench, with one more entry for the end. */
  private readonly firstBench: number[];
  /** For each period by which some ground is due, how many of those blocks each cut holds. */
  private readonly dueBlocks = new Map<number, Int32Array>();
  private readonly lastDue: number;
  /** The penalty for each period by which a block is overdue. It is meant to outweigh what any block earns. */
  private readonly latePenalty: number;
  private readonly mined: Float64Array;
  private readonly room: Float64Array;
  /**
   * One for each pushback in use at each mine: the bench being dug, the share left of it, and when digging
   * may resume.
   */
  private readonly faces: {
    pushback: number;
    mine: number;
    bench: number;
    left: number;
    waitsUntil: number;
  }[] = [];
  private limits: Float64Array[] = [];
  private purchases: number[] = [];
  private limitsFor?: Int32Array;

  constructor(
    private readonly problem: FullProblem,
    readonly model: CutOffModel,
    /** By cut: the total narrowness of its blocks (see `width-check.ts`). The caller keeps it up to date. */
    private readonly narrow: Int32Array,
    /** Blocks in pushbacks from this number on are not mined. */
    readonly pushbacks: number,
  ) {
    this.geometry = problem.geometry as Geometry;
    const { benches, due } = this.geometry;
    this.benches = benches.length;
    const cuts = (pushbacks + 1) * benches.length;
    this.blocks = new Int32Array(cuts);
    this.finished = new Int16Array(cuts);
    this.content = new Float64Array(cuts * model.stride);
    this.sizes = new Int32Array((pushbacks + 1) * problem.complex.mineCount);
    this.firstBench = Array.from(
      { length: problem.complex.mineCount + 1 },
      (_, mine) => benches.filter((bench) => bench.mine < mine).length,
    );
    for (const period of due)
      if (period < problem.complex.periods.length && !this.dueBlocks.has(period))
        this.dueBlocks.set(period, new Int32Array(cuts));
    this.lastDue = Math.max(0, ...this.dueBlocks.keys());
    this.latePenalty =
      problem.worth.reduce((total, worth) => total + Math.abs(worth), 0) / Math.sqrt(problem.blocks.length);
    this.dug = new Float64Array(2 * problem.complex.mineCount);
    this.narrowCost = NARROW_COST * blockTemperatureOf(problem);
    this.mined = new Float64Array(model.stride);
    this.room = new Float64Array(model.stride);
    this.doneBefore = new Float64Array(cuts);
    for (const span of this.geometry.sinking.flat(2))
      this.covers[span.benches] ??= new Cover(this.geometry, pushbacks, span.benches);
    this.coverList = this.covers.filter(Boolean);
    this.pushbackOf = new Int32Array(due.length).fill(pushbacks);
    for (const block of due.keys()) this.add(block, 1);
  }

  move(block: number, pushback: number): void {
    if (this.pushbackOf[block] === pushback) return;
    this.add(block, -1);
    this.pushbackOf[block] = pushback;
    this.add(block, 1);
  }

  private add(block: number, sign: number): void {
    const pushback = this.pushbackOf[block];
    const { stride, content } = this.model;
    const cut = pushback * this.benches + this.geometry.benchOf[block];
    this.blocks[cut] += sign;
    this.sizes[pushback * this.problem.complex.mineCount + this.problem.mineOf[block]] += sign;
    if (this.dueBlocks.size > 0) {
      const counts = this.dueBlocks.get(this.geometry.due[block]);
      if (counts) counts[cut] += sign;
    }
    if (pushback === this.pushbacks) return;
    for (const cover of this.coverList) cover.count(block, this.pushbackOf, sign);
    for (let entry = 0, from = block * stride, to = cut * stride; entry < stride; entry++)
      this.content[to + entry] += sign * content[from + entry];
  }

  /** How many pushbacks had blocks in the last run. */
  get used(): number {
    return this.faces.length;
  }

  isUsed(pushback: number, mine: number): boolean {
    return this.sizes[pushback * this.problem.complex.mineCount + mine] > 0;
  }

  /** The discounted value of a sequence, with the mine closing in whichever period is best. */
  run(sequence: Sequence, record?: Production): number {
    const { model, mined, room } = this;
    const { periods, sites, finance } = this.problem.complex;
    this.applyPurchases(sequence.units);
    this.openFaces();
    model.restart();
    this.dug.fill(0);
    let value = 0;
    let best = Number.NEGATIVE_INFINITY;
    for (let period = 0; period < periods.length; period++) {
      const limits = this.limits[period];
      mined.fill(0);
      room[ORE] =
        model.mainLimit < 0 ? Number.POSITIVE_INFINITY : sequence.pace[period] * limits[model.mainLimit];
      for (let limit = 0; limit < model.miningLimits.length; limit++)
        room[FIRST_USE + limit] = limits[model.miningLimits[limit]];
      this.dig(period, sequence.priority, record);
      const sent = record && this.problem.clusters.map(() => new Float64Array(sites.length));
      const cash = model.treat(period, mined, limits, sequence.stocked[period], sent);
      if (sent) record.destinations.push(model.destinations(sent));
      const { discount, length } = periods[period];
      value += discount * (cash - this.purchases[period] - (finance?.fixedCost ?? 0) * length);
      const closed = value - discount * (finance?.closureCost ?? 0) - this.narrownessPenalty();
      const isExhausted = mined[DIRECT_CASH] === 0 && cash <= 0 && period >= this.lastDue && this.isDugOut();
      if (isExhausted && !record && period > 0) break;
      if (closed <= best || period < this.lastDue) continue;
      best = closed;
      this.life = period + 1;
    }
    return best - this.latenessPenalty();
  }

  private openFaces(): void {
    const { faces, firstBench } = this;
    faces.length = 0;
    this.finished.fill(this.problem.complex.periods.length);
    for (let mine = 0; mine + 1 < firstBench.length; mine++)
      for (let pushback = 0; pushback < this.pushbacks; pushback++)
        if (this.isUsed(pushback, mine))
          faces.push({
            pushback,
            mine,
            bench: this.nextBench(pushback, mine, firstBench[mine]),
            left: 1,
            waitsUntil: 0,
          });
  }

  private isDugOut(): boolean {
    return this.faces.every(({ mine, bench }) => bench === this.firstBench[mine + 1]);
  }

  private nextBench(pushback: number, mine: number, from: number): number {
    let bench = from;
    while (bench < this.firstBench[mine + 1] && this.blocks[pushback * this.benches + bench] === 0) bench++;
    return bench;
  }

  /** Digs cuts in order of priority, until the period has its ore or every face has to wait. */
  private dig(period: number, priority: Float64Array, record?: Production): void {
    const { faces, benches, content, mined, room, firstBench } = this;
    const { stride, miningLimits } = this.model;
    for (;;) {
      let next = -1;
      let lowest = Number.POSITIVE_INFINITY;
      // A pushback may not go below an earlier one, whose pit is the opening that it is dug from.
      for (let index = 0, deepest = 0; index < faces.length; index++) {
        const { pushback, mine, bench, waitsUntil } = faces[index];
        if (index === 0 || faces[index - 1].mine !== mine) deepest = firstBench[mine + 1];
        if (bench >= deepest) continue;
        deepest = bench;
        if (waitsUntil > period || priority[pushback * benches + bench] >= lowest) continue;
        lowest = priority[pushback * benches + bench];
        next = index;
      }
      if (next < 0) return;
      const face = faces[next];
      const reachable = this.shareWithinSinking(next, period);
      if (reachable < 1) {
        face.waitsUntil = period + 1;
        if (reachable <= 1 - face.left) continue;
      }
      const cut = face.pushback * benches + face.bench;
      let share = face.left - (1 - reachable);
      let binding = -1;
      for (let entry = ORE; entry < FIRST_USE + miningLimits.length; entry++) {
        const amount = content[cut * stride + entry];
        if (amount < LEAST_AMOUNT || share * amount <= room[entry]) continue;
        share = Math.max(0, room[entry]) / amount;
        binding = entry;
      }
      for (let entry = 0; entry < stride; entry++) mined[entry] += share * content[cut * stride + entry];
      for (let entry = ORE; entry < FIRST_USE + miningLimits.length; entry++)
        room[entry] -= share * content[cut * stride + entry];
      this.dug[2 * face.mine] += share * this.blocks[cut];
      if (cut < this.narrow.length) this.dug[2 * face.mine + 1] += share * this.narrow[cut];
      record?.digs.push({ cut, period, share });
      if (binding < 0 && reachable === 1) {
        this.doneBefore[cut] = 1 - face.left;
        this.finished[cut] = period;
        face.bench = this.nextBench(face.pushback, face.mine, face.bench + 1);
        face.left = 1;
        continue;
      }
      face.left -= share;
      if (binding < 0) continue;
      if (binding === ORE) return;
      for (const other of faces) if (other.mine === face.mine) other.waitsUntil = period + 1;
    }
  }

  /**
   * How much of a face's cut may be gone by the end of a period. A cut is dug in the same direction as those
   * above it.
   */
  private shareWithinSinking(index: number, period: number): number {
    const { faces, finished } = this;
    const { pushback, mine, bench } = faces[index];
    let share = 1;
    for (const { first, benches } of this.geometry.sinking[mine][period]) {
      const { counts } = this.covers[benches];
      for (let other = index; other >= 0 && faces[other].mine === mine; other--) {
        if (counts[(pushback * this.benches + bench) * this.pushbacks + faces[other].pushback] === 0)
          continue;
        const cut = faces[other].pushback * this.benches + bench - benches;
        if (finished[cut] >= first)
          share = Math.min(share, other === index && finished[cut] === first ? this.doneBefore[cut] : 0);
      }
    }
    return share;
  }

  private narrownessPenalty(): number {
    let cost = 0;
    for (let entry = 0; entry < this.dug.length; entry += 2) {
      const excess = this.dug[entry + 1] - FREE_NARROW_SHARE * this.dug[entry];
      if (excess > 0) cost += (this.narrowCost * excess * excess) / this.dug[entry];
    }
    return cost;
  }

  private latenessPenalty(): number {
    let late = 0;
    for (const [period, counts] of this.dueBlocks)
      for (let cut = 0; cut < counts.length; cut++)
        if (counts[cut] > 0) late += counts[cut] * Math.max(0, this.finished[cut] - period);
    return this.latePenalty * late;
  }

  /**
   * Works out each period's limits and spending. `units` is never changed in place, so the same array needs
   * no new work.
   */
  private applyPurchases(units: Int32Array): void {
    if (units === this.limitsFor) return;
    const { complex } = this.problem;
    const { margins } = this.model;
    this.limitsFor = units;
    this.limits = margins.idle.map((idle) => idle.slice(1).map((excess) => -excess));
    this.purchases = complex.periods.map(() => 0);
    units.forEach((count, entry) => {
      if (count === 0) return;
      const [bought, investment] = [
        Math.floor(entry / complex.investments.length),
        complex.investments[entry % complex.investments.length],
      ];
      this.purchases[bought] += count * investment.cost;
      for (const period of complex.periods.keys())
        for (const { target, amount } of investment.adds)
          addTo(
            this.limits[period],
            margins.ofCapacity(period, target).subarray(1),
            -count * amount * workingShare(complex, investment, bought, period),
          );
    });
  }
}
