/** The rows of an evaluation's tables. */

import type { Profile } from "../support/statistics";
import type { RiskValues } from "./risk-values";

/** The three values of a plan. They are never mixed up: the search maximises only the first. */
export interface Values {
  /**
   * Mean discounted cash, less investments, target penalties and the mining-width penalty.
   * If the case has `risk`, it is a weighted sum of that mean and the mean of the worst scenarios.
   */
  objective: number;
  /** Only if the case has `risk`. */
  risk?: RiskValues;
  /** Discounted cash less investments. */
  npv: Profile;
  /** The same, but feed above a processor's limit earns nothing. */
  npvAtCapacity: Profile;
}

/** A period, counted from 1, and the time in years at which it ends. With `firstYear`, that is its calendar year. */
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

/** A mined block, by its centroid in the block model's coordinates. */
export interface ScheduleRow {
  branch: string;
  mine: string;
  x: number;
  y: number;
  z: number;
  period: number;
  /** From 1. Absent if the block is in none. */
  pushback?: number;
}

/** What one period takes from one bench of one pushback. */
export interface BenchRow extends PeriodKey {
  branch: string;
  mine: string;
  /** From 1, or null for blocks in none. */
  pushback: number | null;
  /** The elevation of the bench's floor. */
  bench: number;
  blocks: number;
  /** The mean over the realizations. */
  tonnes: number;
}

/** Shares of the blocks mined, and a depth, that say whether they can be dug. */
export interface Diggability {
  /** In a width-by-width square of their bench that is mined whole within two consecutive periods. */
  inWorkings: number;
  /** The same, with the square mined in one period. */
  inOnePeriod: number;
  /** In a patch (one bench, one period, joined by sides) of fewer blocks than that square. */
  scraps: number;
  /** The most metres by which a column of blocks is lowered in one period. */
  sinking: number;
}

/** One branch at one mine, over its whole life. */
export interface WorkingsRow extends Diggability {
  branch: string;
  mine: string;
  /** At least 90% of the blocks are in workings, at most 2% are scraps, and any sinking rate holds. */
  canBeDug: boolean;
  /** The metres that it was measured with, and the field of the mine that gave them. */
  width: number;
  widthFrom: "mineable" | "width" | "assumed";
  blocks: number;
  /** The most patches, joined by sides, in one period. */
  mostPatches: number;
  /** Metres a year, or null if the mine has no limit. */
  sinkingRate: number | null;
  sinkingHolds: boolean;
  /** Null if no pushback lies behind another. It has no part in `canBeDug`. */
  narrowestWall: Wall | null;
  /** The narrowest place of each side of each pushback, where that is less than `width`. The worst is first. */
  narrowWalls: Wall[];
  /** How many pushbacks are in more than one piece. */
  splitPushbacks: number;
}

/** A stretch of a pushback's wall. */
export interface Wall {
  pushback: number;
  /** Metres from the earlier pushbacks to the rock that this one leaves standing. */
  width: number;
  /** The side of the pit, as a point of the compass, such as "north" or "south-west". */
  side: string;
  /** The floors of the benches on which it has that width, from the top down. */
  benches: number[];
  /** Its middle on the highest of them, in the model's coordinates. */
  x: number;
  y: number;
}

export interface MineabilityRow extends PeriodKey, Diggability {
  branch: string;
  mine: string;
  blocks: number;
  /** Groups of blocks on one bench that are joined by their sides. */
  patchesBySides: number;
  /**
   * The share of the blocks that lie in a width-by-width square of their bench that is wholly open by then. Ground opened
   * earlier counts, so a thin strip along a wall passes: go by `inWorkings`.
   */
  shareMeetingWidth: number;
  /** Groups of blocks on one bench that touch by a side or a corner. */
  patches: number;
}
