import type { Branching } from "../../case/schema";
import { pow } from "../math/pow";
import { evaluateFormula, type Formula } from "./formula";

/** One period. Times are years from the start of the plan. */
export interface Period {
  start: number;
  length: number;
  /** The worth today of cash at the period's end. */
  discount: number;
  /** The same for penalties. */
  riskDiscount: number;
}

/** A hereditary attribute: a formula whose value goes in a slot of its site. */
export interface Attribute {
  slot: number;
  formula: Formula;
  /** Where the case defines it, for messages. */
  field: string;
}

/** Limits on one attribute of a site (Eq. 10, 11). */
export interface Target {
  site: number;
  slot: number;
  /** Whether `slot` is the total to date of the flow in `source`. Otherwise the two are the same. */
  isWholeLife: boolean;
  source: number;
  /** Whether overflow holds the upper limit. All others are soft. */
  isHard: boolean;
  /** Base limits per period, before scaling by its length. Infinite where there is none. */
  lower: number[];
  upper: number[];
  shortageCost: number;
  surplusCost: number;
  /** A flow, whose limits are annual rates, rather than a stock or a grade. */
  isRate: boolean;
  /** A grade or a ratio, which means nothing while the site is empty. */
  isRatio: boolean;
}

/** An upper limit that overflow holds. */
export interface HardLimit {
  target: number;
  /** The slot that it measures in each period. */
  slot: number;
  on: "feed" | "stock" | "received" | "reclaimed";
  /** Whether that slot is linear in the primary attributes. */
  isLinear: boolean;
  /** For a stock: the links whose draw in a period makes room in the same period. */
  draws: number[];
}

/** A site admits what it is sent, up to its hard limits. It then tops that up from stockpiles, and treats it. */
export interface Step {
  site: number;
  action: "admit" | "treat";
}

/** The money of the mine as a whole. */
export interface Finance {
  capital: number;
  /** Per year. */
  fixedCost: number;
  closureCost: number;
  taxRate: number;
  depreciationYears: number;
}

/** A mine or a location. Its slots are the primary attributes, `years`, the prices, then its own. */
export interface Site {
  name: string;
  kind: "mine" | "stockpile" | "processor" | "dump";
  accepts: string[];
  slotNames: string[];
  /** In an order in which each needs only those before it. */
  attributes: Attribute[];
  revenueSlot: number;
  costSlot: number;
  /** What a processor sends on, per primary attribute. */
  output: Formula[];
  /** The primary attribute in which stockpiles top a processor up: that of its capacity, or tonnes. */
  feedMeasure: number;
  /** The target that limits that attribute, or -1. */
  capacity: number;
  /** The sites that take what does not fit, in order of preference. */
  overflowTo: number[];
  hardLimits: HardLimit[];
  /** By primary attribute. */
  openingStock: number[];
  /** What a stockpile's stock is worth when the life ends. */
  closingValue?: Formula;
}

/** An arc of the flowsheet. From a stockpile it carries reclaim; from a processor, a share of the output. */
export interface Link {
  from: number;
  to: number;
}

export interface Mode {
  name: string;
  site: number;
  attributeEffects: { site: number; slot: number; factor: number }[];
  limitEffects: { target: number; factor: number }[];
}

export interface Investment {
  name: string;
  cost: number;
  life: number;
  leadTime: number;
  periodicity: number;
  minUnits: number;
  maxUnits: number;
  adds: { target: number; amount: number }[];
  initial: { units: number; life: number };
  baseUnits: number;
  branching: boolean;
}

/** A case's flowsheet and economics with every name resolved. It is plain data, so it can go to a worker. */
export interface Complex {
  periods: Period[];
  /** Additive attributes of rock. The first is always tonnes. */
  primaries: string[];
  priceNames: string[];
  /** The mines, then the locations in an order in which material only flows forward. */
  sites: Site[];
  mineCount: number;
  links: Link[];
  /** What happens in a period, in order. */
  steps: Step[];
  finance?: Finance;
  targets: Target[];
  modes: Mode[];
  investments: Investment[];
  branching: Branching;
}

export const TONNES = 0;
/** Sums of period lengths such as 1/3 are inexact, so times this close are equal. */
export const TIME_TOLERANCE = 1e-6;

export const yearsSlot = (complex: Complex): number => complex.primaries.length;
/** A stockpile's `received` tonnes; `reclaimed` is the slot after it. */
export const receivedSlot = (complex: Complex): number =>
  complex.primaries.length + 1 + complex.priceNames.length;

export const countsLifeTotals = ({ targets }: Complex): boolean =>
  targets.some(({ isWholeLife }) => isWholeLife);

export function periodsOf(lengths: number[], discountRate: number, riskDiscountRate: number): Period[] {
  let end = 0;
  return lengths.map((length) => {
    const start = end;
    end =
      Math.abs(start + length - Math.round(start + length)) < 1e-9
        ? Math.round(start + length)
        : start + length;
    return {
      start,
      length,
      discount: pow(1 + discountRate, -end),
      riskDiscount: pow(1 + riskDiscountRate, -end),
    };
  });
}

/** A site's slots, with its totals, the period's length and the prices filled in. */
export function slotsFor(
  site: Site,
  totals: ArrayLike<number>,
  years: number,
  prices: ArrayLike<number>,
): Float64Array {
  const slots = new Float64Array(site.slotNames.length);
  slots.set(totals);
  slots[totals.length] = years;
  slots.set(prices, totals.length + 1);
  return slots;
}

/** Fills in a site's hereditary attributes, each scaled by the active modes (Eq. 13). */
export function deriveAttributes(site: Site, slots: Float64Array, scale?: Float64Array): void {
  for (const { slot, formula } of site.attributes)
    slots[slot] = evaluateFormula(formula, slots) * (scale?.[slot] ?? 1);
}

/** The sites to which a mine may send a material. */
export const destinationsOf = (complex: Complex, material: string): number[] =>
  [...complex.sites.keys()].filter((site) => complex.sites[site].accepts.includes(material));
