import { type Settings, settingsOf } from "../ledger/settings";
import { type Adjacency, reverseAdjacency } from "../model/adjacency";
import { copyDecisions, type Decisions } from "../model/decisions";
import type { Problem } from "../model/problem";
import type { Evaluator, EvaluatorOf } from "./evaluator";
import { Schedule } from "./schedule";

/** Hard limits on a path's schedule, besides the slope. */
export interface ScheduleLimits {
  /** In place of the problem's, if they are stricter. */
  predecessors?: Adjacency;
  /** Whether a schedule that kept the limits still does with its trial. */
  areKept(schedule: Schedule): boolean;
}

/** What a search needs to value a path, and to keep it legal. */
export interface BranchParts<P extends Problem, E extends Evaluator> {
  evaluatorOf: EvaluatorOf<P, E>;
  limitsOf?(problem: P, decisions: Decisions): ScheduleLimits | undefined;
}

/** One path of a plan under search: its decisions, kept in step with their value. */
export class BranchSearch<P extends Problem = Problem, E extends Evaluator = Evaluator> {
  readonly schedule: Schedule;
  /** Its `period` is the same array as the schedule's. */
  readonly decisions: Decisions;
  readonly evaluator: E;
  objective = 0;
  private readonly limits?: ScheduleLimits;
  /** By period. */
  private settings: Settings[] = [];
  private readonly undo: (() => void)[] = [];
  private trialGain = 0;

  constructor(
    readonly problem: P,
    start: Decisions,
    { evaluatorOf, limitsOf }: BranchParts<P, E>,
    firstFree: number,
    sharedPeriods: number,
  ) {
    this.limits = limitsOf?.(problem, start);
    const predecessors = this.limits?.predecessors ?? problem.predecessors;
    const periods = problem.complex.periods.length;
    this.schedule = new Schedule(
      predecessors,
      reverseAdjacency(predecessors),
      periods,
      start.period,
      firstFree,
    );
    this.decisions = { ...copyDecisions(start), period: this.schedule.period };
    this.evaluator = evaluatorOf(problem, this.decisions, sharedPeriods);
    this.load(start);
  }

  /** Replaces every decision, and values the result from scratch. */
  load(source: Decisions): void {
    const { complex } = this.problem;
    this.schedule.reset(source.period);
    for (const table of ["destination", "flow", "mode", "units"] as const)
      this.decisions[table].set(source[table]);
    this.settings = complex.periods.map((_, period) => settingsOf(complex, this.decisions, period));
    this.undo.length = 0;
    this.objective = this.evaluator.load(this.schedule, this.settings);
  }

  /** The upper limit of a target in a period, as the plan stands. */
  limit(period: number, target: number): number {
    return this.settings[period].upper[target];
  }

  setDestination(period: number, cluster: number, site: number): void {
    const entry = period * this.problem.clusters.length + cluster;
    this.evaluator.reroute(period, cluster, this.decisions.destination[entry], site);
    this.write(this.decisions.destination, entry, site);
  }

  setFlow(period: number, link: number, value: number): void {
    this.write(this.decisions.flow, period * this.problem.complex.links.length + link, value);
    this.reset({ ...this.settings[period], flow: this.settings[period].flow.with(link, value) });
  }

  setMode(period: number, mode: number, active: boolean): void {
    this.write(this.decisions.mode, period * this.problem.complex.modes.length + mode, Number(active));
    this.followCapacity(period);
  }

  setUnits(period: number, investment: number, units: number): void {
    const { investments, periods } = this.problem.complex;
    const entry = period * investments.length + investment;
    const added = units - this.decisions.units[entry];
    this.evaluator.spend(added * investments[investment].cost * periods[period].discount);
    this.write(this.decisions.units, entry, units);
    for (let later = period; later < periods.length; later++) this.followCapacity(later);
  }

  /** -Infinity if the trial breaks a hard limit, and so must be discarded. */
  gain(): number {
    if (this.limits?.areKept(this.schedule) === false) return Number.NEGATIVE_INFINITY;
    this.trialGain = this.evaluator.gain(this.schedule);
    return this.trialGain;
  }

  /** Call `gain` first. */
  commit(): void {
    this.evaluator.close(this.schedule, true);
    this.schedule.commit();
    this.objective += this.trialGain;
    this.trialGain = 0;
    if (this.undo.length > 0) this.undo.length = 0;
  }

  discard(): void {
    this.evaluator.close(this.schedule, false);
    this.schedule.discard();
    this.trialGain = 0;
    while (this.undo.length > 0) this.undo.pop()?.();
  }

  private write<Value>(table: Record<number, Value>, entry: number, value: Value): void {
    const before = table[entry];
    table[entry] = value;
    this.undo.push(() => {
      table[entry] = before;
    });
  }

  private reset(settings: Settings): void {
    this.write(this.settings, settings.period, settings);
    this.evaluator.reset(settings);
  }

  /** Applies new modes or units. Reclaim levels move with the capacity, or the stockpiles would not fill the new room. */
  private followCapacity(period: number): void {
    const { complex } = this.problem;
    const before = this.settings[period];
    this.reset(settingsOf(complex, this.decisions, period));
    complex.links.forEach(({ from, to }, link) => {
      const { capacity } = complex.sites[to];
      if (complex.sites[from].kind !== "stockpile" || capacity < 0) return;
      const [was, now, level] = [before.upper[capacity], this.limit(period, capacity), before.flow[link]];
      if (now !== was && (level > 0 || was <= 0))
        this.setFlow(period, link, Math.max(0, now - (was - level)));
    });
  }
}
