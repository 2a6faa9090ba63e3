import type { Case, Scenario } from "../complex/case";
import { type Complex, TONNES } from "../complex/complex";
import { sum } from "../statistics";
import { type Decisions, purchaseCost } from "./decisions";
import { flowPeriod, type PeriodFlow } from "./flow";
import { type Settings, settingsOf } from "./settings";

/** One period of one scenario's accounts. */
export interface LedgerPeriod extends PeriodFlow {
  settings: Settings;
  /** Tonnes straight from each mine to each site. */
  hauled: number[][];
  investmentCost: number;
  cashAtCapacity: number;
}

/** The accounts of one scenario under one path of a plan. Every reported figure comes from here. */
export interface Ledger {
  periods: LedgerPeriod[];
  npv: number;
  npvAtCapacity: number;
  /** Discounted target penalties. */
  penalty: number;
}

/** Runs the periods in order, carrying each stockpile's closing stock into the next. */
export function flowPeriods(
  complex: Complex,
  settings: Settings[],
  mined: Float64Array[][],
  prices: number[][],
  atCapacity = false,
): PeriodFlow[] {
  const flows: PeriodFlow[] = [];
  settings.forEach((setting, period) => {
    const stock = (site: number, primary: number): number =>
      period > 0 && complex.sites[site].kind === "stockpile" ? flows[period - 1].slots[site][primary] : 0;
    const arrivals = mined[period].map((amounts, site) =>
      amounts.map((amount, primary) => amount + stock(site, primary)),
    );
    const opening = complex.sites.map((_, site) => stock(site, TONNES));
    flows.push(flowPeriod(complex, setting, arrivals, opening, prices[period], atCapacity));
  });
  return flows;
}

/** Keeps the accounts of the first `count` periods; by default, of all. */
export function keepLedger(
  source: Case,
  decisions: Decisions,
  scenario: Scenario,
  count = source.complex.periods.length,
): Ledger {
  const { complex } = source;
  const clusters = decisions.destination.length / complex.periods.length;
  const periods = complex.periods.slice(0, count);
  const mined = periods.map(() => complex.sites.map(() => new Float64Array(complex.primaries.length)));
  const hauled = periods.map(() => source.mines.map(() => complex.sites.map(() => 0)));
  source.mines.forEach(({ firstBlock, model }, mine) => {
    for (let block = firstBlock; block < firstBlock + model.blockCount; block++) {
      const period = decisions.period[block];
      if (period >= count) continue;
      const site = decisions.destination[period * clusters + scenario.cluster[block]];
      for (let primary = 0; primary < scenario.amounts.length; primary++) {
        mined[period][mine][primary] += scenario.amounts[primary][block];
        mined[period][site][primary] += scenario.amounts[primary][block];
      }
      hauled[period][mine][site] += scenario.amounts[TONNES][block];
    }
  });

  const settings = periods.map((_, period) => settingsOf(complex, decisions, period));
  const capped = flowPeriods(complex, settings, mined, scenario.prices, true);
  const ledger: Ledger = { periods: [], npv: 0, npvAtCapacity: 0, penalty: 0 };
  flowPeriods(complex, settings, mined, scenario.prices).forEach((flow, period) => {
    const { discount, riskDiscount } = periods[period];
    const investmentCost = purchaseCost(complex, decisions, period);
    const cashAtCapacity = capped[period].cash;
    ledger.periods.push({
      ...flow,
      settings: settings[period],
      hauled: hauled[period],
      investmentCost,
      cashAtCapacity,
    });
    ledger.npv += discount * (flow.cash - investmentCost);
    ledger.npvAtCapacity += discount * (cashAtCapacity - investmentCost);
    ledger.penalty += riskDiscount * sum(flow.penalties);
  });
  return ledger;
}
