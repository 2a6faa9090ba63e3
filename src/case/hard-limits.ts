/** What a location's `overflowTo` adds to the paper's complex, whose limits are all soft. */

/** An upper limit that is never passed, because what does not fit overflows to another site. */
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

declare module "../core/model/complex" {
  interface Site {
    /** The sites that take what does not fit, in order of preference. */
    overflowTo: number[];
    hardLimits: HardLimit[];
  }
  interface Target {
    /** Whether the upper limit is a `HardLimit`. */
    isHard: boolean;
  }
}

/** The order in which sites with hard limits take clusters. */
export interface Admission {
  /** By site: the clusters that it accepts, best first. Empty without `overflowTo`. */
  order: number[][];
  /** By cluster. */
  materials: string[];
}

/** An amount this close to a limit, as a share of it, is at the limit. Rounding then neither overflows nor leaves room. */
export const LIMIT_TOLERANCE = 1e-10;
/**
 * The steps of the bisection that finds how much fits under a limit that is not linear. The error is far below
 * `LIMIT_TOLERANCE`.
 */
export const BISECTION_STEPS = 44;
