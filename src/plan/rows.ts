import type { Profile } from "../statistics";

/** The three values of a plan. They are never mixed up: the search maximises only the first. */
export interface Values {
  /** Mean discounted cash, less investments, target penalties and the mining-width penalty. */
  objective: number;
  /** Discounted cash less investments. */
  npv: Profile;
  /** The same, but feed above a processor's limit earns nothing. */
  npvAtCapacity: Profile;
}

/** A period, counted from 1, and the time in years at which it ends. */
export interface PeriodKey {
  period: number;
  year: number;
}

export interface RealizationRow {
  realization: number;
  branch: string;
  objective: number;
  npv: number;
  npvAtCapacity: number;
}

export interface BranchRow {
  name: string;
  /** The share of the evaluated realizations that took it. */
  probability: number;
  realizations: number[];
}

/** Sums over the whole complex stand under the location "(total)". */
export interface LedgerRow {
  branch: string;
  realization: number;
  period: number;
  location: string;
  attribute: string;
  value: number;
}

/** An attribute's spread in one period, with its target's limits; null where there is no limit. */
export interface RiskRow extends PeriodKey, Profile {
  branch: string;
  min: number | null;
  max: number | null;
  /** The limits as they would be with no mode active. */
  minWithoutModes: number | null;
  maxWithoutModes: number | null;
}

/** Mean tonnes moved from one place to another. */
export interface FlowRow {
  from: string;
  to: string;
  tonnes: number;
}

export interface InvestmentRow extends PeriodKey {
  branch: string;
  investment: string;
  bought: number;
  atWork: number;
}

export interface ModeRow extends PeriodKey {
  branch: string;
  mode: string;
  location: string;
  active: boolean;
}

/** A mined block, by its centroid in the block model's own coordinates. */
export interface ScheduleRow {
  branch: string;
  mine: string;
  x: number;
  y: number;
  z: number;
  period: number;
}

export interface MineabilityRow extends PeriodKey {
  branch: string;
  mine: string;
  blocks: number;
  /** The share of them that lie in a width-by-width square of their bench that is wholly open by then. */
  shareMeetingWidth: number;
  /** Groups of blocks on one bench that touch by a side or a corner. */
  patches: number;
}
