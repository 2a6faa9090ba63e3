import { costOfWaiting, isSmall, type Problem, withScenarios } from "../../engine/problem/problem";
import type { Panels } from "../../mine/digging/panels";
import { mean } from "../../support/statistics";
import type { Random } from "../math/random";
import { copyDecisions, type Decisions, purchasesClash } from "../model/decisions";
import type { SearchState } from "./annealer";
import { BranchSearch } from "./branch-search";
import type { Schedule } from "./schedule";
import type { Freedom, Scope } from "./scope";

const BLOCKS_PER_BURST_OF_DWELL = 3000;

/** One path of a plan's tree, in the search's terms. */
export interface Leaf {
  /** Positions among the problem's scenarios. */
  scenarios: number[];
  decisions: Decisions;
}

/** What to search over: the paths of a tree, and which of their decisions may change. */
export interface SearchScope extends Scope {
  leaves: Leaf[];
  /** For each pair of leaves, how many periods they share. Not needed for a single leaf. */
  shared?: number[][];
}

/**
 * A whole plan under search. Moves see one branch at a time, the focus; whatever they change in periods that
 * other branches share is changed in those too, so no move can break non-anticipativity (Eq. 14 to 17).
 */
export class PlanSearch implements SearchState {
  readonly branches: BranchSearch[];
  readonly firstFree: number;
  readonly freedom: Freedom;
  readonly blockTemperature?: number;
  focus: BranchSearch;
  schedule: Schedule;
  heat = 1;
  /** The periods that are worth drawing. By default, all that may change. */
  periods: number[];
  private readonly weights: number[];
  private readonly shared: number[][];
  private focusIndex = 0;
  /** How many periods have had their turn. */
  private turns = 0;
  /** How many bursts stay with one period. A small problem fits the cache whole, and has 0. */
  private readonly dwell: number;
  private burstsLeft = 0;
  /** The earliest period that the trial changes, other than through its blocks. */
  private earliestChange = Number.POSITIVE_INFINITY;
  private best: Decisions[];
  private bestObjective: number;

  constructor(
    readonly problem: Problem,
    { leaves, shared, firstFree, freedom }: SearchScope,
  ) {
    const total = leaves.reduce((count, { scenarios }) => count + scenarios.length, 0);
    this.branches = leaves.map(({ scenarios, decisions }, leaf) => {
      const lastFork = Math.max(0, ...(shared?.[leaf].filter((_, other) => other !== leaf) ?? []));
      return new BranchSearch(withScenarios(problem, scenarios), decisions, firstFree, lastFork);
    });
    this.weights = leaves.map(({ scenarios }) => scenarios.length / total);
    this.shared = shared ?? [[problem.complex.periods.length]];
    [this.firstFree, this.freedom] = [firstFree, freedom];
    this.periods = [...problem.complex.periods.keys()].slice(firstFree);
    this.dwell = isSmall(problem) ? 0 : Math.ceil(problem.blocks.length / BLOCKS_PER_BURST_OF_DWELL);
    if (!isSmall(problem)) this.blockTemperature = costOfWaiting(problem);
    this.focus = this.branches[0];
    this.schedule = this.focus.schedule;
    this.best = this.decisions();
    this.bestObjective = this.objective;
  }

  /** Only if some mine is dug in pushbacks. All branches share them. */
  get panels(): Panels | undefined {
    return this.focus.digLimits?.panels;
  }

  get objective(): number {
    let total = 0;
    for (let index = 0; index < this.branches.length; index++)
      total += this.weights[index] * this.branches[index].objective;
    return total;
  }

  /** A copy of each branch's decisions. */
  decisions(): Decisions[] {
    return this.branches.map(({ decisions }) => copyDecisions(decisions));
  }

  /** A period that may change: one of the two whose blocks are being moved, or any if no period has the turn. */
  drawPeriod(random: Random): number {
    const { boundaries, periods } = this.schedule;
    if (this.turns > 0) return Math.min(boundaries[0] + random.below(2), periods - 1);
    return this.periods[random.below(this.periods.length)];
  }

  /** Makes a change to one period's decisions in every branch that shares the period with the focus. */
  change(period: number, apply: (branch: BranchSearch) => void): void {
    this.earliestChange = Math.min(this.earliestChange, period);
    this.branches.forEach((branch, index) => {
      if (this.shared[this.focusIndex][index] > period) apply(branch);
    });
  }

  /** Whether every branch's purchases of an investment, with the trial's, are far enough apart and few enough. */
  purchasesAreLegal(index: number): boolean {
    const { complex } = this.problem;
    return this.branches.every(({ decisions }) => {
      const bought = [...complex.periods.keys()].filter(
        (period) => decisions.units[period * complex.investments.length + index] > 0,
      );
      return bought.every(
        (period, i) => i === 0 || !purchasesClash(complex, complex.investments[index], bought[i - 1], period),
      );
    });
  }

  /** The mean gain of the scenarios that the trial touches, so that an unlikely branch is searched no hotter than a likely one. */
  gain(): number {
    if (this.branches.length === 1) return this.focus.gain();
    const { trialFrom, trialTo, trialSize } = this.schedule;
    let earliest = this.earliestChange;
    for (let entry = 0; entry < trialSize; entry++)
      earliest = Math.min(earliest, trialFrom[entry], trialTo[entry]);
    let gain = 0;
    let weight = 0;
    for (let index = 0; index < this.branches.length; index++) {
      const shared = this.shared[this.focusIndex][index];
      if (index !== this.focusIndex && shared <= earliest) continue;
      if (index !== this.focusIndex) this.mirrorBlocks(this.branches[index].schedule, shared);
      gain += this.weights[index] * this.branches[index].gain();
      weight += this.weights[index];
    }
    return gain / weight;
  }

  commit(): void {
    for (let index = 0; index < this.branches.length; index++) this.branches[index].commit();
    this.earliestChange = Number.POSITIVE_INFINITY;
  }

  discard(): void {
    for (let index = 0; index < this.branches.length; index++) this.branches[index].discard();
    this.earliestChange = Number.POSITIVE_INFINITY;
  }

  /** Copying a large plan takes longer than a burst of moves, so it waits for the end of a period's turn. */
  keepIfBest(isDue = this.burstsLeft <= 1): void {
    if (!isDue || !(this.objective > this.bestObjective)) return;
    this.best = this.decisions();
    this.bestObjective = this.objective;
  }

  restoreBest(): void {
    this.keepIfBest(true);
    for (const [index, branch] of this.branches.entries()) branch.load(this.best[index]);
    this.bestObjective = this.objective;
  }

  /**
   * Stays with one branch and one period for some bursts, so that their blocks stay in the processor's cache.
   * Periods take turns from the last to the first, so that room made in one is offered to the one before it at once.
   * Late periods count for less, and are searched that much colder.
   */
  betweenBursts(random: Random): void {
    if (--this.burstsLeft > 0) return;
    this.burstsLeft = this.dwell;
    this.focusIndex = random.below(this.branches.length);
    this.focus = this.branches[this.focusIndex];
    this.schedule = this.focus.schedule;
    if (this.dwell === 0) return;
    const { periods } = this.problem.complex;
    const period = this.periods[this.periods.length - 1 - (this.turns++ % this.periods.length)];
    this.schedule.boundaries = Int16Array.of(period);
    this.heat = periods[period].discount / mean(this.periods.map((other) => periods[other].discount));
  }

  /**
   * A block that enters the shared periods does so in the other branch too. One that leaves them goes to that
   * branch's first period of its own, where the slope always allows it: all that lies under it is unshared.
   */
  private mirrorBlocks(other: Schedule, shared: number): void {
    const { trialBlock, trialFrom, trialTo, trialSize } = this.schedule;
    for (let entry = 0; entry < trialSize; entry++)
      if (trialFrom[entry] < shared || trialTo[entry] < shared)
        other.shift(trialBlock[entry], Math.min(trialTo[entry], shared));
  }
}
