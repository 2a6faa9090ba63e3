/** A plan as it is saved: plain data, with names in place of positions. */

import type { Branching } from "../model/complex";
import type { Tree } from "../model/tree";

export const PLAN_FORMAT_VERSION = 1;

/** The decisions of one period. */
export interface PeriodPlan {
  /** Counted from 1. */
  period: number;
  /** By mine, the cells mined: `ix + nx * (iy + ny * iz)` on the mine's grid, from 0. */
  blocks: Record<string, number[]>;
  /** The location for each cluster, in the order of the plan's `clusters` and their centroids. */
  destinations: string[];
  /** The level up to which each stockpile fills its processor. */
  reclaim: { from: string; to: string; level: number }[];
  /** How each processor divides its output. */
  streams: { from: string; to: string; share: number }[];
  modes: string[];
  /** Units bought, by investment. */
  purchases: Record<string, number>;
}

/** What a mine has still to yield of an attribute: `intercept`, plus each period's yield so far times its weight. */
export interface Forecast {
  intercept: number;
  weights: number[];
}

/** Something that can be measured before a fork. */
export interface Quantity {
  /**
   * `total`: summed over periods 1 to `through`. `latest`: its value in period `through`, as for a stock or a price.
   * `forecast`: what those periods say of the later ones. `samples`: a grade that drilling has measured by then.
   */
  kind: "total" | "latest" | "forecast" | "samples";
  location: string;
  attribute: string;
  through: number;
  /** Only for that kind. */
  forecast?: Forecast;
}

/** How to choose a branch from what is known by then. */
export interface Rule {
  /** None if nothing known before the fork tells the scenarios apart. */
  quantity: Quantity | null;
  threshold: number;
  investIf: "above" | "below" | "always" | "never";
  /** The rule in words. */
  sentence: string;
  /**
   * The share of votes that the rule predicts when each is left out of its fitting. In an adaptive plan, a
   * realization's vote is the side that is better for it.
   */
  agreement: number;
  /** The agreement of always guessing the commoner vote. */
  chance: number;
  betterThanChance: boolean;
}

/** Where a plan divides on an investment, and how to choose a side. */
export interface Fork {
  investment: string;
  /** The first period in which the branches differ (t*), counted from 1. */
  period: number;
  rule: Rule;
}

/** The periods between two forks of a plan's tree. */
export interface Stretch {
  /** The training realizations that share it. */
  realizations: number[];
  probability: number;
  /** Empty between two forks in the same period. */
  periods: PeriodPlan[];
}

/** A stretch of a plan's tree, and all that follows it. */
export type PlanNode = Tree<Stretch, Fork>;

/** Hashes of what a plan was made from. */
export interface Fingerprint {
  /** The blocks and the training realizations. */
  deposit: string;
  /** Everything else that the case says. */
  settings: string;
}

/** A value for each of x (east), y (north) and z (up). */
export type Xyz = [number, number, number];

/** A regular grid of blocks. */
export interface Grid {
  /** Cells along x, y and z. */
  size: Xyz;
  /** Metres along x, y and z. */
  blockSize: Xyz;
  /** The centroid of cell (0, 0, 0) in the user's coordinates. */
  origin: Xyz;
  /**
   * The azimuth of the grid's own y axis, in degrees clockwise from north. The grid turns in plan about
   * `origin`. Absent if it is not rotated.
   */
  rotation?: number;
}

/** The clusters of one material of one mine: all that is needed to classify an unseen realization. */
export interface MaterialClusters {
  mine: string;
  material: string;
  /** The attributes clustered on. Each is standardised as (value - mean) / deviation. */
  attributes: string[];
  mean: number[];
  deviation: number[];
  /** In standardised units, from the lowest sum of coordinates to the highest. */
  centroids: number[][];
}

/** A plan: plain data that can be saved as JSON, and followed in realizations that it has never seen. */
export interface Plan {
  formatVersion: 1 | 2 | 3;
  caseName: string;
  /** The method, or the step of the ladder, that made it. */
  method: string;
  /** True if it has the case's base units throughout, unpaid. */
  baseCase: boolean;
  settings: { seed: number; effort: string; start: string; branching: Branching };
  fingerprint: Fingerprint;
  grids: Record<string, Grid>;
  clusters: MaterialClusters[];
  /**
   * By mine and pushback, its panels in order of digging. A panel is cells of one bench, numbered as in `blocks`, in
   * order of digging. They serve all branches, and may hold cells that no period mines.
   */
  pushbacks?: Record<string, number[][][]>;
  /** By location with `overflowTo`: the clusters that it accepts, best first, by their position in `destinations`. */
  admission?: Record<string, number[]>;
  /** Present if the training realizations too find their branches by the rules, and not by their votes. */
  branchBy?: "rule";
  root: PlanNode;
}
