/** The evaluator seam. */

import type { Settings } from "../ledger/settings";
import type { Decisions } from "../model/decisions";
import type { Problem } from "../model/problem";
import type { Schedule } from "./schedule";

/**
 * Keeps the objective (Eq. 3) of one path of a plan up to date, as the mean over its scenarios. It is told of each
 * change in a trial, and works out again only what that change touches.
 */
export interface Evaluator {
  /** Values the path from scratch, given each period's settings. */
  load(schedule: Schedule, settings: Settings[]): number;
  /** In one period, a cluster now goes to another site. */
  reroute(period: number, cluster: number, from: number, to: number): void;
  /** One period has other modes, capacities or flows. */
  reset(settings: Settings): void;
  /** The trial buys more, by this discounted amount. */
  spend(amount: number): void;
  /** What the trial adds, with the blocks that it moves. */
  gain(schedule: Schedule): number;
  /** Ends the trial: keeps it, or goes back to the accounts that it began with. */
  close(schedule: Schedule, keep: boolean): void;
  /** The mean of a primary attribute over what a period mines of a cluster. */
  clusterMean(cluster: number, period: number, primary: number): number;
  /** Whether a stockpile holds anything in a period, in any scenario. */
  isStocked(period: number, pile: number): boolean;
  /** Each scenario's objective as last valued. Only a risk measure other than the mean needs it. */
  totals?(): number[];
}

/**
 * Makes the evaluator of some decisions, which the search goes on to change in place.
 * The path shares its first `sharedPeriods` with another.
 */
export type EvaluatorOf<P extends Problem, E extends Evaluator = Evaluator> = (
  problem: P,
  decisions: Decisions,
  sharedPeriods: number,
) => E;
