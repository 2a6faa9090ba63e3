import { chainFrom } from "../../case/overflow";
import { slotsFor } from "../../case/slots";
import type { Scope } from "../../core/anneal/scope";
import { addTo, bestOf, dot } from "../../core/math/lists";
import { deriveAttributes, TONNES } from "../../core/model/complex";
import { copyDecisions, type Decisions, purchasesClash, workingShare } from "../../core/model/decisions";
import { evaluateFormula } from "../../core/model/formula";
import { byCluster, type ClusterTotals, meanPrices } from "../../core/model/problem";
import { fillToCapacity } from "../../core/start/capacity";
import { CASH, type Effect, type Margins } from "../problem/margins";
import type { FullProblem } from "../problem/problem";
import type { Column, ProgramSolution, Row } from "./highs";
import { afterTax, netOutlay } from "./life";
import type { Spread } from "./spread";

/** Something that blocks supply and the complex takes: the tonnes of a cluster, or a mine's total of an attribute. */
interface Commodity {
  /** The entries of a `ClusterTotals` that add up to it. */
  entries: number[];
  unit: number;
}

/** A cluster that has a real choice of destination, or competes for a limited one. */
interface Contested {
  cluster: number;
  perTonne: Float64Array;
  sites: number[];
  /** By period, the column of each site. */
  columns: number[][];
}

const UNBOUNDED = Number.POSITIVE_INFINITY;
/** Smaller coefficients are the rounding of finite differences. */
export const NEGLIGIBLE = 1e-8;
/** A destination that gets less of a cluster than this share of what the main one gets is ignored. */
const SPLIT = 0.02;
/**
 * A plan sends a cluster to one place, so where the program splits one, the largest share wins after these weights.
 * The place that pays most counts less, because it is the one that is full, and overfilling it costs more than
 * leaving room. The present destination counts more, because an annealed schedule has been fitted to it.
 */
const FAVOUR = { richest: 0.2, incumbent: 2 };
/** A smaller value of a column is the solver's rounding of zero. */
const LEAST_SENT = 1e-6;
/** Reduced costs get this small weight, so that they choose a destination only where the tonnes sent do not. */
const TIE_BREAK = 1e-6;
/** A mode is on if the program uses it for more of a period than this. An even split leaves it off. */
const MODE_ON = 0.501;
/** A mean period's tonnes and money come to this many of the program's units, which keeps coefficients near 1. */
const UNITS_PER_PERIOD = { tonnes: 10, money: 100 };

/**
 * The downstream half of the linear program: where mean tonnes go, stocks, modes, purchases and penalties.
 * Blocks join it through balance rows, numbered `period * commodities + commodity`; the rows here follow those.
 * It is only a guide, since it keeps each cluster apart on a stockpile, and knows of the scenarios only their `Spread`.
 */
export class Routing {
  readonly columns: Column[] = [];
  readonly rows: Row[] = [];
  readonly commodities: Commodity[];
  /** Amounts and money are scaled to be near 1. */
  readonly moneyUnit: number;
  private readonly tonneUnit: number;
  private readonly contested: Contested[] = [];
  /** By period and cluster: where it goes if the program does not say. */
  private readonly defaultSite: number[][];
  /** By period: the cash from each entry of a `ClusterTotals` that no column counts. */
  private readonly directCash: Float64Array[];
  private readonly limitUnits: number[];
  private readonly limitRows: number[][];
  /** By period and limit, where it has a spread: the same row for the feed that comes straight from the mines. */
  private readonly directRows: (number | undefined)[][] = [];
  private readonly modeColumns: number[][];
  /** By period and investment. */
  readonly purchaseColumns: number[][];

  constructor(
    private readonly problem: FullProblem,
    private readonly margins: Margins,
    /** All the rock that may be mined. */
    totals: ClusterTotals,
    private readonly decisions: Decisions,
    private readonly scope: Scope,
    /** Nothing happens after this many periods. */
    private readonly life = problem.complex.periods.length,
    spread: Spread = [],
  ) {
    const { clusters, complex } = problem;
    const periods = [...complex.periods.keys()];
    const clusterAmounts = byCluster(problem, totals);
    const perTonne = clusterAmounts.map((amounts) => amounts.map((amount) => amount / amounts[TONNES] || 0));
    this.defaultSite = periods.map((period) =>
      clusters.map(({ destinations }, cluster) =>
        bestOf(destinations, (site) => this.delivered(period, site, perTonne[cluster])[CASH]),
      ),
    );
    for (const cluster of clusters.keys()) {
      const sites = this.sitesWorthTrying(cluster, perTonne[cluster]);
      if (clusterAmounts[cluster][TONNES] > 0 && sites.some((site) => !this.isUnlimited(site)))
        this.contested.push({ cluster, perTonne: perTonne[cluster], sites, columns: [] });
    }
    this.directCash = periods.map((period) => this.cashOutsideColumns(period));

    const totalOver = (amount: (cluster: number) => number): number =>
      clusters.reduce((sum, _, cluster) => sum + Math.abs(amount(cluster)), 0) / periods.length || 1;
    this.tonneUnit = totalOver((cluster) => clusterAmounts[cluster][TONNES]) / UNITS_PER_PERIOD.tonnes;
    this.moneyUnit =
      totalOver(
        (c) =>
          this.delivered(0, this.defaultSite[0][c], clusterAmounts[c])[CASH] +
          margins.effect(0, clusters[c].mine, clusterAmounts[c])[CASH],
      ) / UNITS_PER_PERIOD.money;
    const width = complex.primaries.length;
    const mineTotals = this.limitedMineTotals().map(({ mine, primary }) => {
      const entries = [...clusters.keys()]
        .filter((c) => clusters[c].mine === mine)
        .map((c) => c * width + primary);
      return { mine, primary, entries, unit: totalOver((cluster) => clusterAmounts[cluster][primary]) };
    });
    this.commodities = [
      ...this.contested.map(({ cluster }) => ({ entries: [cluster * width + TONNES], unit: this.tonneUnit })),
      ...mineTotals,
    ];

    this.limitUnits = margins.limits.map((_, limit) => this.unitOfLimit(limit, perTonne));
    this.limitRows = periods.map((period) => this.addLimitRows(period));
    for (const period of periods) this.addPenalties(period);
    for (const [period, byLimit] of spread.slice(0, life).entries())
      this.directRows[period] = byLimit.map((deviations, limit) => this.addSpread(period, limit, deviations));
    for (const [commodity, contested] of this.contested.entries()) this.addRoutes(commodity, contested);
    for (const site of complex.sites.keys()) this.addOpeningStock(site);
    mineTotals.forEach(({ mine, primary, unit }, index) => {
      for (const period of periods) {
        const effect = margins.gradients[period][mine][primary].with(CASH, 0);
        this.addColumn(
          period,
          effect,
          unit,
          [-UNBOUNDED, UNBOUNDED],
          [[this.balanceRow(period, this.contested.length + index), -1]],
        );
      }
    });
    this.modeColumns = periods.map((period) => this.addModes(period));
    this.purchaseColumns = periods.map((period) =>
      complex.investments.map((_, index) => this.addPurchase(period, index)),
    );
    this.spacePurchases();
  }

  balanceRow(period: number, commodity: number): number {
    return period * this.commodities.length + commodity;
  }

  /** How much of each commodity some rock supplies. */
  supply(totals: ClusterTotals): number[] {
    return this.commodities.map(
      ({ entries, unit }) => entries.reduce((sum, entry) => sum + totals[entry], 0) / unit,
    );
  }

  /** What mining some rock in a period adds to the objective, beyond what the columns count. */
  worth(totals: ClusterTotals, period: number): number {
    return (this.weightOfCash(period) * dot(this.directCash[period], totals)) / this.moneyUnit;
  }

  /** The `worth` of each entry of a `ClusterTotals`, summed over the periods. */
  worthInAllPeriods(): Float64Array {
    return this.directCash.reduce(
      (total, cash, period) => addTo(total, cash, this.weightOfCash(period) / this.moneyUnit),
      new Float64Array(this.directCash[0].length),
    );
  }

  /** By period and limit: what the program would pay today for one unit less of excess. */
  shadowPrices(rowDuals: Float64Array): number[][] {
    return this.limitRows.map((rows) =>
      rows.map((row, limit) => (rowDuals[row] * this.moneyUnit) / this.limitUnits[limit]),
    );
  }

  /** The decisions nearest to a solution whose purchases are whole. The schedule is the caller's to set. */
  decisionsOf({ columnValues, reducedCosts }: ProgramSolution, isAnnealed: boolean): Decisions {
    const { clusters, complex } = this.problem;
    const decisions = copyDecisions(this.decisions);
    for (let period = this.scope.firstFree; period < complex.periods.length; period++) {
      decisions.destination.set(this.defaultSite[period], period * clusters.length);
      for (const { cluster, sites, columns } of this.contested) {
        const options = [...sites.keys()];
        const sent = columns[period].map((column) => columnValues[column]);
        const richest = bestOf(options, (option) =>
          sent[option] > LEAST_SENT ? this.columns[columns[period][option]].value : -UNBOUNDED,
        );
        const previous = this.decisions.destination[period * clusters.length + cluster];
        const favour = (option: number): number =>
          (isAnnealed && sites[option] === previous ? FAVOUR.incumbent : 1) *
          (option === richest ? FAVOUR.richest : 1);
        const chosen = bestOf(
          options,
          (option) => favour(option) * sent[option] + TIE_BREAK * reducedCosts[columns[period][option]],
        );
        // If overflow can reproduce the program's split, send the whole cluster to the head of that chain of overflow.
        const least = SPLIT * columnValues[columns[period][chosen]];
        const offered = sites.filter(
          (site, option) =>
            columnValues[columns[period][option]] > least &&
            this.chainOf(cluster, site).includes(sites[chosen]),
        );
        decisions.destination[period * clusters.length + cluster] = bestOf(
          [sites[chosen], ...offered],
          (site) => this.chainOf(cluster, site).length,
        );
      }
      const modes = this.modeColumns[period].map((column) => Number(columnValues[column] > MODE_ON));
      decisions.mode.set(modes, period * modes.length);
      const units = this.purchaseColumns[period].map((column) => Math.round(columnValues[column]));
      decisions.units.set(units, period * units.length);
    }
    fillToCapacity(this.problem, decisions, this.scope.firstFree);
    for (const [link, { from }] of complex.links.entries())
      for (
        let period = this.life;
        period < complex.periods.length && complex.sites[from].kind === "stockpile";
        period++
      )
        decisions.flow[period * complex.links.length + link] = 0;
    return decisions;
  }

  private weightOfCash(period: number): number {
    return this.problem.complex.periods[period].discount * afterTax(this.problem.complex);
  }

  /** The sites that a cluster may end at, if it is sent to one. */
  private chainOf(cluster: number, site: number): number[] {
    const { admission, complex } = this.problem;
    return admission ? chainFrom(complex, site, admission.materials[cluster]) : [site];
  }

  /** The effect of rock that is sent to a site and treated in the same period. */
  private delivered(
    period: number,
    site: number,
    amounts: Float64Array,
    at = this.margins.treatedAt(site),
  ): Effect {
    const effect = this.margins.effect(period, at, amounts);
    if (at !== site)
      for (const step of this.margins.handling(period, site)) addTo(effect, step, amounts[TONNES]);
    return effect;
  }

  /** Whether a site takes any amount without touching a limit. */
  private isUnlimited(site: number): boolean {
    const touchesNone = (effect: Effect): boolean =>
      effect.every((value, entry) => entry === CASH || value === 0);
    return (
      this.margins.treatedAt(site) === site &&
      this.margins.gradients.every((sites) => sites[site].every(touchesNone))
    );
  }

  /** Leaves out the sites that never beat an unlimited one, and never help to meet a limit. */
  private sitesWorthTrying(cluster: number, perTonne: Float64Array): number[] {
    const { clusters, complex } = this.problem;
    const { destinations } = clusters[cluster];
    const unlimited = destinations.filter((site) => this.isUnlimited(site));
    const floor = complex.periods.map((_, period) =>
      Math.max(...unlimited.map((site) => this.delivered(period, site, perTonne)[CASH])),
    );
    const helps = (effect: Effect, period: number): boolean =>
      effect.some((value, entry) => (entry === CASH ? value >= floor[period] : value < 0));
    return destinations.filter((site) =>
      (this.margins.treatedAt(site) === site ? [site] : this.receiversOf(site)).some((at) =>
        floor.some((_, period) => helps(this.delivered(period, site, perTonne, at), period)),
      ),
    );
  }

  private receiversOf(pile: number): number[] {
    return this.problem.complex.links.filter(({ from }) => from === pile).map(({ to }) => to);
  }

  /** Columns value a contested cluster at its mean grade. What is left is the mining, and a block's departure from that mean. */
  private cashOutsideColumns(period: number): Float64Array {
    const { clusters, complex } = this.problem;
    const gradients = this.margins.gradients[period];
    return Float64Array.from(
      clusters.flatMap(({ mine }, cluster) => {
        const cashAt = (site: number): number[] =>
          complex.primaries.map((_, primary) => gradients[site][primary][CASH]);
        const treated = cashAt(this.margins.treatedAt(this.defaultSite[period][cluster]));
        const contested = this.contested.find((entry) => entry.cluster === cluster);
        if (contested) treated[TONNES] -= dot(treated, contested.perTonne);
        return cashAt(mine).map((cash, primary) => cash + treated[primary]);
      }),
    );
  }

  private limitedMineTotals(): { mine: number; primary: number }[] {
    const { mineCount, primaries, sites } = this.problem.complex;
    return sites
      .slice(0, mineCount)
      .flatMap((_, mine) => primaries.map((_, primary) => ({ mine, primary })))
      .filter(({ mine, primary }) =>
        this.margins.gradients.some((at) =>
          at[mine][primary].some((value, entry) => entry !== CASH && value !== 0),
        ),
      );
  }

  /** The most that one unit of any cluster can add to a limit's excess. */
  private unitOfLimit(limit: number, perTonne: Float64Array[]): number {
    const { site } = this.problem.complex.targets[this.margins.limits[limit].target];
    const handling = this.margins.handling(0, site).map((effect) => effect[1 + limit]);
    const held = perTonne.map((amounts) => this.margins.effect(0, site, amounts)[1 + limit]);
    return this.tonneUnit * Math.max(...[...held, ...handling].map(Math.abs)) || 1;
  }

  private addRow(lower: number, upper: number): number {
    return (
      this.problem.complex.periods.length * this.commodities.length + this.rows.push({ lower, upper }) - 1
    );
  }

  /** What is used of a whole-life limit stays used, so it `lasts` into the rows of later periods. Capacity does not. */
  private limitEntries(period: number, effect: Effect, amount: number, lasts = true): Column["entries"] {
    return this.margins.limits
      .flatMap(({ target }, limit) =>
        this.limitRows
          .slice(period, lasts && this.problem.complex.targets[target].isWholeLife ? undefined : period + 1)
          .map((rows): [number, number] => [
            rows[limit],
            (amount * effect[1 + limit]) / this.limitUnits[limit],
          ]),
      )
      .filter(([, coefficient]) => Math.abs(coefficient) > NEGLIGIBLE);
  }

  private directEntries(period: number, effect: Effect, amount: number): Column["entries"] {
    return (this.directRows[period] ?? []).flatMap((row, limit): Column["entries"] => {
      const coefficient = (amount * effect[1 + limit]) / this.limitUnits[limit];
      return row !== undefined && Math.abs(coefficient) > NEGLIGIBLE ? [[row, coefficient]] : [];
    });
  }

  private addColumn(
    period: number,
    effect: Effect,
    amount: number,
    [lower, upper]: number[],
    entries: Column["entries"],
    isDirect = true,
  ): number {
    const value = (this.weightOfCash(period) * amount * effect[CASH]) / this.moneyUnit;
    return (
      this.columns.push({
        value,
        lower: period < this.life ? lower : 0,
        upper: period < this.life ? upper : 0,
        entries: [
          ...entries,
          ...this.limitEntries(period, effect, amount),
          ...(isDirect ? this.directEntries(period, effect, amount) : []),
        ],
      }) - 1
    );
  }

  private addLimitRows(period: number): number[] {
    return this.margins.limits.map(({ target }, limit) => {
      const holds = period < this.life || this.problem.complex.targets[target].isWholeLife;
      return this.addRow(
        -UNBOUNDED,
        holds ? -this.margins.idle[period][1 + limit] / this.limitUnits[limit] : UNBOUNDED,
      );
    });
  }

  private addPenalties(period: number): void {
    const { riskDiscount } = this.problem.complex.periods[period];
    this.margins.limits.forEach(({ cost, sign }, limit) => {
      const unit = this.limitUnits[limit];
      const excess = this.margins.effect(period, 0, []).fill(-1, 1 + limit, 2 + limit);
      const entries = this.limitEntries(period, excess, unit, sign > 0);
      this.columns.push({
        value: (-riskDiscount * cost * unit) / this.moneyUnit,
        lower: 0,
        upper: UNBOUNDED,
        entries,
      });
    });
  }

  /**
   * As the mean feed nears a limit, one scenario after another passes it and is penalised. Each column is one linear
   * piece of that expected penalty.
   */
  private addSpread(period: number, limit: number, deviations: number[]): number | undefined {
    if (deviations.length === 0) return undefined;
    const unit = this.limitUnits[limit];
    const penalty =
      (this.problem.complex.periods[period].riskDiscount * this.margins.limits[limit].cost * unit) /
      this.moneyUnit;
    const row = this.addRow(-UNBOUNDED, -(this.margins.idle[period][1 + limit] + deviations[0]) / unit);
    for (let from = 0, to = 1; from < deviations.length - 1; [from, to] = [to, 2 * to]) {
      const end = Math.min(to, deviations.length - 1);
      const upper = (deviations[from] - deviations[end]) / unit;
      const penalisedShare = (from + 1 + end) / 2 / deviations.length;
      this.columns.push({ value: -penalty * penalisedShare, lower: 0, upper, entries: [[row, -1]] });
    }
    this.columns.push({ value: -penalty, lower: 0, upper: UNBOUNDED, entries: [[row, -1]] });
    return row;
  }

  private addRoutes(commodity: number, { cluster, perTonne, sites, columns }: Contested): void {
    const { clusters, complex } = this.problem;
    const { margins, tonneUnit } = this;
    const stockRows = sites.map((site) =>
      margins.treatedAt(site) === site ? [] : complex.periods.map(() => this.addRow(0, 0)),
    );
    for (const period of complex.periods.keys()) {
      const past =
        period < this.scope.firstFree
          ? this.chainOf(cluster, this.decisions.destination[period * clusters.length + cluster])
          : [];
      const isPinned = past.some((site) => sites.includes(site));
      columns[period] = sites.map((site, option) => {
        const bounds = [0, isPinned && !past.includes(site) ? 0 : UNBOUNDED];
        const supplied: [number, number] = [this.balanceRow(period, commodity), -1];
        if (stockRows[option].length === 0)
          return this.addColumn(period, margins.effect(period, site, perTonne), tonneUnit, bounds, [
            supplied,
          ]);
        this.addStock(period, site, perTonne, stockRows[option]);
        const [receiving] = margins.handling(period, site);
        return this.addColumn(period, receiving, tonneUnit, bounds, [
          supplied,
          [stockRows[option][period], 1],
        ]);
      });
    }
  }

  /** The ways out of a period for one kind of rock on a pile: to be held, or to be drawn. `rows` balance it. */
  private addStock(period: number, pile: number, perTonne: Float64Array, rows: number[]): void {
    const { margins, tonneUnit } = this;
    const [stock, later] = [rows[period], period + 1 < this.life ? rows[period + 1] : undefined];
    const held = margins.effect(period, pile, perTonne);
    if (later === undefined) held[CASH] += this.closingValue(period, pile, perTonne);
    const onward: Column["entries"] = later === undefined ? [] : [[later, 1]];
    this.addColumn(period, held, tonneUnit, [0, UNBOUNDED], [[stock, -1], ...onward]);
    const [, reclaiming] = margins.handling(period, pile);
    for (const receiver of this.receiversOf(pile)) {
      const drawn = addTo(margins.effect(period, receiver, perTonne), reclaiming);
      this.addColumn(period, drawn, tonneUnit, [0, UNBOUNDED], [[stock, -1]], false);
    }
  }

  private addOpeningStock(pile: number): void {
    const { periods, sites } = this.problem.complex;
    const { openingStock } = sites[pile];
    if (!(openingStock[TONNES] > 0)) return;
    const given = -openingStock[TONNES] / this.tonneUnit;
    const rows = periods.map((_, period) => (period === 0 ? this.addRow(given, given) : this.addRow(0, 0)));
    const perTonne = Float64Array.from(openingStock, (amount) => amount / openingStock[TONNES]);
    for (const period of periods.keys()) this.addStock(period, pile, perTonne, rows);
  }

  /** What a tonne that is left on a pile is worth, if the life ends in a period. */
  private closingValue(period: number, pile: number, perTonne: Float64Array): number {
    const { periods, sites } = this.problem.complex;
    const site = sites[pile];
    const { closingValue } = site;
    if (!closingValue) return 0;
    const prices = meanPrices(this.problem)[period];
    const [some, none] = [this.tonneUnit, 0].map((tonnes) => {
      const slots = slotsFor(
        site,
        perTonne.map((amount) => amount * tonnes),
        periods[period].length,
        prices,
      );
      deriveAttributes(site, slots);
      return evaluateFormula(closingValue, slots);
    });
    return (some - none) / this.tonneUnit || 0;
  }

  private addModes(period: number): number[] {
    const { modes } = this.problem.complex;
    const isFree = this.scope.freedom.modes && period >= this.scope.firstFree;
    const atMostOne = new Map(
      [...new Set(modes.map(({ site }) => site))].map((site) => [site, this.addRow(-UNBOUNDED, 1)]),
    );
    return modes.map(({ site }, mode) => {
      const active = this.decisions.mode[period * modes.length + mode];
      return this.addColumn(period, this.margins.modes[period][mode], 1, isFree ? [0, 1] : [active, active], [
        [atMostOne.get(site) as number, 1],
      ]);
    });
  }

  private addPurchase(bought: number, index: number): number {
    const { complex } = this.problem;
    const investment = complex.investments[index];
    const units = this.decisions.units[bought * complex.investments.length + index];
    const isFree = bought >= Math.max(this.scope.firstFree, this.scope.freedom.buyFrom[index]);
    const entries = complex.periods.flatMap((_, period) =>
      investment.adds.flatMap(({ target, amount }) => {
        const effect = this.margins.ofCapacity(period, target);
        const added = amount * workingShare(complex, investment, bought, period);
        return [
          ...this.limitEntries(period, effect, added, false),
          ...this.directEntries(period, effect, added),
        ];
      }),
    );
    const value = (-investment.cost * netOutlay(complex, bought, this.life)) / this.moneyUnit;
    return (
      this.columns.push({
        value,
        lower: isFree ? 0 : units,
        upper: isFree ? investment.maxUnits : units,
        entries,
      }) - 1
    );
  }

  /** Periods that are too close for two purchases share the units of one. */
  private spacePurchases(): void {
    const { complex } = this.problem;
    const periods = [...complex.periods.keys()];
    complex.investments.forEach((investment, index) => {
      for (const first of investment.branching ? [0] : periods) {
        const row = this.addRow(-UNBOUNDED, investment.maxUnits);
        for (const period of periods.slice(first))
          if (period === first || purchasesClash(complex, investment, first, period))
            this.columns[this.purchaseColumns[period][index]].entries.push([row, 1]);
      }
    });
  }
}
