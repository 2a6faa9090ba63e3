import { addTo } from "../../core/math/lists";
import { workingShare } from "../../core/model/decisions";
import type { FullProblem } from "../../engine/problem/problem";
import { blockTemperatureOf } from "../../engine/problem/problem";
import type { Geometry } from "../digging/geometry";
import { Cover } from "./cover";
import { type CutOffModel, DIRECT_CASH, FIRST_USE, ORE } from "./cut-offs";

/** How cuts are scheduled. A cut is one bench of one pushback, numbered `pushback * benches + bench`. */
export interface Sequence {
  /** By cut. Of the cuts that lie open, the one with the lowest is dug next. */
  priority: Float64Array;
  /** By period: it ends when it has mined this many times the ore that the main plant can take, if not before. */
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

/**
 * Beyond this share, narrow blocks cost by the square of their number. The cost is a multiple of what a typical block
 * loses by waiting, and steep. Thin blocks count twice, so this keeps all of them under the tenth that a plan may have.
 */
const [FREE_NARROW_SHARE, NARROW_COST] = [0.09, 2000];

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
  /** By mine: the blocks that the run has dug so far, and the narrow ones among them. */
  private readonly dug: Float64Array;
  private readonly narrowCost: number;
  readonly pushbackOf: Int32Array;
  /** By cut: the share of it that was dug before the period in which it was finished. */
  private readonly doneBefore: Float64Array;
  /** By the benches that a limit on sinking allows. */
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
  /** For each block and period of delay: far more than any block earns. */
  private readonly latePenalty: number;
  private readonly mined: Float64Array;
  private readonly room: Float64Array;
  /** For each pushback of each mine that has blocks: its number, its mine, its open bench, and the share left of that. */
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
    /** By cut, its blocks that lie in no square of the working width, with thin ones counted more. The caller keeps it up to date. */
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
    this.content = new Float64Array(cuts * model.width);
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
    this.mined = new Float64Array(model.width);
    this.room = new Float64Array(model.width);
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
    const { width, content } = this.model;
    const cut = pushback * this.benches + this.geometry.benchOf[block];
    this.blocks[cut] += sign;
    this.sizes[pushback * this.problem.complex.mineCount + this.problem.mineOf[block]] += sign;
    if (this.dueBlocks.size > 0) {
      const counts = this.dueBlocks.get(this.geometry.due[block]);
      if (counts) counts[cut] += sign;
    }
    if (pushback === this.pushbacks) return;
    for (const cover of this.coverList) cover.count(block, this.pushbackOf, sign);
    for (let entry = 0, from = block * width, to = cut * width; entry < width; entry++)
      this.content[to + entry] += sign * content[from + entry];
  }

  /** How many pushbacks had blocks in the last run. */
  get used(): number {
    return this.faces.length;
  }

  isUsed(pushback: number, mine: number): boolean {
    return this.sizes[pushback * this.problem.complex.mineCount + mine] > 0;
  }

  /** The value of the sequence, if the mine closes when that is best. */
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
      const closed = value - discount * (finance?.closureCost ?? 0) - this.narrowness();
      const isExhausted = mined[DIRECT_CASH] === 0 && cash <= 0 && period >= this.lastDue && this.isDugOut();
      if (isExhausted && !record && period > 0) break;
      if (closed <= best || period < this.lastDue) continue;
      best = closed;
      this.life = period + 1;
    }
    return best - this.lateness();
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

  private dig(period: number, priority: Float64Array, record?: Production): void {
    const { faces, benches, content, mined, room, firstBench } = this;
    const { width, miningLimits } = this.model;
    for (;;) {
      let next = -1;
      let lowest = Number.POSITIVE_INFINITY;
      // No pushback goes deeper than one before it has gone, so that it always has a face to dig into.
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
        const amount = content[cut * width + entry];
        if (amount < 1e-3 || share * amount <= room[entry]) continue;
        share = Math.max(0, room[entry]) / amount;
        binding = entry;
      }
      for (let entry = 0; entry < width; entry++) mined[entry] += share * content[cut * width + entry];
      for (let entry = ORE; entry < FIRST_USE + miningLimits.length; entry++)
        room[entry] -= share * content[cut * width + entry];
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

  /** How much of a face's cut may be gone by the end of a period. A cut is dug in the same direction as those above it. */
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

  private narrowness(): number {
    let cost = 0;
    for (let entry = 0; entry < this.dug.length; entry += 2) {
      const excess = this.dug[entry + 1] - FREE_NARROW_SHARE * this.dug[entry];
      if (excess > 0) cost += (this.narrowCost * excess * excess) / this.dug[entry];
    }
    return cost;
  }

  private lateness(): number {
    let late = 0;
    for (const [period, counts] of this.dueBlocks)
      for (let cut = 0; cut < counts.length; cut++)
        if (counts[cut] > 0) late += counts[cut] * Math.max(0, this.finished[cut] - period);
    return this.latePenalty * late;
  }

  /** A sequence's purchases are replaced and never changed in place, so the limits are worked out once for each. */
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
