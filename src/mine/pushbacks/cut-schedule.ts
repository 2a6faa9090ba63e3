/** A quick schedule of whole benches, by which designs of pushbacks are valued. */

import { depreciationOf } from "../../case/finance";
import { addTo, sum } from "../../core/math/lists";
import { workingShare } from "../../core/model/decisions";
import type { FullProblem } from "../../engine/problem/problem";
import { isErratic } from "../../engine/search/effort";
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
  mine: number;
  period: number;
  share: number;
}

/** Adding and removing blocks leaves rounding errors in a cut's totals. Less than this counts as nothing. */
const LEAST_AMOUNT = 1e-3;
const NO_FINANCE = { capital: 0, fixedCost: 0, closureCost: 0, taxRate: 0 };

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
  /** What the last run dug, in order. Entries are used again, so only the first `digCount` hold. */
  private readonly log: Dig[] = [];
  private digCount = 0;
  private depreciation = { usual: [0], last: [0] };
  readonly pushbackOf: Int32Array;
  /** By cut: the share of it that was dug before the period in which it was finished. */
  private readonly doneBefore: Float64Array;
  /** Indexed by the number of benches that a limit on sinking allows. */
  private readonly covers: Cover[] = [];
  private readonly coverList: Cover[];
  private readonly content: Float64Array;
  /** By pair of pushbacks: how many blocks of the first lie right under one of the second. */
  private readonly contacts: Int32Array;
  private readonly sizes: Int32Array;
  private readonly geometry: Geometry;
  /** By bench: the blocks in a square of the working width. */
  private readonly workings: number[];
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
    /** A bit for each earlier face that it lies behind, directly or not. Faces that are 32 apart share a bit. */
    behind: number;
  }[] = [];
  /** By period, with the last run's purchases: the limits, as in `margins.limits`. */
  limits: Float64Array[] = [];
  /**
   * Whether periods end only where a panel can. In a tiny pit that decides what a design is worth. In a large one it
   * hardly matters, and would only make the value jump as walls move.
   */
  private readonly isRounded: boolean;
  private purchases: number[] = [];
  /** By period: the discounted penalties of standing idle after it. Only a mine with finance closes, and escapes them. */
  private idleAfter: number[] = [];
  private limitsFor?: Int32Array;

  constructor(
    private readonly problem: FullProblem,
    readonly model: CutOffModel,
    /** Blocks in pushbacks from this number on are not mined. */
    readonly pushbacks: number,
  ) {
    this.geometry = problem.geometry as Geometry;
    const { benches, due } = this.geometry;
    this.benches = benches.length;
    this.isRounded = isErratic(problem);
    this.workings = benches.map(({ width }) => width[0] * width[1]);
    const cuts = (pushbacks + 1) * benches.length;
    this.blocks = new Int32Array(cuts);
    this.finished = new Int16Array(cuts);
    this.content = new Float64Array(cuts * model.stride);
    this.contacts = new Int32Array(pushbacks * pushbacks);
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
    this.mined = new Float64Array(model.stride);
    this.room = new Float64Array(model.stride);
    this.doneBefore = new Float64Array(cuts);
    for (const span of this.geometry.sinking.flat(2))
      this.covers[span.benches] ??= new Cover(this.geometry, pushbacks, span.benches);
    this.coverList = this.covers.filter(Boolean);
    this.pushbackOf = new Int32Array(due.length).fill(pushbacks);
    for (const block of due.keys()) this.count(block, 1);
  }

  move(block: number, pushback: number): void {
    const old = this.pushbackOf[block];
    if (old === pushback) return;
    this.count(block, -1);
    this.pushbackOf[block] = pushback;
    this.count(block, 1);
    const { stride, content } = this.model;
    const totals = this.content;
    const bench = this.geometry.benchOf[block];
    let from = (old * this.benches + bench) * stride;
    let to = (pushback * this.benches + bench) * stride;
    for (let entry = block * stride, end = entry + stride; entry < end; entry++) {
      totals[from++] -= content[entry];
      totals[to++] += content[entry];
    }
  }

  private count(block: number, sign: number): void {
    const { pushbackOf, pushbacks, geometry } = this;
    const pushback = pushbackOf[block];
    const cut = pushback * this.benches + geometry.benchOf[block];
    this.blocks[cut] += sign;
    this.sizes[pushback * this.problem.complex.mineCount + this.problem.mineOf[block]] += sign;
    if (this.dueBlocks.size > 0) {
      const counts = this.dueBlocks.get(geometry.due[block]);
      if (counts) counts[cut] += sign;
    }
    if (pushback === pushbacks) return;
    const over = geometry.above[block];
    const under = geometry.below[block];
    if (over >= 0 && pushbackOf[over] < pushbacks)
      this.contacts[pushback * pushbacks + pushbackOf[over]] += sign;
    if (under >= 0 && pushbackOf[under] < pushbacks)
      this.contacts[pushbackOf[under] * pushbacks + pushback] += sign;
    for (let cover = 0; cover < this.coverList.length; cover++)
      this.coverList[cover].count(block, pushbackOf, sign);
  }

  /** How many pushbacks had blocks in the last run. */
  get used(): number {
    return this.faces.length;
  }

  isUsed(pushback: number, mine: number): boolean {
    return this.sizes[pushback * this.problem.complex.mineCount + mine] > 0;
  }

  /** What the last run dug, in order. */
  get digs(): Dig[] {
    return this.log.slice(0, this.digCount).map((dig) => ({ ...dig }));
  }

  /** The value of a sequence, with the mine closing in whichever period is best. Each period's destinations are added to `destinations`, if given. */
  run(sequence: Sequence, destinations?: number[][]): number {
    const { model, mined, room } = this;
    const { periods, sites, finance } = this.problem.complex;
    const { capital, fixedCost, closureCost, taxRate } = finance ?? NO_FINANCE;
    this.applyPurchases(sequence.units);
    this.openFaces();
    model.restart();
    this.digCount = 0;
    let best = Number.NEGATIVE_INFINITY;
    let value = -capital;
    let taxLoss = finance?.opening.losses ?? 0;
    for (let period = 0; period < periods.length; period++) {
      const limits = this.limits[period];
      mined.fill(0);
      room[ORE] =
        model.mainLimit < 0 ? Number.POSITIVE_INFINITY : sequence.pace[period] * limits[model.mainLimit];
      for (let limit = 0; limit < model.miningLimits.length; limit++)
        room[FIRST_USE + limit] = limits[model.miningLimits[limit]];
      this.dig(period, sequence.priority);
      const sent = destinations && this.problem.clusters.map(() => new Float64Array(sites.length));
      const earned = model.treat(period, mined, limits, sequence.stocked[period], sent);
      if (sent) destinations.push(model.destinations(sent));
      const isExhausted = mined[DIRECT_CASH] === 0 && earned <= 0 && period > this.lastDue && this.isDugOut();
      if (isExhausted && !destinations) break;
      const { discount, riskDiscount, length } = periods[period];
      const cash = earned - fixedCost * length;
      const profit = cash - taxLoss - this.depreciation.usual[period];
      const lastProfit = cash - taxLoss - this.depreciation.last[period] - closureCost;
      value += discount * (cash - this.purchases[period]) - riskDiscount * model.shortagePenalty(limits);
      const closed =
        value - discount * (closureCost + taxRate * Math.max(0, lastProfit)) - this.idleAfter[period];
      if (closed > best && period >= this.lastDue) {
        best = closed;
        this.life = period + 1;
      }
      value -= discount * taxRate * Math.max(0, profit);
      taxLoss = Math.max(0, -profit);
    }
    return best - this.latenessPenalty();
  }

  /** For each mine, the total of something over what the last run dug within its life, given that amount by cut. */
  dugOf(amounts: Int32Array, totals: Float64Array): Float64Array {
    const { log } = this;
    totals.fill(0);
    for (let entry = 0; entry < this.digCount && log[entry].period < this.life; entry++)
      if (log[entry].cut < amounts.length)
        totals[log[entry].mine] += log[entry].share * amounts[log[entry].cut];
    return totals;
  }

  private openFaces(): void {
    const { faces, firstBench } = this;
    faces.length = 0;
    this.finished.fill(this.problem.complex.periods.length);
    for (let mine = 0; mine + 1 < firstBench.length; mine++)
      for (let pushback = 0; pushback < this.pushbacks; pushback++)
        if (this.isUsed(pushback, mine)) {
          let behind = 0;
          for (let other = faces.length - 1; other >= 0 && faces[other].mine === mine; other--)
            if (
              this.geometry.isGiven[mine] ||
              this.contacts[pushback * this.pushbacks + faces[other].pushback] > 0
            )
              behind |= (1 << other) | faces[other].behind;
          const bench = this.nextBench(pushback, mine, firstBench[mine]);
          faces.push({ pushback, mine, bench, left: 1, waitsUntil: 0, behind });
        }
  }

  /** A pushback may not go below one that it lies behind, whose pit is the opening that it is dug from. */
  private isHeldUp(index: number): boolean {
    const { faces } = this;
    const { mine, bench, behind } = faces[index];
    for (let other = index - 1; other >= 0 && faces[other].mine === mine; other--)
      if (faces[other].bench <= bench && behind & (1 << other)) return true;
    return false;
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
  private dig(period: number, priority: Float64Array): void {
    const { faces, benches, content, mined, room, firstBench } = this;
    const { stride, miningLimits } = this.model;
    for (;;) {
      let next = -1;
      let lowest = Number.POSITIVE_INFINITY;
      for (let index = 0; index < faces.length; index++) {
        const { pushback, mine, bench, waitsUntil } = faces[index];
        if (waitsUntil > period || bench === firstBench[mine + 1]) continue;
        if (priority[pushback * benches + bench] >= lowest || this.isHeldUp(index)) continue;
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
      const wanted = share;
      if (this.isRounded && share < face.left) share = this.shareToFace(cut, face.left, share);
      for (let entry = 0, at = cut * stride; entry < stride; entry++) mined[entry] += share * content[at++];
      for (let entry = ORE; entry < FIRST_USE + miningLimits.length; entry++)
        room[entry] -= share * content[cut * stride + entry];
      if (this.digCount === this.log.length) this.log.push({ cut, mine: 0, period, share });
      const dig = this.log[this.digCount++];
      dig.cut = cut;
      dig.mine = face.mine;
      dig.period = period;
      dig.share = share;
      if (binding < 0 && reachable === 1) {
        this.doneBefore[cut] = 1 - face.left;
        this.finished[cut] = period;
        face.bench = this.nextBench(face.pushback, face.mine, face.bench + 1);
        face.left = 1;
        continue;
      }
      face.left -= share;
      face.waitsUntil = period + 1;
      // Room for a block or more may be of use at another face.
      if (binding < 0 || (wanted - share) * this.blocks[cut] >= 1) continue;
      if (binding === ORE) return;
      for (let other = 0; other < faces.length; other++)
        if (faces[other].mine === face.mine) faces[other].waitsUntil = period + 1;
    }
  }

  /** Rounds a share of a cut down to whole blocks, so that at least a working is dug and at least one is left. */
  private shareToFace(cut: number, left: number, share: number): number {
    const [blocks, working] = [this.blocks[cut], this.workings[cut % this.benches]];
    const dug = Math.min(Math.floor(share * blocks + LEAST_AMOUNT), Math.round(left * blocks) - working);
    return dug < working ? 0 : dug / blocks;
  }

  /** A working's blocks for each cut that the last run closed the mine in. A plan finishes every panel that it begins. */
  unfinishedBlocks(): number {
    const { log, life, finished } = this;
    let total = 0;
    for (let entry = 0; this.isRounded && entry < this.digCount; entry++) {
      const { cut, period, share } = log[entry];
      if (period === life - 1 && share > 0 && finished[cut] >= life)
        total += this.workings[cut % this.benches];
    }
    return total;
  }

  /**
   * How much of a face's cut may be gone by the end of a period. A cut is dug in the same direction as those
   * above it.
   */
  private shareWithinSinking(index: number, period: number): number {
    const { faces, finished } = this;
    const { pushback, mine, bench } = faces[index];
    let share = 1;
    const spans = this.geometry.sinking[mine][period];
    for (let span = 0; span < spans.length; span++) {
      const { first, benches } = spans[span];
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
    this.depreciation = depreciationOf(complex, { units });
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
    const idle = this.limits.map((limits, period) =>
      complex.finance ? 0 : complex.periods[period].riskDiscount * this.model.shortagePenalty(limits, limits),
    );
    this.idleAfter = idle.map((_, period) => sum(idle.slice(period + 1)));
  }
}
