/** Values a plan on a set of realizations, and gives the tables that reports and charts are made from. */

import type { Case, Mine } from "../case/case";
import { indexOfName } from "../case/check";
import { edgeWarnings } from "../case/edges";
import { hasPriceProcess } from "../case/prices";
import { riskAdjusted } from "../case/risk";
import { yearAt } from "../case/years";
import { InputError } from "../core/errors";
import { settingsOf } from "../core/ledger/settings";
import { miningLife, unitsAtWork } from "../core/model/decisions";
import type { Plan } from "../core/plan/plan";
import { centroidOf } from "../deposit/block-model";
import type { Ledger } from "../mine/ledger";
import { type Interval, intervalsOf, type Profile, profileOf } from "../support/statistics";
import { type CutOffRuleRow, cutOffRulesOf } from "./branch-rows";
import { goesByRule } from "./by-rule";
import { periodsAt, type Shape, shapeOf } from "./can-be-dug";
import { type CutOff, cutOffsOf } from "./cut-offs";
import {
  type CashFlowRow,
  cashFlowOf,
  type Economics,
  economicsOf,
  type Production,
  productionOf,
} from "./economics";
import { type Feed, feedsOf, type StockBalance, stockBalancesOf } from "./feed";
import { flowsOf } from "./flows";
import { type Branch, type BranchBy, branchesOf, follow, type Outcome } from "./follow";
import { INVENTORY_KINDS, type InventoryKind, type InventoryRow, inventoryOf } from "./inventory";
import { ledgerRows } from "./ledger-rows";
import { diggingsByPeriod } from "./mineability";
import { JudgedPlan, type Outlook } from "./outlook";
import { benchTotals, pushbacksAt } from "./pushbacks";
import { type RiskValues, riskValuesOf } from "./risk-values";
import type * as Rows from "./rows";
import { type Walls, wallsOf } from "./walls";

/** Settings of `evaluate`. */
export interface EvaluateOptions {
  /** Which realizations to judge the plan on. Default: "training". */
  on?: "training" | "heldOut";
  /** Default: by vote for the realizations that voted on the plan, and by rule for all others. */
  branchBy?: BranchBy;
}

const finite = (limit: number | undefined): number | null =>
  limit !== undefined && Number.isFinite(limit) ? limit : null;

/** A plan judged on a set of realizations. Its tables are plain rows, which `new DataFrame(rows)` accepts. */
export class Evaluation implements Rows.Values {
  readonly objective: number;
  declare readonly risk?: RiskValues;
  readonly npv: Profile;
  readonly npvAtCapacity: Profile;
  readonly realizations: Rows.RealizationRow[];
  readonly branches: Rows.BranchRow[];
  readonly #case: Case;
  readonly #plan: Plan;
  readonly #paths: Branch[];
  readonly #outcomes: Outcome[];
  readonly #hasVoted: boolean;
  #byRule?: Evaluation;
  #judged?: JudgedPlan;
  readonly #shapes = new Map<Branch, (Shape & { walls: Walls })[]>();

  /** @internal */
  constructor(source: Case, plan: Plan, realizations: number[], by: BranchBy) {
    this.#case = source;
    this.#plan = plan;
    this.#hasVoted = by === "vote" && plan.root.fork !== undefined && !goesByRule(plan);
    this.#paths = branchesOf(source, plan);
    this.#outcomes = realizations.map((realization) => follow(source, plan, this.#paths, realization, by));
    const rows = this.#outcomes.map(({ realization, branch, objective, ledger: { npv, npvAtCapacity } }) => ({
      realization,
      branch: branch.name,
      objective,
      npv,
      npvAtCapacity,
    }));
    const { risk } = source.spec;
    this.objective = riskAdjusted(
      risk,
      rows.map((row) => row.objective),
    );
    if (risk) this.risk = riskValuesOf(risk, rows);
    this.npv = profileOf(rows.map((row) => row.npv));
    this.npvAtCapacity = profileOf(rows.map((row) => row.npvAtCapacity));
    if (![this.objective, this.npv.mean, this.npvAtCapacity.mean].every(Number.isFinite))
      throw new InputError(
        "The plan's value is too large to compute. Check the case's costs, prices and penalties.",
      );
    this.realizations = rows;
    this.branches = this.#paths.map(({ name }) => {
      const took = rows.filter((row) => row.branch === name).map((row) => row.realization);
      return { name, probability: took.length / rows.length, realizations: took };
    });
  }

  get case(): Case {
    return this.#case;
  }

  get plan(): Plan {
    return this.#plan;
  }

  /**
   * If these realizations followed their votes, which have seen the future: the same ones following the
   * rules. Else null.
   */
  get byRule(): Evaluation | null {
    if (!this.#hasVoted) return null;
    this.#byRule ??= new Evaluation(this.#case, this.#plan, this.#case.training, "rule");
    return this.#byRule;
  }

  /** What the plan is worth on many fresh paths of prices. Null unless some price follows a process. */
  get outlook(): Outlook | null {
    return hasPriceProcess(this.#case.spec) ? this.judged.outlook : null;
  }

  /** @internal The plan in the futures on which it is judged. */
  get judged(): JudgedPlan {
    this.#judged ??= new JudgedPlan(this.#case, this.#plan, this.#paths);
    return this.#judged;
  }

  /** @internal The periods until the last branch has closed, and at least one. */
  get life(): number {
    const { complex } = this.#case;
    const mining = this.#paths.map(({ decisions, leastLife = 0 }) =>
      Math.max(leastLife, miningLife(complex, decisions.period)),
    );
    return Math.max(1, ...mining, ...this.#outcomes.map(({ ledger }) => ledger.life));
  }

  /** How sure each figure of `npv` is, since the realizations are only a sample: its 95% interval. */
  npvIntervals(): Record<keyof Profile, Interval> {
    return intervalsOf(this.realizations.map(({ npv }) => npv));
  }

  /** The three values alone, and the parts of a risk-adjusted objective. */
  values(): Rows.Values {
    const { objective, risk, npv, npvAtCapacity } = this;
    return { objective, ...(risk && { risk }), npv, npvAtCapacity };
  }

  /** Every attribute of every location, by realization and period: enough to recompute every NPV. */
  ledger(): Rows.LedgerRow[] {
    return this.#outcomes.flatMap((outcome) => ledgerRows(this.#case.complex, outcome));
  }

  /** Mean revenue, costs, tax and net cash by period, over all the realizations or those that take one branch. */
  cashFlow(branch?: string): CashFlowRow[] {
    return cashFlowOf(this.#case.complex, this.ledgersOf(branch));
  }

  /** Mean tonnes of ore and waste mined, the ore's grades and the strip ratio, by period. */
  production(branch?: string): (Rows.PeriodKey & Production)[] {
    const ledgers = this.ledgersOf(branch);
    return this.byPeriod(
      this.#case.complex.periods.map((_, period) => [productionOf(this.#case, ledgers, period)]),
    );
  }

  /** Each plant's mean feed, head grades and recovered metal, by period. */
  feed(branch?: string): (Rows.PeriodKey & Feed)[] {
    return this.byPeriod(feedsOf(this.#case, this.ledgersOf(branch)));
  }

  /** The mean tonnes that each stockpile begins with, receives, gives up and ends with, by period. */
  stockBalance(branch?: string): (Rows.PeriodKey & StockBalance)[] {
    return this.byPeriod(stockBalancesOf(this.#case, this.ledgersOf(branch)));
  }

  /** Mean tonnes, grades and metal by pushback or by resource class. It is not a reserve statement under any reporting code. */
  inventory(by: InventoryKind = "pushback", branch?: string): InventoryRow[] {
    indexOfName([...INVENTORY_KINDS], by, "kind of inventory called", "by");
    return inventoryOf(this.#case, this.#plan, this.outcomesOf(branch), by);
  }

  /** The life, IRR, payback, tonnes, grades, strip ratio and stock left. */
  economics(branch?: string): Economics {
    return economicsOf(this.#case, this.ledgersOf(branch));
  }

  /** The cut-off by branch, period, material and destination. Empty unless the case has overflow or `cutOffOn`. */
  cutOffs(): ({ branch: string } & Rows.PeriodKey & CutOff)[] {
    return this.#paths.flatMap((path) => {
      const outcomes = this.#outcomes.filter(({ branch }) => branch === path);
      return this.byPeriod(cutOffsOf(this.#case, this.#plan, outcomes)).map((row) => ({
        branch: path.name,
        ...row,
      }));
    });
  }

  /** How the plan's destinations and reclaim levels follow the price. Empty if they do not. */
  cutOffRules(): CutOffRuleRow[] {
    return cutOffRulesOf(this.#case, this.#plan);
  }

  /** P10, P50 and P90 of an attribute at a mine or location, per period, for each branch that a realization took. */
  riskProfile(location: string, attribute = "tonnes"): Rows.RiskRow[] {
    const { complex } = this.#case;
    const site = indexOfName(complex.sites, location, "mine or location");
    const slot = indexOfName(complex.sites[site].slotNames, attribute, `attribute at "${location}" called`);
    const target = complex.targets.findIndex((target) => target.site === site && target.slot === slot);
    return this.byBranchAndPeriod((branch, period) => {
      const entries = this.#outcomes
        .filter((outcome) => outcome.branch === branch)
        .map(({ ledger }) => ledger.periods[period]);
      if (entries.length === 0) return [];
      const { lower, upper } = entries[0].settings;
      const plain = settingsOf(complex, branch.decisions, period, []);
      const limits = {
        min: finite(lower[target]),
        max: finite(upper[target]),
        minWithoutModes: finite(plain.lower[target]),
        maxWithoutModes: finite(plain.upper[target]),
      };
      return [{ ...profileOf(entries.map(({ slots }) => slots[site][slot])), ...limits }];
    });
  }

  /** Discounted net cash, less any capital, up to the end of each period, over all the realizations. */
  cumulativeNpv(): (Rows.PeriodKey & Profile)[] {
    let totals = this.#outcomes.map(() => 0 - (this.#case.complex.finance?.capital ?? 0));
    return this.#case.complex.periods.map(({ discount }, period) => {
      totals = this.#outcomes.map(({ ledger }, i) => totals[i] + discount * ledger.periods[period].netCash);
      return { ...this.key(period), ...profileOf(totals) };
    });
  }

  /** Mean tonnes along each route, in one period or over the whole life. Rock that overflows counts where it ends. */
  flows(period?: number): Rows.FlowRow[] {
    const { periods } = this.#case.complex;
    if (period !== undefined && !periods[period - 1])
      throw new InputError(`There is no period ${period}. Use 1 to ${periods.length}.`);
    return flowsOf(this.#case.complex, this.ledgersOf(), period);
  }

  /** The units bought and at work, by branch and period. Drilling campaigns are listed too, and are never at work. */
  investments(): Rows.InvestmentRow[] {
    const { complex } = this.#case;
    return this.byBranchAndPeriod(({ decisions }, period) => [
      ...complex.investments.map(({ name }, index) => ({
        investment: name,
        bought: decisions.units[period * complex.investments.length + index],
        atWork: unitsAtWork(complex, decisions, index, period),
      })),
      ...(complex.campaigns ?? []).map(({ name }, index) => ({
        investment: name,
        bought: decisions.drilled?.[period][index] ?? 0,
        atWork: 0,
      })),
    ]);
  }

  /** Whether each mode is active, by branch and period. */
  modes(): Rows.ModeRow[] {
    const { modes, sites } = this.#case.complex;
    return this.byBranchAndPeriod(({ periods }, period) =>
      modes.map(({ name, site }) => ({
        mode: name,
        location: sites[site].name,
        active: periods[period].modes.includes(name),
      })),
    );
  }

  /** Every mined block, by branch. */
  schedule(): Rows.ScheduleRow[] {
    const rows: Rows.ScheduleRow[] = [];
    const pushbacks = this.#case.mines.map((mine) => pushbacksAt(this.#case, this.#plan, mine));
    for (const { name: branch, decisions, periods } of this.#paths)
      for (const [index, { name: mine, model, firstBlock }] of this.#case.mines.entries())
        for (let block = 0; block < model.blockCount; block++) {
          const period = decisions.period[firstBlock + block] + 1;
          if (period > periods.length) continue;
          const [x, y, z] = centroidOf(model, block);
          const pushback = pushbacks[index]?.[block];
          rows.push({ branch, mine, x, y, z, period, ...(pushback && { pushback }) });
        }
    return rows;
  }

  /** Tonnes by branch, mine, pushback, bench and period. */
  benches(): Rows.BenchRow[] {
    const realizations = this.realizations.map(({ realization }) => realization);
    return this.#paths.flatMap(({ name: branch, decisions }) =>
      this.#case.mines
        .flatMap((mine) => benchTotals(this.#case, this.#plan, mine, decisions.period, realizations))
        .map(({ period, blocks, tonnes, ...place }) => ({
          branch,
          ...place,
          ...this.key(period - 1),
          blocks,
          tonnes,
        })),
    );
  }

  /** Whether the plan can be dug, by branch and mine, over its whole life. */
  workings(): Rows.WorkingsRow[] {
    return this.#paths.flatMap((branch) =>
      this.shapesOf(branch).map(({ life, walls }) => ({ branch: branch.name, ...life, ...walls })),
    );
  }

  /** The same measures by period. Periods in which a mine is idle are left out. */
  mineability(): Rows.MineabilityRow[] {
    return this.#case.mines.flatMap((mine, index) => {
      const diggings = new Map(
        this.#paths.map((path) => [path, diggingsByPeriod(mine, path.decisions.period, path.periods.length)]),
      );
      return this.byBranchAndPeriod((branch, period) => {
        const { blocks, sinking, ...counts } = this.shapesOf(branch)[index].byPeriod[period];
        const { meetingWidth = 0, patches = 0 } = diggings.get(branch)?.[period] ?? {};
        const row = {
          mine: mine.name,
          blocks,
          inWorkings: counts.inWorkings / blocks,
          inOnePeriod: counts.inOnePeriod / blocks,
          scraps: counts.scraps / blocks,
          patchesBySides: counts.patches,
          sinking,
          shareMeetingWidth: meetingWidth / blocks,
          patches,
        };
        return blocks === 0 ? [] : [row];
      });
    });
  }

  /**
   * @internal By branch, the period from 0 in which each of a mine's blocks is mined; the number of periods
   * means never.
   */
  periodsMined(mine: Mine): Int16Array[] {
    return this.#paths.map(({ decisions }) => periodsAt(mine, decisions.period));
  }

  /** @internal Warnings of a pit that reaches the floor or a side of its model on any branch. */
  edgeWarnings(): string[] {
    const { length } = this.#case.complex.periods;
    return edgeWarnings(this.#case, (block) =>
      this.#paths.some(({ decisions }) => decisions.period[block] < length),
    );
  }

  private shapesOf(branch: Branch): (Shape & { walls: Walls })[] {
    const shapes =
      this.#shapes.get(branch) ??
      this.#case.mines.map((mine) => {
        const shape = shapeOf(this.#case, mine, branch.decisions.period);
        return {
          ...shape,
          walls: wallsOf(this.#case, this.#plan, mine, branch.decisions.period, shape.life.width),
        };
      });
    this.#shapes.set(branch, shapes);
    return shapes;
  }

  private ledgersOf(name?: string): Ledger[] {
    return this.outcomesOf(name).map(({ ledger }) => ledger);
  }

  private outcomesOf(name?: string): Outcome[] {
    const branch =
      name === undefined ? undefined : this.#paths[indexOfName(this.#paths, name, "branch", "branch")];
    const taken = this.#outcomes.filter((outcome) => !branch || outcome.branch === branch);
    if (taken.length === 0)
      throw new InputError(`None of these realizations takes the branch "${name}". Choose another.`);
    return taken;
  }

  private byPeriod<Row>(rows: Row[][]): (Rows.PeriodKey & Row)[] {
    return rows.flatMap((own, period) => own.map((row) => ({ ...this.key(period), ...row })));
  }

  private key(period: number): Rows.PeriodKey {
    const { start, length } = this.#case.complex.periods[period];
    return { period: period + 1, year: yearAt(this.#case.complex, start + length) };
  }

  private byBranchAndPeriod<Row>(
    rowsOf: (branch: Branch, period: number) => Row[],
  ): ({ branch: string } & Rows.PeriodKey & Row)[] {
    return this.#paths.flatMap((branch) =>
      branch.periods.flatMap((_, period) =>
        rowsOf(branch, period).map((row) => ({ branch: branch.name, ...this.key(period), ...row })),
      ),
    );
  }
}

/**
 * Values a plan on a case's training or held-out realizations, with the plan's clusters, destinations and
 * reclaim levels. It does not check hard constraints: `audit` does.
 */
export function evaluate(
  source: Case,
  plan: Plan,
  { on = "training", branchBy }: EvaluateOptions = {},
): Evaluation {
  indexOfName(["training", "heldOut"], on, "set of realizations called", "on");
  if (branchBy) indexOfName(["vote", "rule", "hindsight"], branchBy, "way to branch called", "branchBy");
  if (source[on].length === 0)
    throw new InputError('The case holds no realization out. Set "heldOut" above 0.', {
      field: "realizations",
    });
  const voted =
    on === "training" && (!plan.root.fork || plan.fingerprint.deposit === source.fingerprint.deposit);
  if (branchBy === "vote" && !voted)
    throw new InputError('These realizations never voted on this plan. Branch by "rule" or "hindsight".');
  return new Evaluation(source, plan, source[on], branchBy ?? (voted && !goesByRule(plan) ? "vote" : "rule"));
}

/** The mean NPV to quote: that of the outlook, or else held out, or else in training. The plan follows its rules. */
export function quotedNpv(source: Case, plan: Plan): number {
  const judged = evaluate(source, plan, {
    on: source.heldOut.length > 0 ? "heldOut" : "training",
    branchBy: "rule",
  });
  return (judged.outlook ?? judged).npv.mean;
}
