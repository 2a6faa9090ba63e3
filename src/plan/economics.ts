/** A plan's cash flow, production and returns, as a study states them. All come from its ledgers. */

import type { Case } from "../case/case";
import { isWaste } from "../case/dilution";
import { metalPerTonne } from "../case/orebody";
import { yearAt } from "../case/years";
import { mean, sum } from "../core/math/lists";
import { type Complex, TONNES } from "../core/model/complex";
import { evaluateFormula } from "../core/model/formula";
import { yearsOf } from "../mine/finance/stopping";
import type { Ledger } from "../mine/ledger";
import { type Profile, profileOf } from "../support/statistics";
import { oreShares } from "./ore";
import { type DatedCash, internalRate, payback } from "./returns";
import type { PeriodKey } from "./rows";

/** Means over the realizations, not discounted. Costs are positive. Period 0 is time 0, and holds the capital. */
export interface CashFlowRow extends PeriodKey {
  revenue: number;
  operatingCost: number;
  fixedCost: number;
  closureCost: number;
  closingValue: number;
  tax: number;
  capital: number;
  investmentCost: number;
  netCash: number;
  /** Of the net cash. */
  p10: number;
  p50: number;
  p90: number;
  discountedCash: number;
}

/** Mean tonnes, and their grades by the case's names and in its units. A grade of nothing is null. */
export interface Tonnage {
  tonnes: number;
  grades: Record<string, number | null>;
}

/** What is mined, on average. Waste is what is never processed: it ends at a place that earns nothing, or stays on a stockpile. */
export interface Production {
  mined: number;
  waste: number;
  ore: Tonnage;
  /** Waste to ore. Null without ore. */
  stripRatio: number | null;
}

/** A figure of the mean cash flow, and its spread over the realizations. Null where there is none. */
export type Return = Record<"ofMean" | "p10" | "p50" | "p90", number | null>;

/** The figures of a plan that a study states. */
export interface Economics extends Production {
  /** Years until the last period that mines or reclaims ends. */
  life: Profile;
  /** As a fraction. There is none if nothing is laid out first, or if no rate makes the plan pay. */
  irr: Return;
  /** Years, not discounted. There is none if the outlay is never repaid. */
  payback: Return;
  /** Over the life, for each location that earns or passes material on, other than stockpiles. */
  treated: ({ location: string } & Tonnage)[];
  /** On each stockpile when the life ends, with its mean closing value, not discounted. */
  stockLeft: ({ location: string; value: number } & Tonnage)[];
}

/** The grade of a mix of primary attributes, in the unit of the first mine that has it. */
export function gradeOf(source: Case, amounts: ArrayLike<number>, name: string): number | null {
  const { complex, spec } = source;
  const [{ grades }] = spec.mines.filter((mine) => Object.hasOwn(mine.grades, name));
  const metal = amounts[complex.primaries.indexOf(name)];
  return amounts[TONNES] > 0 ? metal / amounts[TONNES] / metalPerTonne(grades[name]) : null;
}

/** Each grade's unit, by its name. */
export const gradeUnits = ({ spec }: Case): Map<string, string> =>
  new Map(
    [...new Set(spec.mines.flatMap(({ grades }) => Object.keys(grades)))].map((name) => [
      name,
      spec.mines.filter(({ grades }) => Object.hasOwn(grades, name))[0].grades[name].unit,
    ]),
  );

/** The mean over so many realizations of the sum of some primary attributes. */
export function tonnageOf(source: Case, parts: ArrayLike<number>[], realizations: number): Tonnage {
  const amounts = source.complex.primaries.map((_, primary) => sum(parts.map((part) => part[primary])));
  const grades = [...gradeUnits(source).keys()].map((name) => [name, gradeOf(source, amounts, name)]);
  return { tonnes: amounts[TONNES] / realizations, grades: Object.fromEntries(grades) };
}

/** The same mean, of each grade's metal. */
export const metalOf = (
  source: Case,
  parts: ArrayLike<number>[],
  realizations: number,
): Record<string, number> =>
  Object.fromEntries(
    [...gradeUnits(source).keys()].map((name) => [
      name,
      sum(parts.map((part) => part[source.complex.primaries.indexOf(name)])) / realizations,
    ]),
  );

/** What some ledgers mine, in one period or in all. */
export function productionOf(source: Case, ledgers: Ledger[], period?: number): Production {
  const { complex } = source;
  let mined = 0;
  const parts = ledgers.flatMap((ledger) => {
    const shares = oreShares(complex, ledger);
    return ledger.periods.flatMap(({ delivered }, at) => {
      if (at !== (period ?? at)) return [];
      mined += sum(delivered.slice(0, complex.mineCount).map((amounts) => amounts[TONNES])) / ledgers.length;
      return delivered.map((amounts, site) => amounts.map((amount) => shares[at][site] * amount));
    });
  });
  return productionFrom(mined, tonnageOf(source, parts, ledgers.length));
}

/** Waste of less than this share of the rock is the rounding error of a sum. */
const ROUNDING = 1e-12;

export function productionFrom(mined: number, ore: Tonnage): Production {
  const waste = Math.abs(mined - ore.tonnes) > ROUNDING * mined ? mined - ore.tonnes : 0;
  return { mined, waste, ore, stripRatio: ore.tonnes > 0 ? waste / ore.tonnes : null };
}

export function cashFlowOf(complex: Complex, ledgers: Ledger[]): CashFlowRow[] {
  const { finance, periods, sites } = complex;
  const rows = periods.map(({ start, length, discount }, period): CashFlowRow => {
    const entries = ledgers.map((ledger) => ledger.periods[period]);
    const overSites = (slot: "revenueSlot" | "costSlot"): number =>
      mean(entries.map(({ slots }) => sum(sites.map((site, index) => slots[index][site[slot]]))));
    const meanOf = (name: "fixedCost" | "closureCost" | "closingValue" | "tax" | "investmentCost"): number =>
      mean(entries.map((entry) => entry[name]));
    const { mean: netCash, ...spread } = profileOf(entries.map((entry) => entry.netCash));
    return {
      period: period + 1,
      year: yearAt(complex, start + length),
      revenue: overSites("revenueSlot"),
      operatingCost: overSites("costSlot"),
      fixedCost: meanOf("fixedCost"),
      closureCost: meanOf("closureCost"),
      closingValue: meanOf("closingValue"),
      tax: meanOf("tax"),
      capital: 0,
      investmentCost: meanOf("investmentCost"),
      netCash,
      ...spread,
      discountedCash: discount * netCash,
    };
  });
  if (!finance?.capital) return rows;
  const zeros = Object.fromEntries(Object.keys(rows[0]).map((name) => [name, 0]));
  const [capital, out] = [finance.capital, -finance.capital];
  return [
    {
      ...rows[0],
      ...zeros,
      year: yearAt(complex, 0),
      capital,
      netCash: out,
      p10: out,
      p50: out,
      p90: out,
      discountedCash: out,
    },
    ...rows,
  ];
}

/** Stands in for an infinite return, so that a realization without a figure still has a rank in the percentiles. */
const STAND_IN = 1e100;
/** A percentile beyond this was interpolated from a stand-in, and is no figure either. */
const LARGEST_RETURN = 1e50;

/** `netCash` is by realization and period. */
export function returnOf(
  { finance, periods }: Complex,
  netCash: number[][],
  measure: (flows: DatedCash[]) => number,
): Return {
  const of = (some: number[][]): number =>
    measure([
      { year: 0, cash: -(finance?.capital ?? 0) },
      ...periods.map(({ start, length }, period) => ({
        year: start + length,
        cash: mean(some.map((own) => own[period])),
      })),
    ]);
  const { p10, p50, p90 } = profileOf(
    netCash.map((own) => Math.max(-STAND_IN, Math.min(STAND_IN, of([own])))),
  );
  const known = (value: number): number | null => (Math.abs(value) < LARGEST_RETURN ? value : null);
  return { ofMean: known(of(netCash)), p10: known(p10), p50: known(p50), p90: known(p90) };
}

/** The locations that earn or pass material on, other than stockpiles. */
export const plantsOf = (complex: Complex): number[] =>
  [...complex.sites.keys()].filter(
    (site) =>
      site >= complex.mineCount && complex.sites[site].kind !== "stockpile" && !isWaste(complex, site),
  );

export function economicsOf(source: Case, ledgers: Ledger[]): Economics {
  const { complex } = source;
  const { sites } = complex;
  const entries = ledgers.flatMap((ledger) => ledger.periods);
  const treated = plantsOf(complex).map((site) => {
    const feeds = entries.map(({ slots }) => slots[site]);
    return { location: sites[site].name, ...tonnageOf(source, feeds, ledgers.length) };
  });
  const stockLeft = sites.flatMap(({ name, kind, closingValue }, site) => {
    if (kind !== "stockpile") return [];
    const stocks = ledgers.map((ledger) => ledger.periods[Math.max(0, ledger.life - 1)].slots[site]);
    const values = stocks.map((slots, index) =>
      closingValue && ledgers[index].life > 0 ? evaluateFormula(closingValue, slots) : 0,
    );
    return { location: name, ...tonnageOf(source, stocks, ledgers.length), value: mean(values) };
  });
  const netCash = ledgers.map((ledger) => ledger.periods.map((entry) => entry.netCash));
  return {
    life: profileOf(ledgers.map(({ life }) => yearsOf(complex, life))),
    irr: returnOf(complex, netCash, internalRate),
    payback: returnOf(complex, netCash, payback),
    ...productionOf(source, ledgers),
    treated,
    stockLeft,
  };
}
