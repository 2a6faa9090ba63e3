import { Evaluator } from "../../engine/evaluator/evaluator";
import { LifeAccounts } from "../../engine/evaluator/life-accounts";
import { WidthPenalty } from "../../engine/evaluator/width";
import type { Problem } from "../../engine/problem/problem";
import { DigLimits } from "../../mine/digging/dig-limits";
import { underDesign } from "../../mine/digging/panels";
import { settingsOf } from "../ledger/settings";
import { reverseAdjacency } from "../model/adjacency";
import { copyDecisions, type Decisions, purchaseCost } from "../model/decisions";
import { Schedule } from "./schedule";

/** One path of a plan under search: its decisions, kept in step with their value. */
export class BranchSearch {
  readonly schedule: Schedule;
  /** Its `period` is the schedule's own. */
  readonly decisions: Decisions;
  readonly evaluator: Evaluator;
  readonly digLimits?: DigLimits;
  objective = 0;
  private readonly width: WidthPenalty;
  private readonly lifeAccounts?: LifeAccounts;
  /** For each column of a settings row, the site that depends on it. */
  private readonly siteOfSetting: number[];
  private readonly undo: (() => void)[] = [];
  private spent = 0;
  private trialGain = 0;

  constructor(
    readonly problem: Problem,
    start: Decisions,
    firstFree: number,
    /** The periods that it shares with another branch, in which it cannot close. */
    leastLife = 0,
  ) {
    const { complex, predecessors } = underDesign(problem, start);
    this.digLimits = problem.geometry && new DigLimits(problem, problem.geometry, start.design);
    this.schedule = new Schedule(
      predecessors,
      reverseAdjacency(predecessors),
      complex.periods.length,
      start.period,
      firstFree,
    );
    this.decisions = { ...copyDecisions(start), period: this.schedule.period };
    this.evaluator = new Evaluator(problem);
    this.width = new WidthPenalty(problem);
    if (LifeAccounts.isNeeded(complex))
      this.lifeAccounts = new LifeAccounts(this.evaluator, this.decisions, leastLife);
    const targetSites = complex.targets.map(({ site }) => site);
    this.siteOfSetting = [
      0,
      0,
      0,
      ...targetSites,
      ...targetSites,
      ...complex.links.map(({ from }) => from),
      ...this.evaluator.layout.scaled.map(({ site }) => site),
    ];
    this.load(start);
  }

  /** Replaces every decision, and values the result from scratch. */
  load(source: Decisions): void {
    const { evaluator, decisions, problem } = this;
    this.schedule.reset(source.period);
    for (const table of ["destination", "flow", "mode", "units"] as const)
      decisions[table].set(source[table]);
    evaluator.open(decisions.period, decisions.destination);
    this.lifeAccounts?.open();
    let invested = problem.complex.finance?.capital ?? 0;
    problem.complex.periods.forEach(({ discount }, period) => {
      this.refreshSettings(period);
      invested += discount * purchaseCost(problem.complex, decisions, period);
    });
    this.undo.length = 0;
    this.objective = evaluator.revalue() - invested - this.width.load(decisions.period);
    this.objective += this.lifeAccounts?.revalue(this.schedule) ?? 0;
    this.lifeAccounts?.close(true);
    evaluator.close(true);
  }

  /** The periods for which the mine stays open in its longest-lived scenario. All of them, if the case counts no life. */
  get life(): number {
    return this.lifeAccounts?.life ?? this.schedule.periods;
  }

  /** The upper limit of a target in a period, as the plan stands. */
  limit(period: number, target: number): number {
    return this.evaluator.setting(period, this.evaluator.layout.column.upper + target);
  }

  setDestination(period: number, cluster: number, site: number): void {
    const entry = period * this.problem.clusters.length + cluster;
    const before = this.decisions.destination[entry];
    this.evaluator.addCluster(cluster, period, before, -1);
    this.evaluator.addCluster(cluster, period, site, 1);
    this.evaluator.route(cluster, period, site);
    this.write(this.decisions.destination, entry, site);
    this.undo.push(() => this.evaluator.route(cluster, period, before));
  }

  setFlow(period: number, link: number, value: number): void {
    this.write(this.decisions.flow, period * this.problem.complex.links.length + link, value);
    this.setSetting(period, this.evaluator.layout.column.flow + link, value);
  }

  setMode(period: number, mode: number, active: boolean): void {
    this.write(this.decisions.mode, period * this.problem.complex.modes.length + mode, Number(active));
    this.followCapacity(period);
  }

  setUnits(period: number, investment: number, units: number): void {
    const { investments, periods } = this.problem.complex;
    const entry = period * investments.length + investment;
    this.spent +=
      (units - this.decisions.units[entry]) * investments[investment].cost * periods[period].discount;
    this.write(this.decisions.units, entry, units);
    for (let later = period; later < periods.length; later++) this.followCapacity(later);
  }

  /** -Infinity if the trial breaks a limit on digging, and so must be discarded. */
  gain(): number {
    const { evaluator, schedule } = this;
    if (
      this.digLimits?.areKept(
        schedule.period,
        schedule.trialBlock,
        schedule.trialFrom,
        schedule.trialSize,
      ) === false
    )
      return Number.NEGATIVE_INFINITY;
    evaluator.addTrial(schedule);
    this.trialGain = this.evaluator.revalue() - this.spent - this.width.ofTrial(this.schedule);
    if (this.lifeAccounts) this.trialGain += this.lifeAccounts.revalue(schedule);
    return this.trialGain;
  }

  /** Call `gain` first. */
  commit(): void {
    const { evaluator, schedule } = this;
    evaluator.settleTrial(schedule, true);
    this.width.commit(schedule);
    schedule.commit();
    this.objective += this.trialGain;
    if (this.undo.length > 0) this.undo.length = 0;
    this.endTrial(true);
  }

  discard(): void {
    this.evaluator.settleTrial(this.schedule, false);
    this.schedule.discard();
    while (this.undo.length > 0) this.undo.pop()?.();
    this.endTrial(false);
  }

  private endTrial(keep: boolean): void {
    this.lifeAccounts?.close(keep);
    this.evaluator.close(keep);
    this.spent = 0;
    this.trialGain = 0;
  }

  private write(table: Float64Array | Int32Array | Uint8Array, entry: number, value: number): void {
    const before = table[entry];
    table[entry] = value;
    this.undo.push(() => {
      table[entry] = before;
    });
  }

  private setSetting(period: number, column: number, value: number): void {
    const before = this.evaluator.setting(period, column);
    if (value === before) return;
    this.evaluator.setSetting(period, column, value, this.siteOfSetting[column]);
    this.undo.push(() => this.evaluator.setSetting(period, column, before, this.siteOfSetting[column]));
  }

  private refreshSettings(period: number): void {
    const row = this.evaluator.layout.settingsRow(settingsOf(this.problem.complex, this.decisions, period));
    for (let column = 0; column < row.length; column++) this.setSetting(period, column, row[column]);
  }

  /** Applies new modes or units, and moves reclaim levels with the capacity: left behind, they would hide the benefit. */
  private followCapacity(period: number): void {
    const { links, sites } = this.problem.complex;
    const capacities = (): number[] =>
      links.map(({ from, to }) =>
        sites[from].kind === "stockpile" && sites[to].capacity >= 0
          ? this.limit(period, sites[to].capacity)
          : 0,
      );
    const before = capacities();
    this.refreshSettings(period);
    capacities().forEach((capacity, link) => {
      const level = this.decisions.flow[period * links.length + link];
      if (capacity !== before[link] && (level > 0 || before[link] <= 0))
        this.setFlow(period, link, Math.max(0, capacity - (before[link] - level)));
    });
  }
}
