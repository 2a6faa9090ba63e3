/** The mining complex: the sets and parameters of the paper's Tables 1 and 3. */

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

/** A site first admits what it is sent. Unless it is a stockpile, it then tops that up from stockpiles and treats it. */
export interface Step {
  site: number;
  action: "admit" | "treat";
}

/**
 * A mine or a location. In each period it holds a row of numbers, its slots, which its formulas read by position:
 * the primary attributes, `years`, the prices, then its hereditary attributes.
 */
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
  /** By primary attribute. */
  openingStock: number[];
}

/** An arc of the flowsheet. From a stockpile it carries reclaim; from a processor, a share of the output. */
export interface Link {
  from: number;
  to: number;
}

/** An operating mode. Each effect multiplies an attribute or a limit by 1 plus its factor (Eq. 10, 11, 13). */
export interface Mode {
  name: string;
  site: number;
  attributeEffects: { site: number; slot: number; factor: number }[];
  limitEffects: { target: number; factor: number }[];
}

/** Equipment that raises limits, from `leadTime` years after its purchase and for `life` years (Eq. 10, 22 to 24). */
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
  /** Purchases that were made before the plan begins, and so at negative times. */
  earlier?: { units: number; time: number }[];
  /** The first period in which those let it be bought again. */
  firstPeriod?: number;
  baseUnits: number;
  branching: boolean;
}

/** When a plan forks (Eq. 18 to 20). */
export interface Branching {
  /** R: fork when between R and 1 - R of the scenarios invest. */
  threshold: number;
  /** Omega: votes within this many years of a period count together. */
  window: number;
  /** N: the fewest scenarios in a branch. */
  minScenarios: number;
}

/** A case's flowsheet and economics with every name resolved. It is plain data, so it can go to a worker. */
export interface Complex {
  periods: Period[];
  /** What the first year is called, if not 1. */
  firstYear?: number;
  /** Additive attributes of rock. The first is always tonnes. */
  primaries: string[];
  priceNames: string[];
  /** The mines, then the locations in an order in which material only flows forward. */
  sites: Site[];
  mineCount: number;
  links: Link[];
  /** What happens in a period, in order. */
  steps: Step[];
  targets: Target[];
  modes: Mode[];
  investments: Investment[];
  branching: Branching;
}

export const TONNES = 0;
/** Sums of period lengths such as 1/3 are inexact, so times this close are equal. */
export const TIME_TOLERANCE = 1e-6;

export const yearsSlot = (complex: Complex): number => complex.primaries.length;
/** The slots of the tonnes that a stockpile receives in a period, and of those that are reclaimed from it. */
export const receivedSlot = (complex: Complex): number =>
  complex.primaries.length + 1 + complex.priceNames.length;
export const reclaimedSlot = (complex: Complex): number => receivedSlot(complex) + 1;

/** Fills in a site's hereditary attributes, each scaled by the active modes (Eq. 13). */
export function deriveAttributes(site: Site, slots: Float64Array, scale?: Float64Array): void {
  for (const { slot, formula } of site.attributes)
    slots[slot] = evaluateFormula(formula, slots) * (scale?.[slot] ?? 1);
}

/** "year 4" or "years 1 to 3" where periods are years, else "period 4". Periods count from 1. */
export function nameOfPeriods(complex: Complex, first: number, last = first): string {
  const annual = complex.periods.slice(0, last).every(({ length }) => Math.abs(length - 1) < TIME_TOLERANCE);
  const [unit, before] = annual ? ["year", (complex.firstYear ?? 1) - 1] : ["period", 0];
  return first === last ? `${unit} ${before + first}` : `${unit}s ${before + first} to ${before + last}`;
}
