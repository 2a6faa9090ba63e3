import type { SearchState } from "../../core/anneal/annealer";
import type { Scope } from "../../core/anneal/scope";
import { sum } from "../../core/math/lists";
import type { FullProblem } from "../../engine/problem/problem";
import { blockTemperatureOf } from "../../engine/problem/problem";
import type { Geometry } from "../digging/geometry";
import type { CutOffModel } from "./cut-offs";
import { CutSchedule, type Production, type Sequence } from "./cut-schedule";
import { OUTSIDE, PushbackLayout } from "./layout";

/** Pushbacks with a schedule of their cuts. */
export interface Candidate {
  pushback: Uint8Array;
  sequence: Sequence;
  value: number;
}

/**
 * What each block side on a wall costs, and each pushback, in costs of waiting (see `DesignSearch.costOfWaiting`).
 * They keep walls smooth and pushbacks few. They are no part of a plan's objective.
 */
const [WALL_COST, PUSHBACK_COST] = [0.3, 30];

/** A loss of this many temperatures is hardly ever accepted. */
const HOPELESS = 3;
/** Mining twice the ore that the plant can take leaves the search room to raise or lower the cut-off. */
const FIRST_PACE = 2;
/** Resetting the priorities costs two runs of the schedule, so it is done only once in this many bursts of moves. */
const BURSTS_PER_RESET = 16;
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
  best: Candidate;
  readonly layout: PushbackLayout;
  readonly cuts: CutSchedule;
  /** What a typical block loses by being mined a period later: the unit of temperatures and penalties. */
  readonly costOfWaiting: number;
  private committed: Sequence;
  private trialValue = 0;
  /** The value of the schedule alone, before the costs of walls and pushbacks. */
  private scheduleValue = 0;
  private trialScheduleValue = 0;
  /** Whether `cuts` already holds the blocks that the layout's trial has moved. */
  private isTrialInCuts = false;
  private bursts = 0;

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
      this.layout.narrow,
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
    this.costOfWaiting = blockTemperatureOf(problem);
    this.sequence = this.committed = sequence;
    this.best = { pushback: this.layout.pushback, sequence, value: Number.NEGATIVE_INFINITY };
  }

  /** Commits the layout's trial with this sequence, whatever it is worth, and forgets the best so far. */
  begin(sequence: Sequence): void {
    this.sequence = sequence;
    this.gain();
    this.commit();
    this.best = { ...this.best, value: Number.NEGATIVE_INFINITY };
    this.keepIfBest();
  }

  gain(): number {
    this.updateCuts(true);
    this.trialScheduleValue = this.cuts.run(this.sequence);
    this.trialValue =
      this.trialScheduleValue -
      this.costOfWaiting * (WALL_COST * this.layout.wallLength + PUSHBACK_COST * this.cuts.used);
    return (this.trialValue - this.objective) * this.discountCorrection();
  }

  /**
   * A test before the slow repair of the width. That passes more blocks the same way, so it seldom turns a
   * loss into a gain.
   */
  isPromising(): boolean {
    this.updateCuts(true);
    const gain = this.cuts.run(this.sequence) - this.scheduleValue;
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
    this.scheduleValue = this.trialScheduleValue;
  }

  discard(): void {
    if (this.isTrialInCuts) this.updateCuts(false);
    this.layout.discard();
    this.sequence = this.committed;
  }

  keepIfBest(): void {
    if (this.objective > this.best.value)
      this.best = { pushback: this.layout.pushback.slice(), sequence: this.sequence, value: this.objective };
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
    if (this.bursts++ % BURSTS_PER_RESET === 0) this.resetPriorities();
  }

  /** Sets each priority to the time at which its cut is begun, so that moves can shift priorities by periods. */
  resetPriorities(): void {
    this.sequence = { ...this.sequence, priority: timesOfCuts(this.cuts, this.sequence, this.problem) };
    if (this.gain() >= -ROUNDING * Math.abs(this.objective)) this.commit();
    else this.discard();
  }

  /** How many blocks the sequence digs within the periods. */
  blocksMined(): number {
    const production: Production = { digs: [], destinations: [] };
    this.cuts.run(this.sequence, production);
    return sum(production.digs.map(({ cut, share }) => share * this.cuts.blocks[cut]));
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
  const record: Production = { digs: [], destinations: [] };
  cuts.run(sequence, record);
  const { benches, pushbacks, blocks } = cuts;
  const time = new Float64Array(sequence.priority.length).fill(Number.NaN);
  for (const period of complex.periods.keys()) {
    const digs = record.digs.filter((dig) => dig.period === period);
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
