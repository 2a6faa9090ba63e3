import type { SearchState } from "../../core/anneal/annealer";
import type { Scope } from "../../core/anneal/scope";
import { sum } from "../../core/math/lists";
import type { FullProblem } from "../../engine/problem/problem";
import { blockTemperatureOf } from "../../engine/problem/problem";
import { isErratic } from "../../engine/search/effort";
import type { Geometry } from "../digging/geometry";
import type { CutOffModel } from "./cut-offs";
import { CutSchedule, type Sequence } from "./cut-schedule";
import { OUTSIDE, PushbackLayout } from "./layout";

/** Pushbacks with a schedule of their cuts. */
export interface Candidate {
  pushback: Uint8Array;
  sequence: Sequence;
  /** Less all the costs of its shape. */
  value: number;
  /** The part of those costs that is for having too many narrow blocks. */
  narrowCost: number;
}

/**
 * What each block side on a wall costs, and each pushback, in costs of waiting
 * (see `DesignSearch.costOfWaiting`). They keep walls smooth and pushbacks few. They are no part of a plan's
 * objective.
 */
const [WALL_COST, PUSHBACK_COST] = [0.1, 30];
/** In a small pit a pushback costs only this for each block, or it would outweigh what the pushback earns. */
const MOST_PER_BLOCK = 0.015;
/** Narrow blocks are free up to this share of those dug: just under the tenth that a plan may have outside workings. */
const FREE_NARROW_SHARE = 0.09;
/** At this `strictness`, the share acts almost as a hard limit. */
export const STRICT = 2000;

/** Each of `CutSchedule.unfinishedBlocks` costs as much as this many blocks in a thin strip. */
const UNFINISHED_WEIGHT = 3;
/** A tiny pit has few cuts to order. */
const DRAWS_PER_LAYOUT = { usual: 400, tiny: 100 };
/** A loss of this many temperatures is hardly ever accepted. */
const HOPELESS = 3;
/** Mining twice the ore that the plant can take leaves the search room to raise or lower the cut-off. */
const FIRST_PACE = 2;
/** Resetting the priorities costs two runs of the schedule, so it is done only once in this many trials. */
const TRIALS_PER_RESET = 300;
/** A loss below this share of the objective is only rounding. */
const ROUNDING = 1e-9;
/** In periods: puts an unused pushback just ahead of the next one in priority. */
const JUST_BEFORE = 1e-3;

/** Pushbacks and their sequence under search, valued by the cut-off model. */
export class DesignSearch implements SearchState {
  objective = 0;
  sequence: Sequence;
  /** The period that the trial affects. */
  period = 0;
  temperature = Number.POSITIVE_INFINITY;
  /**
   * Weighs the square of the narrow blocks beyond the free share, in costs of waiting. While it is low, walls can pass
   * through shapes that could not be dug, on their way to better ones. It takes effect at `begin`.
   */
  strictness = STRICT;
  /** What each block costs that lies in a strip narrower than the width, in costs of waiting. */
  thinCost = 0;
  /** Moves on a layout's sequence: few, since many layouts are tried and they only have to be ranked. */
  readonly drawsPerLayout: number;
  best: Candidate;
  readonly layout: PushbackLayout;
  readonly cuts: CutSchedule;
  /** What a typical block loses by being mined a period later: the unit of temperatures and penalties. */
  readonly costOfWaiting: number;
  private readonly pushbackCost: number;
  private committed: Sequence;
  private trialValue = 0;
  /** The value of the schedule alone, before the costs of walls and pushbacks. */
  private scheduleValue = 0;
  private trialScheduleValue = 0;
  /** Whether `cuts` already holds the blocks that the layout's trial has moved. */
  private isTrialInCuts = false;
  /** The layout's count of blocks placed when `isPromising` ran the schedule for this trial, or -1. */
  private placedAtRun = -1;
  private narrowCost = 0;
  private trialNarrowCost = 0;
  private trials = 0;
  /** By mine: the blocks dug, and their narrowness. */
  private readonly dug: Float64Array[];

  constructor(
    readonly problem: FullProblem,
    model: CutOffModel,
    readonly scope: Scope,
    units: Int32Array,
    readonly shouldStop: () => boolean = () => false,
  ) {
    const geometry = problem.geometry as Geometry;
    this.layout = new PushbackLayout(geometry, problem.slope);
    this.cuts = new CutSchedule(
      problem,
      model,
      geometry.givenPushback.reduce((most, number) => Math.max(most, number + 1), OUTSIDE),
    );
    for (const [block, pushback] of geometry.givenPushback.entries())
      if (geometry.isGiven[problem.mineOf[block]]) this.cuts.move(block, pushback);
    const sequence = {
      priority: new Float64Array(this.cuts.blocks.length),
      pace: new Float64Array(problem.complex.periods.length).fill(FIRST_PACE),
      stocked: new Int32Array(problem.complex.periods.length),
      units,
    };
    this.drawsPerLayout = DRAWS_PER_LAYOUT[isErratic(problem) ? "tiny" : "usual"];
    this.pushbackCost = Math.min(PUSHBACK_COST, MOST_PER_BLOCK * problem.blocks.length);
    this.dug = [0, 1].map(() => new Float64Array(problem.complex.mineCount));
    this.costOfWaiting = blockTemperatureOf(problem);
    this.sequence = this.committed = sequence;
    this.best = { pushback: this.layout.pushback, sequence, value: Number.NEGATIVE_INFINITY, narrowCost: 0 };
  }

  /** Commits the layout's trial with this sequence, whatever it is worth, and forgets the best so far. */
  begin(sequence: Sequence): void {
    this.sequence = sequence;
    this.gain();
    this.commit();
    this.trials = TRIALS_PER_RESET;
    this.best = { ...this.best, value: Number.NEGATIVE_INFINITY };
    this.keepIfBest();
  }

  gain(): number {
    const { layout, cuts } = this;
    // A repair that moved no block leaves the run that `isPromising` made as it was.
    if (this.placedAtRun !== layout.placed) {
      this.updateCuts(true);
      this.trialScheduleValue = cuts.run(this.sequence);
    }
    this.placedAtRun = -1;
    this.trials++;
    const thinCost = this.thinCost * (layout.thinBlocks + UNFINISHED_WEIGHT * cuts.unfinishedBlocks());
    this.trialNarrowCost = this.costOfNarrowBlocks();
    this.trialValue =
      this.trialScheduleValue -
      this.trialNarrowCost -
      this.costOfWaiting * (WALL_COST * layout.wallLength + thinCost + this.pushbackCost * cuts.used);
    return (this.trialValue - this.objective) * this.discountCorrection();
  }

  private costOfNarrowBlocks(): number {
    const blocks = this.cuts.dugOf(this.cuts.blocks, this.dug[0]);
    const narrow = this.cuts.dugOf(this.layout.narrow, this.dug[1]);
    let cost = 0;
    for (let mine = 0; mine < blocks.length; mine++) {
      const excess = narrow[mine] - FREE_NARROW_SHARE * blocks[mine];
      if (excess > 0) cost += (excess * excess) / blocks[mine];
    }
    return this.strictness * this.costOfWaiting * cost;
  }

  /**
   * A test before the slow repair of the width. That passes more blocks the same way, so it seldom turns a
   * loss into a gain.
   */
  isPromising(): boolean {
    this.updateCuts(true);
    this.trialScheduleValue = this.cuts.run(this.sequence);
    const gain = this.trialScheduleValue - (this.scheduleValue - this.narrowCost);
    this.placedAtRun = this.layout.placed;
    return gain * this.discountCorrection() > -(HOPELESS * this.temperature + this.costOfWaiting);
  }

  /**
   * Scales a gain to the money of the middle period. Otherwise discounting would make late losses too easy to
   * accept.
   */
  private discountCorrection(): number {
    const { periods } = this.problem.complex;
    return (
      periods[periods.length >> 1].discount / periods[Math.min(this.period, periods.length - 1)].discount
    );
  }

  commit(): void {
    this.layout.commit();
    this.isTrialInCuts = false;
    this.committed = this.sequence;
    this.objective = this.trialValue;
    this.narrowCost = this.trialNarrowCost;
    this.scheduleValue = this.trialScheduleValue;
  }

  discard(): void {
    if (this.isTrialInCuts) this.updateCuts(false);
    this.placedAtRun = -1;
    this.layout.discard();
    this.sequence = this.committed;
  }

  keepIfBest(): void {
    const { layout, sequence, objective: value, narrowCost } = this;
    if (value > this.best.value)
      this.best = { pushback: layout.pushback.slice(), sequence, value, narrowCost };
  }

  restoreBest(): void {
    this.resume(this.best);
  }

  resume({ pushback, sequence }: Candidate): void {
    this.layout.load(pushback);
    this.layout.mend("later", false);
    this.begin(sequence);
  }

  betweenBursts(): void {
    if (this.trials >= TRIALS_PER_RESET) this.resetPriorities();
  }

  /** Sets each priority to the time at which its cut is begun, so that moves can shift priorities by periods. */
  resetPriorities(): void {
    this.trials = 0;
    this.sequence = { ...this.sequence, priority: timesOfCuts(this.cuts, this.sequence, this.problem) };
    if (this.gain() >= -ROUNDING * Math.abs(this.objective)) this.commit();
    else this.discard();
  }

  /** How many blocks the sequence digs within the periods. */
  blocksMined(): number {
    this.cuts.run(this.sequence);
    return sum(this.cuts.digs.map(({ cut, share }) => share * this.cuts.blocks[cut]));
  }

  /** `cuts` may have a higher number for "not mined", since a case can give more pushbacks than a layout can hold. */
  private inCuts(pushback: number): number {
    return pushback === OUTSIDE ? this.cuts.pushbacks : pushback;
  }

  /** Applies the layout's trial to `cuts`, or takes it back. */
  private updateCuts(withTrial: boolean): void {
    const { changed, changedCount, before, pushback } = this.layout;
    for (let entry = 0; entry < changedCount; entry++) {
      const block = changed[entry];
      this.cuts.move(block, this.inCuts(withTrial ? pushback[block] : before[block]));
    }
    this.isTrialInCuts = withTrial;
  }
}

/**
 * When each cut is begun, in periods. An empty cut takes the time of a neighbour, ready for any blocks that
 * it gets.
 */
function timesOfCuts(
  cuts: CutSchedule,
  sequence: Sequence,
  { complex, geometry }: FullProblem,
): Float64Array {
  cuts.run(sequence);
  const all = cuts.digs;
  const { benches, pushbacks, blocks } = cuts;
  const time = new Float64Array(sequence.priority.length).fill(Number.NaN);
  for (const period of complex.periods.keys()) {
    const digs = all.filter((dig) => dig.period === period);
    for (const [rank, { cut }] of digs.entries())
      if (Number.isNaN(time[cut])) time[cut] = period + rank / digs.length;
  }
  const mineOf = (bench: number): number => geometry?.benches[bench]?.mine ?? -1;
  const last = complex.periods.length;
  for (let pushback = pushbacks - 1; pushback >= 0; pushback--)
    for (let bench = 0, cut = pushback * benches; bench < benches; bench++, cut++) {
      if (!Number.isNaN(time[cut])) continue;
      const above = mineOf(bench - 1) === mineOf(bench) ? time[cut - 1] : Number.NaN;
      if (blocks[cut] > 0) time[cut] = last + pushback + bench / benches;
      else if (!cuts.isUsed(pushback, mineOf(bench)))
        time[cut] = pushback + 1 < pushbacks ? time[cut + benches] - JUST_BEFORE : last + pushbacks;
      else time[cut] = Number.isNaN(above) ? 0 : above;
    }
  return time;
}
