/** What each plant is fed and recovers, and the balance of each stockpile. */

import type { Case } from "../case/case";
import { mean, sum } from "../core/math/lists";
import {
  type Complex,
  deriveAttributes,
  receivedSlot,
  reclaimedSlot,
  TONNES,
  yearsSlot,
} from "../core/model/complex";
import { evaluateFormula } from "../core/model/formula";
import type { Ledger, LedgerPeriod } from "../mine/ledger";
import { gradeUnits, metalOf, plantsOf, type Tonnage, tonnageOf } from "./economics";

/** A plant's mean feed in one period, with its head grades. Metal is by the case's names for its grades, in their metal units. */
export interface Feed extends Tonnage {
  location: string;
  /** The tonnes of it that come from stockpiles. */
  reclaimed: number;
  metal: Record<string, number>;
  /** Null where the case's formulas do not tell. */
  recovered: Record<string, number | null>;
}

/** Mean tonnes in one period. The grades are those of the closing stock. */
export interface StockBalance {
  location: string;
  opening: number;
  received: number;
  reclaimed: number;
  closing: number;
  grades: Tonnage["grades"];
}

/** A price that multiplies less than this share of the metal, or more than all of it, is quoted in another unit. */
const LEAST_RECOVERY = 0.1;
const ROUNDING = 1e-9;

/** What a price multiplies in a site's revenue, if that price belongs to one metal. It is 0 if the metal earns nothing there. */
function metalPaidFor(
  complex: Complex,
  site: number,
  { slots, settings }: LedgerPeriod,
  metal: number,
  metals: number[],
): number | null {
  const revenueIf = (without: number[], price = -1): number => {
    const own = slots[site].map((value, slot) =>
      without.includes(slot) ? 0 : slot === price ? 2 * value : value,
    );
    deriveAttributes(complex.sites[site], own, settings.scale[site]);
    return own[complex.sites[site].revenueSlot];
  };
  const paidAt = (price: number, without: number[]): number =>
    (revenueIf(without, price) - revenueIf(without)) / slots[site][price];
  if (revenueIf([metal]) === revenueIf([])) return 0;
  const others = metals.filter((other) => other !== metal);
  const prices = complex.priceNames
    .map((_, price) => yearsSlot(complex) + 1 + price)
    .filter(
      (price) =>
        paidAt(price, others) > 0 && Math.abs(paidAt(price, [metal])) <= ROUNDING * paidAt(price, []),
    );
  return prices.length === 1 ? paidAt(prices[0], []) : null;
}

/** By some periods: an attribute such as `copperRecovered`, or else what the site sends on, or else what it is paid for. */
function recoveredIn(source: Case, site: number, entries: LedgerPeriod[], name: string): (number | null)[] {
  const { complex } = source;
  const { output, slotNames } = complex.sites[site];
  const [metal, given] = [complex.primaries.indexOf(name), slotNames.indexOf(`${name}Recovered`)];
  if (given >= 0) return entries.map(({ slots }) => slots[site][given]);
  if (complex.links.some(({ from }) => from === site))
    return entries.map(({ slots }) => evaluateFormula(output[metal], slots[site]));
  const metals = [...gradeUnits(source).keys()].map((other) => complex.primaries.indexOf(other));
  const paid = entries.map((entry) =>
    entry.slots[site][metal] > 0 ? metalPaidFor(complex, site, entry, metal, metals) : 0,
  );
  const recovery =
    sum(paid.map((amount) => amount ?? Number.NaN)) / sum(entries.map(({ slots }) => slots[site][metal]));
  const isRecovery =
    paid.every((amount) => amount === 0) || (recovery >= LEAST_RECOVERY && recovery <= 1 + ROUNDING);
  return isRecovery ? paid : paid.map(() => null);
}

/** By period. */
export function feedsOf(source: Case, ledgers: Ledger[]): Feed[][] {
  const { complex } = source;
  const { links, periods, sites } = complex;
  const all = ledgers.flatMap((ledger) => ledger.periods);
  const byPlant = plantsOf(complex).map((site) => {
    const recovered = [...gradeUnits(source).keys()].map((name) => ({
      name,
      amounts: recoveredIn(source, site, all, name),
    }));
    return periods.map((_, period): Feed => {
      const entries = ledgers.map((ledger) => ledger.periods[period]);
      const feeds = entries.map(({ slots }) => slots[site]);
      const fromPiles = ({ carried }: LedgerPeriod): number =>
        sum(
          links.map(({ from, to }, link) =>
            to === site && sites[from].kind === "stockpile" ? carried[link] : 0,
          ),
        );
      const meanOf = (amounts: (number | null)[]): number | null =>
        amounts[0] === null
          ? null
          : mean(ledgers.map((_, ledger) => amounts[ledger * periods.length + period] ?? 0));
      return {
        location: sites[site].name,
        ...tonnageOf(source, feeds, ledgers.length),
        reclaimed: mean(entries.map(fromPiles)),
        metal: metalOf(source, feeds, ledgers.length),
        recovered: Object.fromEntries(recovered.map(({ name, amounts }) => [name, meanOf(amounts)])),
      };
    });
  });
  return periods.map((_, period) => byPlant.map((feeds) => feeds[period]));
}

/** By period. */
export function stockBalancesOf(source: Case, ledgers: Ledger[]): StockBalance[][] {
  const { complex } = source;
  return complex.periods.map((_, period) =>
    complex.sites.flatMap(({ name, kind, openingStock }, site) => {
      if (kind !== "stockpile") return [];
      const stocks = ledgers.map((ledger) => ledger.periods[period].slots[site]);
      const { tonnes: closing, grades } = tonnageOf(source, stocks, ledgers.length);
      return {
        location: name,
        opening: mean(
          ledgers.map((ledger) => (ledger.periods[period - 1]?.slots[site] ?? openingStock)[TONNES]),
        ),
        received: mean(stocks.map((slots) => slots[receivedSlot(complex)])),
        reclaimed: mean(stocks.map((slots) => slots[reclaimedSlot(complex)])),
        closing,
        grades,
      };
    }),
  );
}
