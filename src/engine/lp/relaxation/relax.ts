import { setImmediate as yieldToEvents } from "node:timers/promises";
import { loadHighs } from "../highs";
import { ScheduleClosure, type Windows } from "./best-schedule";
import { withoutForbidden } from "./forbidden";
import { blockCountOf, type LinearMine, priceBlocks } from "./linear-mine";
import { type Goal, Master, type MasterSolution } from "./master";
import { Partition } from "./partition";

export interface RelaxLimits {
  /** The relative gap between `bound` and `value` at which to stop. Default 1e-6. */
  tolerance?: number;
  maxIterations?: number;
  /** As from `Date.now`. Without it the result is the same on every machine. */
  deadline?: number;
  shouldStop?: () => boolean;
  /** A schedule that respects the slope. The better it is, the fewer iterations are needed. */
  start?: Int16Array;
}

export interface Relaxation {
  /** No schedule is worth more. -Infinity proves that the limits cannot be met. */
  bound: number;
  /** The value of the best fractional schedule found; -Infinity if none meets the limits. */
  value: number;
  /** The mean period in which each block is mined, with never counted as `periods`. */
  expectedPeriod: Float64Array;
  rowDuals: Float64Array;
  iterations: number;
}

/** The best schedule at given prices, and each block's best destination at `period * blocks + block`. */
interface Proposal {
  period: Int16Array;
  destination: Uint16Array;
}

/** After groups are merged, they are split again by this many of the latest proposals. */
const PROPOSALS_KEPT = 2;
/** The newest proposal splits a period's groups by its pit in that period, and in this many on either side. */
const NEIGHBOURING_PERIODS = 1;
/** Most closures let a block move only this many periods from where the master mines it. */
const WINDOW_PERIODS = 1;
/** With more groups than this they are merged even without a gain, to keep the master problem small. */
const MOST_GROUPS = 4000;
/** Older proposals split the groups again only while there are fewer than this, as each split multiplies them. */
const FEW_GROUPS = MOST_GROUPS / 4;
/** In seeking feasibility the objective is minus the violation of the limits. From this value up, they count as met. */
const FEASIBLE = -1e-8;
/** A difference this small, absolute or relative, is rounding error. */
const ROUNDING = 1e-9;
/** A share this close to 0 or 1 counts as none or all of a block. */
const SHARE_TOLERANCE = 1e-6;

/**
 * Solves the linear relaxation by Bienstock-Zuckerberg decomposition. A small master problem over groups of
 * blocks prices the resources; a maximum closure finds the best schedule at those prices, which gives a
 * bound; that schedule splits the groups; and so on until master and bound agree.
 */
export async function relax(whole: LinearMine, limits: RelaxLimits = {}): Promise<Relaxation> {
  const { tolerance = 1e-6, maxIterations = 200, deadline = Infinity } = limits;
  const stop = (): boolean => Date.now() >= deadline || Boolean(limits.shouldStop?.());
  const { mine, kept } = withoutForbidden(whole);
  const { periods, destinations } = mine;
  const master = new Master(await loadHighs(), mine);
  const closure = new ScheduleClosure(mine.predecessors, periods);
  const partition = new Partition(kept.length, periods * destinations);
  const { start } = limits;
  if (start)
    partition.split(periods + 1, (_, keys) => {
      for (let block = 0; block < kept.length; block++) keys[block] = start[kept[block]];
    });

  const result: Relaxation = {
    bound: Infinity,
    value: -Infinity,
    expectedPeriod: new Float64Array(blockCountOf(whole)).fill(periods),
    rowDuals: new Float64Array(mine.lower.length + (mine.extra?.rows.length ?? 0)),
    iterations: 0,
  };
  const recent: Proposal[] = [];
  let goal: Goal = "profit";
  let previous = -Infinity;
  for (;;) {
    let solution: MasterSolution | undefined = goal === "profit" ? undefined : master.solve(partition, goal);
    if (!solution || solution.value >= FEASIBLE) {
      const profitable = master.solve(partition, "profit");
      const next: Goal = profitable ? "profit" : "feasibility";
      if (next !== goal) previous = -Infinity;
      goal = next;
      solution = profitable ?? solution ?? master.solve(partition, goal);
    }
    if (!solution) return { ...result, bound: -Infinity };
    const { value, rowDuals, shares, offset } = solution;
    const { expected, windows } = summarise(partition, shares, mine);
    for (let block = 0; block < kept.length; block++) result.expectedPeriod[kept[block]] = expected[block];
    if (goal === "profit") Object.assign(result, { value, rowDuals });
    const allowedGap = tolerance * Math.abs(value) + ROUNDING;
    if (result.bound - result.value <= allowedGap) break;
    if (result.bound < Infinity && (stop() || result.iterations >= maxIterations)) break;

    const { worth, destination } = priceBlocks(mine, rowDuals, goal === "profit" ? 1 : 0);
    result.iterations++;
    // A closure within windows is far quicker, but only one over all periods gives a bound.
    let best = result.bound < Infinity ? closure.solve(worth, windows, stop) : undefined;
    if (!best?.period || best.value + offset - value <= allowedGap) {
      best = closure.solve(worth, undefined, stop);
      if (goal === "profit") result.bound = Math.max(value, Math.min(result.bound, best.value + offset));
      else if (best.value + offset < FEASIBLE) return { ...result, bound: -Infinity };
    }
    if (!best.period || result.bound - result.value <= allowedGap) break;

    recent.push({ period: best.period, destination });
    // Merging only after a gain rules out cycling.
    const merge = value > previous + ROUNDING * Math.abs(value) || partition.count > MOST_GROUPS;
    if (merge && result.iterations > 1) partition.merge(shares);
    previous = value;
    for (const [age, proposal] of recent.toReversed().entries())
      if (age === 0 || (merge && partition.count < FEW_GROUPS))
        splitBy(partition, proposal, destinations, age === 0 ? NEIGHBOURING_PERIODS : 0);
    if (recent.length >= PROPOSALS_KEPT) recent.shift();
    await yieldToEvents();
  }
  return result;
}

/**
 * Separates blocks that the proposal mines at different times, up to `reach` periods from a stage, or sends to
 * different places.
 */
function splitBy(partition: Partition, proposal: Proposal, destinations: number, reach: number): void {
  const { blocks } = partition;
  partition.split(2 * (2 * reach + 3), (stage, keys) => {
    const [period, destination] = [Math.floor(stage / destinations), stage % destinations];
    const endsPeriod = destination === destinations - 1;
    for (let block = 0; block < blocks; block++) {
      const wait = proposal.period[block] - period;
      const when = Math.min(reach + 1, Math.max(endsPeriod ? -reach : -reach - 1, wait)) + reach + 1;
      keys[block] = 2 * when + (proposal.destination[period * blocks + block] <= destination ? 1 : 0);
    }
  });
}

/** When the master mines each block on average, and the periods around those in which it mines any of it. */
function summarise(
  { groupOf, blocks }: Partition,
  shares: Float64Array,
  { periods, destinations }: LinearMine,
): { expected: Float64Array; windows: Windows } {
  const expected = new Float64Array(blocks);
  const earliest = new Int16Array(blocks).fill(-WINDOW_PERIODS);
  const latest = new Int16Array(blocks).fill(WINDOW_PERIODS);
  for (let period = 0; period < periods; period++) {
    const offset = ((period + 1) * destinations - 1) * blocks;
    for (let block = 0; block < blocks; block++) {
      const share = shares[groupOf[offset + block]];
      expected[block] += 1 - share;
      if (share < SHARE_TOLERANCE) earliest[block]++;
      if (share < 1 - SHARE_TOLERANCE && latest[block] < periods) latest[block]++;
    }
  }
  return { expected, windows: { earliest, latest } };
}
