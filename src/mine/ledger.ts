/** The core's ledger, with what a real mine adds: overflow, a life that ends, and finance. */

import type { Case } from "../case/case";
import { balanceDilution } from "../case/dilution";
import { LEAST_RECLAIM, outlayIn } from "../case/finance";
import type { Admission } from "../case/hard-limits";
import { InputError } from "../core/errors";
import { type PeriodFlow, targetPenalty } from "../core/ledger/flow";
import type { Accounts } from "../core/ledger/ledger";
import { arrivalsOf, flowPeriods, presentPenalty, presentValue } from "../core/ledger/ledger";
import { type Settings, settingsOf } from "../core/ledger/settings";
import { sum } from "../core/math/lists";
import { type Complex, TONNES } from "../core/model/complex";
import { type Decisions, miningLife } from "../core/model/decisions";
import { evaluateFormula } from "../core/model/formula";
import type { Scenario } from "../core/model/problem";
import { type FinanceEntries, financeOf } from "./finance/finance";
import { admissionOf } from "./overflow/admission";
import { HardFlow } from "./overflow/hard-flow";
import { plus } from "./overflow/hard-limits";
import type { Loads, Spill } from "./overflow/overflow";
import { atPrices, routingOf } from "./reacting/cut-off-rule";

declare module "../core/model/decisions" {
  interface Decisions {
    /** By period, as in a plan. A search ignores it: it is set when the plan is written. */
    leastStock?: number[];
  }
}

/** One period of one scenario's accounts. */
export interface LedgerPeriod
  extends Pick<PeriodFlow, "slots" | "carried" | "cash" | "penalties">,
    FinanceEntries {
  /** What full sites passed on. */
  spills: Spill[];
  /** By cluster: the site that it is sent to. If some location overflows, also its primary attributes. */
  destination: Uint8Array;
  offered?: Float64Array[];
  settings: Settings;
  /**
   * What ends at each site straight from the mines, after overflow: tonnes by mine and site, and primary
   * attributes by site.
   */
  hauled: number[][];
  delivered: Float64Array[];
  investmentCost: number;
  /** Cash, after investments and every entry of the finance. */
  netCash: number;
  cashAtCapacity: number;
  netCashAtCapacity: number;
}

/** The accounts of one scenario under one path of a plan. Every reported figure comes from here. */
export interface Ledger extends Accounts {
  periods: LedgerPeriod[];
  /** The number of periods up to the last in which anything is mined or reclaimed. */
  life: number;
  npvAtCapacity: number;
}

/** What a plan says of a path, besides its decisions. */
export interface PathTerms {
  /** Default: the case's order of admission. */
  admission?: Admission;
  /** The periods before its last fork. It cannot close in them, since it is not yet known to be the path taken. */
  leastLife?: number;
}

/** Fewer tonnes than this on a route are only the rounding error of an overflow that took everything. */
const LEAST_HAUL = 1e-6;

const reclaims = ({ links, sites }: Complex, { carried }: PeriodFlow): boolean =>
  carried.reduce(
    (total, tonnes, link) => (sites[links[link].from].kind === "stockpile" ? total + tonnes : total),
    0,
  ) > LEAST_RECLAIM;

function stockValue({ sites }: Complex, { slots }: PeriodFlow): number {
  return sum(
    sites.map(({ closingValue, name }, site) => {
      const value = closingValue ? evaluateFormula(closingValue, slots[site]) : 0;
      if (Number.isFinite(value)) return value;
      throw new InputError(`The closingValue of "${name}" gives ${value}. Guard it with if() or max().`, {
        field: "locations",
      });
    }),
  );
}

/** A mine that has closed earns and spends nothing, and misses no target but a whole-life minimum. */
function closeDown({ sites, targets }: Complex, flow: PeriodFlow, settings: Settings): void {
  flow.cash = 0;
  flow.penalties.fill(0);
  targets.forEach((target, index) => {
    if (target.isWholeLife)
      flow.penalties[target.site] += targetPenalty(
        { ...target, surplusCost: 0 },
        index,
        flow.slots[target.site],
        settings,
      );
  });
  for (const [site, { revenueSlot, costSlot }] of sites.entries())
    flow.slots[site][revenueSlot] = flow.slots[site][costSlot] = 0;
}

function afterOverflow(
  offered: number[][],
  mined: Float64Array[],
  spills: Spill[],
  loads?: Loads,
): Pick<LedgerPeriod, "hauled" | "delivered"> {
  const [hauled, delivered] = [offered.map((row) => [...row]), [...mined]];
  for (const { from, to, cluster, amounts } of spills) {
    if (cluster === undefined || !loads) continue;
    const row = hauled[loads.mine[cluster]];
    row[from] = row[from] - amounts[TONNES] > LEAST_HAUL ? row[from] - amounts[TONNES] : 0;
    row[to] += amounts[TONNES];
    [delivered[from], delivered[to]] = [plus(delivered[from], amounts, -1), plus(delivered[to], amounts)];
  }
  return { hauled, delivered };
}

/** What the mines send in each period of a scenario. It does not depend on prices. */
export interface Haulage {
  /** By period and site: primary attributes. A mine's entry is what it produces. */
  mined: Float64Array[][];
  /** By period, mine and site: tonnes. */
  hauled: number[][][];
  /** By period: whether any block is mined. */
  digs: boolean[];
  /** By period, if some location overflows. */
  loads?: Loads[];
  /** The periods up to the last that mines anything. If only some periods were added up, one more than those. */
  life: number;
}

/** Adds up the blocks of the first `count` periods; by default, of all. */
export function haulageOf(
  source: Case,
  decisions: Decisions,
  { amounts, cluster }: Pick<Scenario, "amounts" | "cluster">,
  count = source.complex.periods.length,
  { admission = admissionOf(source), leastLife = 0 }: PathTerms = {},
): Haulage {
  const { complex } = source;
  const clusters = decisions.destination.length / complex.periods.length;
  const periods = complex.periods.slice(0, count);
  const mined = arrivalsOf(source, decisions, { amounts, cluster }, count);
  const hauled = periods.map(() => source.mines.map(() => complex.sites.map(() => 0)));
  const loads =
    admission &&
    periods.map((_, period) => ({
      admission,
      rock: admission.materials.map(() => new Float64Array(complex.primaries.length)),
      mine: [] as number[],
      destination: decisions.destination.subarray(period * clusters, (period + 1) * clusters),
    }));
  const { period: schedule, destination } = decisions;
  const digs = periods.map(() => false);
  source.mines.forEach(({ firstBlock, model }, mine) => {
    for (let block = firstBlock, end = firstBlock + model.blockCount; block < end; block++) {
      const period = schedule[block];
      if (period >= count) continue;
      const site = destination[period * clusters + cluster[block]];
      digs[period] = true;
      hauled[period][mine][site] += amounts[TONNES][block];
      if (!loads) continue;
      const load = loads[period].rock[cluster[block]];
      for (let primary = 0; primary < amounts.length; primary++) load[primary] += amounts[primary][block];
      loads[period].mine[cluster[block]] = mine;
    }
  });
  for (const [period, arrivals] of mined.entries()) {
    balanceDilution(complex, arrivals);
    for (const [mine, row] of hauled[period].entries()) {
      const { dilution } = complex.sites[mine];
      if (dilution) row[dilution.dump] += arrivals[mine][TONNES] - sum(row);
    }
  }
  const life = count < complex.periods.length ? count + 1 : miningLife(complex, decisions.period);
  return { mined, hauled, digs, loads, life: Math.max(leastLife, complex.finance?.leastLife ?? 0, life) };
}

/**
 * Keeps the accounts of the first `count` periods; by default, of all. With fewer, the mine is taken to be
 * still open.
 */
export function keepLedger(
  source: Case,
  path: Decisions,
  scenario: Scenario,
  count?: number,
  terms?: PathTerms,
): Ledger {
  const decisions = atPrices(source.complex, path, scenario.prices);
  return ledgerOf(
    source.complex,
    decisions,
    haulageOf(source, decisions, scenario, count, terms),
    scenario.prices,
  );
}

type Entry = Omit<
  LedgerPeriod,
  "settings" | "destination" | "hauled" | "delivered" | "cashAtCapacity" | "netCashAtCapacity"
>;

/** The money of some haulage at `prices[period][price]`, in as many periods as there are `settings`. */
export function accountsOf(
  complex: Complex,
  decisions: Pick<Decisions, "units" | "drilled" | "leastStock">,
  settings: Settings[],
  { mined, digs, life: least }: Pick<Haulage, "mined" | "digs" | "life">,
  prices: number[][],
  flowOf: (period: number) => HardFlow,
): Omit<Accounts, "periods"> & { periods: Entry[]; life: number } {
  const flows = flowPeriods(complex, settings, mined, prices, (period) => {
    const flow = flowOf(period);
    flow.leastStock = decisions.leastStock?.[period] ?? 0;
    return flow;
  });
  const isIdle = flows.map((flow, period) => !digs[period] && !reclaims(complex, flow));
  const life = Math.max(least, 1 + isIdle.lastIndexOf(false));
  if (complex.finance)
    for (let period = life; period < flows.length; period++)
      closeDown(complex, flows[period], settings[period]);
  const left = flows[life - 1] ? stockValue(complex, flows[life - 1]) : 0;
  const cash = flows.map((flow) => flow.cash);
  const periods = financeOf(complex, decisions, cash, isIdle, life, left).map((money, period): Entry => {
    const investmentCost = outlayIn(complex, decisions, period);
    const netCash =
      cash[period] - investmentCost - money.fixedCost - money.closureCost + money.closingValue - money.tax;
    const { slots, carried, penalties, overflow } = flows[period];
    const spills = overflow?.spills ?? [];
    return Object.assign(money, {
      slots,
      carried,
      cash: cash[period],
      penalties,
      spills,
      investmentCost,
      netCash,
    });
  });
  const netCash = periods.map((entry) => entry.netCash);
  const npv = presentValue(complex, netCash, complex.finance?.capital);
  return { periods, life, npv, penalty: presentPenalty(complex, periods) };
}

/** Those accounts, with all that reports show beside the money. */
export function ledgerOf(
  complex: Complex,
  decisions: Decisions,
  haulage: Haulage,
  prices: number[][],
): Ledger {
  const { mined, hauled, loads } = haulage;
  const settings = mined.map((_, period) => settingsOf(complex, decisions, period));
  const canOverfill = complex.targets.some(
    ({ site, isRate, isHard }) => complex.sites[site].kind === "processor" && isRate && !isHard,
  );
  const account = (atCapacity: boolean) =>
    accountsOf(
      complex,
      decisions,
      settings,
      haulage,
      prices,
      (period) => new HardFlow(complex, loads?.[period], atCapacity),
    );
  const actual = account(false);
  const capped = canOverfill ? account(true) : actual;
  return {
    periods: actual.periods.map((entry, period) => ({
      ...entry,
      settings: settings[period],
      destination: routingOf(complex, decisions, period).destination,
      offered: loads?.[period].rock,
      ...afterOverflow(hauled[period], mined[period], entry.spills, loads?.[period]),
      cashAtCapacity: capped.periods[period].cash,
      netCashAtCapacity: capped.periods[period].netCash,
    })),
    life: Math.min(mined.length, actual.life),
    npv: actual.npv,
    npvAtCapacity: capped.npv,
    penalty: actual.penalty,
  };
}
