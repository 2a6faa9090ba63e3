/** The accounts of one scenario under one path of a plan: the terms of the objective, Eq. 3. */

import { sum } from "../math/lists";
import type { Complex } from "../model/complex";
import { type Decisions, purchaseCost } from "../model/decisions";
import type { Scenario } from "../model/problem";
import type { Outline } from "../plan/outline";
import { nothingAt, openingSlots, PeriodFlow } from "./flow";
import { type Settings, settingsOf } from "./settings";

export interface Accounts {
  periods: Pick<PeriodFlow, "slots" | "cash" | "penalties">[];
  npv: number;
  /** Discounted target penalties. */
  penalty: number;
}

/** By period and site: the primary attributes of the blocks that are mined and sent there (Eq. 6, 12). */
export function arrivalsOf(
  { complex, mines }: Outline,
  { period: schedule, destination }: Decisions,
  { amounts, cluster }: Pick<Scenario, "amounts" | "cluster">,
  count: number,
): Float64Array[][] {
  const clusters = destination.length / complex.periods.length;
  const arrivals = complex.periods.slice(0, count).map(() => nothingAt(complex));
  mines.forEach(({ firstBlock, model }, mine) => {
    for (let block = firstBlock, end = firstBlock + model.blockCount; block < end; block++) {
      const period = schedule[block];
      if (period >= count) continue;
      const dug = arrivals[period][mine];
      const sent = arrivals[period][destination[period * clusters + cluster[block]]];
      for (let primary = 0; primary < amounts.length; primary++) {
        dug[primary] += amounts[primary][block];
        sent[primary] += amounts[primary][block];
      }
    }
  });
  return arrivals;
}

/** Runs the periods in order, carrying each stockpile's closing stock into the next. */
export function flowPeriods<Flow extends PeriodFlow>(
  complex: Complex,
  settings: Settings[],
  arrivals: Float64Array[][],
  prices: number[][],
  flowOf: (period: number) => Flow,
): Flow[] {
  let before = openingSlots(complex);
  return settings.map((_, period) => {
    const input = { settings: settings[period], arrivals: arrivals[period], before, prices: prices[period] };
    const flow = flowOf(period).run(input);
    before = flow.slots;
    return flow;
  });
}

/** The worth today of each period's net cash, after an outlay at the very start. */
export const presentValue = ({ periods }: Complex, netCash: number[], outlay = 0): number =>
  netCash.reduce((total, cash, period) => total + periods[period].discount * cash, 0 - outlay);

/** Penalties have their own discount rate. The higher it is, the more a plan defers risk to later periods. */
export const presentPenalty = ({ periods }: Complex, flows: Accounts["periods"]): number =>
  sum(flows.map(({ penalties }, period) => periods[period].riskDiscount * sum(penalties)));

/** Keeps the accounts of the first `count` periods; by default, of all. */
export function keepAccounts(
  source: Outline,
  decisions: Decisions,
  scenario: Scenario,
  count = source.complex.periods.length,
): Accounts {
  const { complex } = source;
  const arrivals = arrivalsOf(source, decisions, scenario, count);
  const settings = arrivals.map((_, period) => settingsOf(complex, decisions, period));
  const periods = flowPeriods(complex, settings, arrivals, scenario.prices, () => new PeriodFlow(complex));
  const netCash = periods.map(({ cash }, period) => cash - purchaseCost(complex, decisions, period));
  return { periods, npv: presentValue(complex, netCash), penalty: presentPenalty(complex, periods) };
}
