import { outlayIn } from "../../case/finance";
import type { Evaluator } from "../../core/anneal/evaluator";
import type { Schedule } from "../../core/anneal/schedule";
import type { Settings } from "../../core/ledger/settings";
import type { Decisions } from "../../core/model/decisions";
import type { FullProblem } from "../problem/problem";
import { LifeAccounts } from "./life-accounts";
import { PeriodAccounts } from "./period-accounts";
import { ScenarioTotals } from "./scenario-totals";
import { WidthPenalty } from "./width";

/** The core's `Evaluator`, in WebAssembly. It also handles overflow and finance. */
export class FastEvaluator implements Evaluator {
  private readonly accounts: PeriodAccounts;
  private readonly width: WidthPenalty;
  private readonly lifeAccounts?: LifeAccounts;
  /** For each column of a settings row, the site that depends on it. */
  private readonly siteOfSetting: number[];
  private readonly undo: (() => void)[] = [];
  private readonly byScenario?: ScenarioTotals;
  private spent = 0;
  /** Only if they are kept. */
  readonly totals?: () => number[];

  /**
   * A path cannot close in the periods that it shares with another. `keepsTotals` follows each scenario's objective
   * as well as their mean, which is slower.
   */
  constructor(
    private readonly problem: FullProblem,
    private readonly decisions: Decisions,
    sharedPeriods: number,
    keepsTotals = false,
  ) {
    const { complex } = problem;
    this.accounts = new PeriodAccounts(problem, keepsTotals);
    if (keepsTotals) {
      const byScenario = new ScenarioTotals(this.accounts.laneGains);
      [this.byScenario, this.totals] = [byScenario, () => byScenario.totals];
    }
    this.width = new WidthPenalty(problem);
    if (LifeAccounts.isNeeded(complex))
      this.lifeAccounts = new LifeAccounts(
        this.accounts,
        decisions,
        Math.max(sharedPeriods, complex.finance?.leastLife ?? 0),
      );
    const targetSites = complex.targets.map(({ site }) => site);
    this.siteOfSetting = [
      // The two discounts and the years, which no trial changes.
      0,
      0,
      0,
      ...targetSites,
      ...targetSites,
      ...complex.links.map(({ from }) => from),
      ...this.accounts.layout.scaled.map(({ site }) => site),
    ];
  }

  /** The periods for which the mine stays open in its longest-lived scenario. All of them, if the case counts no life. */
  get life(): number {
    return this.lifeAccounts?.life ?? this.problem.complex.periods.length;
  }

  load(schedule: Schedule, settings: Settings[]): number {
    const { accounts, decisions } = this;
    const { complex } = this.problem;
    accounts.open(decisions.period, decisions.destination);
    this.lifeAccounts?.open();
    this.byScenario?.open();
    let invested = complex.finance?.capital ?? 0;
    complex.periods.forEach(({ discount }, period) => {
      this.reset(settings[period]);
      invested += discount * outlayIn(complex, decisions, period);
    });
    this.undo.length = 0;
    let objective = accounts.revalue() - invested - this.width.load(decisions.period);
    objective += this.lifeAccounts?.revalue(schedule) ?? 0;
    this.byScenario?.revalue(objective);
    this.byScenario?.close(true);
    this.lifeAccounts?.close(true);
    accounts.close(true);
    return objective;
  }

  reroute(period: number, cluster: number, from: number, to: number): void {
    this.accounts.addCluster(cluster, period, from, -1);
    this.accounts.addCluster(cluster, period, to, 1);
    this.accounts.route(cluster, period, to);
    this.undo.push(() => this.accounts.route(cluster, period, from));
  }

  reset(settings: Settings): void {
    const { accounts, siteOfSetting } = this;
    const { period } = settings;
    accounts.layout.settingsRow(settings).forEach((value, column) => {
      const before = accounts.setting(period, column);
      if (value === before) return;
      accounts.setSetting(period, column, value, siteOfSetting[column]);
      this.undo.push(() => accounts.setSetting(period, column, before, siteOfSetting[column]));
    });
  }

  spend(amount: number): void {
    this.spent += amount;
  }

  gain(schedule: Schedule): number {
    this.accounts.addTrial(schedule);
    let gain = this.accounts.revalue() - this.spent - this.width.ofTrial(schedule);
    if (this.lifeAccounts) gain += this.lifeAccounts.revalue(schedule);
    this.byScenario?.revalue(gain);
    return gain;
  }

  close(schedule: Schedule, keep: boolean): void {
    this.accounts.syncTotals(schedule, keep);
    if (keep) this.width.commit(schedule);
    while (this.undo.length > 0) {
      const undo = this.undo.pop();
      if (!keep) undo?.();
    }
    this.byScenario?.close(keep);
    this.lifeAccounts?.close(keep);
    this.accounts.close(keep);
    this.spent = 0;
  }

  clusterMean(cluster: number, period: number, primary: number): number {
    return this.accounts.clusterMean(cluster, period, primary);
  }

  isStocked(period: number, pile: number): boolean {
    return this.accounts.isStocked(period, pile);
  }
}
