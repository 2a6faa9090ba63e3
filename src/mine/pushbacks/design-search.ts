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
 * What each side of a block on a wall costs, and each pushback, as multiples of what a typical block loses by waiting.
 * They keep walls smooth and pushbacks few, and count in the design alone.
 */
const [WALL_COST, PUSHBACK_COST] = [0.3, 30];

/** A loss of this many temperatures is hardly ever accepted. */
const HOPELESS = 3;
const FIRST_PACE = 2;

/** Pushbacks and their sequence under search, valued by the cut-off model. */
export class DesignSearch implements SearchState {
  objective = 0;
  sequence: Sequence;
  /** The period that the trial concerns. Late periods count for less, and are searched that much colder. */
  period = 0;
  temperature = Number.POSITIVE_INFINITY;
  best: Candidate;
  readonly layout: PushbackLayout;
  readonly cuts: CutSchedule;
  readonly costOfWaiting: number;
  private committed: Sequence;
  private trialValue = 0;
  /** The value before the prices on walls and pushbacks. */
  private production = 0;
  private trialProduction = 0;
  private isCounted = false;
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
      geometry.givenPushback.reduce((most, own) => Math.max(most, own + 1), OUTSIDE),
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

  /** Takes the layout's trial, whatever it is worth, as a new beginning. */
  begin(sequence: Sequence): void {
    this.sequence = sequence;
    this.gain();
    this.commit();
    this.best = { ...this.best, value: Number.NEGATIVE_INFINITY };
    this.keepIfBest();
  }

  gain(): number {
    this.count(true);
    this.trialProduction = this.cuts.run(this.sequence);
    this.trialValue =
      this.trialProduction -
      this.costOfWaiting * (WALL_COST * this.layout.wallLength + PUSHBACK_COST * this.cuts.used);
    return (this.trialValue - this.objective) * this.weight();
  }

  /** Whether a trial that is not yet of working width is worth mending. Mending passes more blocks the same way, so seldom turns a loss. */
  isPromising(): boolean {
    this.count(true);
    const gain = this.cuts.run(this.sequence) - this.production;
    return gain * this.weight() > -(HOPELESS * this.temperature + this.costOfWaiting);
  }

  private weight(): number {
    const { periods } = this.problem.complex;
    return (
      periods[periods.length >> 1].discount / periods[Math.min(this.period, periods.length - 1)].discount
    );
  }

  commit(): void {
    this.layout.commit();
    this.isCounted = false;
    this.committed = this.sequence;
    this.objective = this.trialValue;
    this.production = this.trialProduction;
  }

  discard(): void {
    if (this.isCounted) this.count(false);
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
    if (this.bursts++ % 16 === 0) this.resetPriorities();
  }

  /** Resets the priorities to the times at which the cuts are dug, so that a change to one is so many periods. */
  resetPriorities(): void {
    this.sequence = { ...this.sequence, priority: timesOfCuts(this.cuts, this.sequence, this.problem) };
    if (this.gain() >= -1e-9 * Math.abs(this.objective)) this.commit();
    else this.discard();
  }

  /** How many blocks the sequence digs within the periods. */
  blocksMined(): number {
    const production: Production = { digs: [], destinations: [] };
    this.cuts.run(this.sequence, production);
    return sum(production.digs.map(({ cut, share }) => share * this.cuts.blocks[cut]));
  }

  /** A case may give more pushbacks than a layout can hold. */
  private inCuts(pushback: number): number {
    return pushback === OUTSIDE ? this.cuts.pushbacks : pushback;
  }

  private count(isDone: boolean): void {
    const { changed, changedCount, before, pushback } = this.layout;
    for (let entry = 0; entry < changedCount; entry++) {
      const block = changed[entry];
      this.cuts.move(block, this.inCuts(isDone ? pushback[block] : before[block]));
    }
    this.isCounted = isDone;
  }
}

/** When each cut is begun, in periods. An empty cut takes the time of a neighbour, ready for any blocks that it gets. */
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
        time[cut] = pushback + 1 < pushbacks ? time[cut + benches] - 1e-3 : last + pushbacks;
      else time[cut] = Number.isNaN(above) ? 0 : above;
    }
  return time;
}
