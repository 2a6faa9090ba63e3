import { mean } from "../math/lists";
import { pow } from "../math/pow";
import type { Random } from "../math/random";
import type { Complex } from "../model/complex";
import { copyDecisions, type Decisions, purchasesAreLegal } from "../model/decisions";
import { isSmall, type Problem, withScenarios } from "../model/problem";
import type { SearchState } from "./annealer";
import { type BranchParts, BranchSearch } from "./branch-search";
import type { Evaluator } from "./evaluator";
import { MEAN, type RiskMeasure, weighted } from "./risk";
import type { Schedule } from "./schedule";
import type { Freedom, Scope } from "./scope";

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

export interface SearchParts<P extends Problem, E extends Evaluator> extends BranchParts<P, E> {
  /** The first temperature of moves on blocks, from `costOfWaiting`. A small problem measures it instead. */
  blockTemperature: number;
  /** Default: the mean. */
  risk?: RiskMeasure;
}

/** A period's turn lasts one burst of moves for every so many blocks, since a larger pit has longer faces. */
const BLOCKS_PER_BURST = 3000;

/** Waiting costs at least this share of a block's worth, so that a case without discounting has a temperature too. */
const LEAST_DECAY = 0.01;

/**
 * What a block of the pit typically gains or loses by waiting one period. The losses that moves propose would be a
 * poor guide to the temperature: in a rough plan they are nearly all penalties, and ten times too large.
 */
export function costOfWaiting({ periods }: Complex, worth: Float64Array, pit: Int32Array): number {
  const size = pit.reduce((total, block) => total + Math.abs(worth[block]), 0) / pit.length;
  const discount = mean(periods.map((period) => period.discount));
  const decay = 1 - pow(periods[periods.length - 1].discount, 1 / periods.length);
  return size * discount * Math.max(LEAST_DECAY, decay) || 0;
}

/**
 * A whole plan under search. Moves see one branch at a time, the focus; whatever they change in periods that
 * other branches share is changed in those too, so no move can break non-anticipativity (Eq. 14 to 17).
 */
export class PlanSearch<P extends Problem = Problem, E extends Evaluator = Evaluator> implements SearchState {
  readonly branches: BranchSearch<P, E>[];
  readonly firstFree: number;
  readonly freedom: Freedom;
  readonly blockTemperature?: number;
  focus: BranchSearch<P, E>;
  schedule: Schedule;
  heat = 1;
  /** The periods that are worth drawing. By default, all that may change. */
  periods: number[];
  private readonly weights: number[];
  private readonly shared: number[][];
  private readonly risk: RiskMeasure;
  private focusIndex = 0;
  /** How many periods have had their turn. */
  private turns = 0;
  /** The length of a period's turn. In a small problem periods take no turns, and it is 0. */
  private readonly burstsPerTurn: number;
  private burstsLeft = 0;
  /** The earliest period that the trial changes, other than through its blocks. */
  private earliestChange = Number.POSITIVE_INFINITY;
  private best: Decisions[];
  private bestObjective: number;

  constructor(
    readonly problem: P,
    { leaves, shared, firstFree, freedom }: SearchScope,
    parts: SearchParts<P, E>,
  ) {
    const total = leaves.reduce((count, { scenarios }) => count + scenarios.length, 0);
    this.branches = leaves.map(({ scenarios, decisions }, leaf) => {
      const lastFork = Math.max(0, ...(shared?.[leaf].filter((_, other) => other !== leaf) ?? []));
      return new BranchSearch(withScenarios(problem, scenarios), decisions, parts, firstFree, lastFork);
    });
    this.weights = leaves.map(({ scenarios }) => scenarios.length / total);
    this.shared = shared ?? [[problem.complex.periods.length]];
    [this.firstFree, this.freedom] = [firstFree, freedom];
    this.periods = [...problem.complex.periods.keys()].slice(firstFree);
    this.burstsPerTurn = isSmall(problem) ? 0 : Math.ceil(problem.mineOf.length / BLOCKS_PER_BURST);
    if (!isSmall(problem)) this.blockTemperature = parts.blockTemperature;
    this.risk = parts.risk ?? MEAN;
    this.focus = this.branches[0];
    this.schedule = this.focus.schedule;
    this.best = this.decisions();
    this.bestObjective = this.objective;
  }

  get objective(): number {
    if (this.risk !== MEAN)
      return weighted(
        this.risk,
        // This runs at every move, and `flatMap` takes about twice as long.
        this.branches.map(totalsOf).reduce((all, own) => all.concat(own)),
      );
    let total = 0;
    for (let index = 0; index < this.branches.length; index++)
      total += this.weights[index] * this.branches[index].objective;
    return total;
  }

  /** Replaces the decisions of a plan without forks, and returns their objective. */
  objectiveOf(decisions: Decisions): number {
    this.focus.load(decisions);
    return this.objective;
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
    return this.branches.every(({ decisions }) => purchasesAreLegal(this.problem.complex, decisions, index));
  }

  gain(): number {
    if (this.risk === MEAN) return this.meanGain();
    const before = this.objective;
    return this.meanGain() > Number.NEGATIVE_INFINITY ? this.objective - before : Number.NEGATIVE_INFINITY;
  }

  /** Over the scenarios that the trial touches, so that an unlikely branch is searched no hotter than a likely one. */
  private meanGain(): number {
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
   * Periods take turns from the last to the first, so that a period can at once use room that the next has made.
   * Discounting makes a late period's losses smaller, so its temperature is lowered to match.
   */
  betweenBursts(random: Random): void {
    if (--this.burstsLeft > 0) return;
    this.burstsLeft = this.burstsPerTurn;
    this.focusIndex = random.below(this.branches.length);
    this.focus = this.branches[this.focusIndex];
    this.schedule = this.focus.schedule;
    if (this.burstsPerTurn === 0) return;
    const { periods } = this.problem.complex;
    const period = this.periods[this.periods.length - 1 - (this.turns++ % this.periods.length)];
    this.schedule.boundaries = Int16Array.of(period);
    this.heat = periods[period].discount / mean(this.periods.map((other) => periods[other].discount));
  }

  /**
   * A block that enters the shared periods does so in the other branch too. One that leaves them goes to the first
   * period after the fork there. The slope always allows that, as nothing under it is mined before the fork.
   */
  private mirrorBlocks(other: Schedule, shared: number): void {
    const { trialBlock, trialFrom, trialTo, trialSize } = this.schedule;
    for (let entry = 0; entry < trialSize; entry++)
      if (trialFrom[entry] < shared || trialTo[entry] < shared)
        other.shift(trialBlock[entry], Math.min(trialTo[entry], shared));
  }
}

function totalsOf({ evaluator }: BranchSearch): number[] {
  if (!evaluator.totals)
    throw new Error("This evaluator gives only the mean, so it serves no other risk measure.");
  return evaluator.totals();
}
