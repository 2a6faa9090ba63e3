/** First plans from the linear relaxation of a case. */

import type { Scope } from "../../core/anneal/scope";
import { dot, sum } from "../../core/math/lists";
import type { Random } from "../../core/math/random";
import { carryUpward, smoothed } from "../../core/model/adjacency";
import type { Decisions } from "../../core/model/decisions";
import { clusterTotalsOf } from "../../core/model/problem";
import { restrictAdjacency } from "../../deposit/arcs";
import { extractionOrder } from "../pit/extraction-order";
import { orderFractionalPits } from "../pit/fractional-pits";
import { referenceMargins } from "../problem/block-worth";
import type { Margins } from "../problem/margins";
import { expectedPit, type FullProblem } from "../problem/problem";
import { blockPrices } from "./block-prices";
import { upperBound } from "./bound";
import { SMOOTHING_PASSES } from "./chain";
import { relax } from "./relaxation/relax";
import { retime } from "./retime";
import { Routing } from "./routing";

/** The relative gap at which the relaxation stops. It only suggests an order, so it need not be exact. */
const TOLERANCE = 1e-4;
/** A mean period this close to the end means that a block is never mined. */
const NEVER_TOLERANCE = 1e-6;

/** What the relaxation of a case says. */
export interface Relaxed {
  /** By block: the mean period in which it is mined. Those that are not follow the last period, shell by shell. */
  expectedPeriod: Float64Array;
  /** By period and limit. */
  shadowPrices: number[][];
}

export interface Started {
  decisions: Decisions;
  /** Null unless the start is the LP's and the case is linear. */
  bound: number | null;
  /** Only if the start is the LP's. */
  relaxed?: Relaxed;
}

/** Solves the linearised case by Bienstock-Zuckerberg, over the blocks of the expected pit. */
async function relaxCase(
  problem: FullProblem,
  routing: Routing,
  iterations: number,
  shouldStop: () => boolean,
): Promise<Relaxed> {
  const discount = problem.complex.periods.map((period) => period.discount);
  const periods = discount.length;
  const pit = expectedPit(problem);
  const { members, predecessors } = problem.reblocked ?? {
    members: { start: Int32Array.from({ length: pit.length + 1 }, (_, index) => index), blocks: pit },
    predecessors: restrictAdjacency(problem.predecessors, pit),
  };
  const units = Array.from(members.start.subarray(1), (end, unit) =>
    members.blocks.subarray(members.start[unit], end),
  );
  const profit = new Float64Array(units.length);
  const start = new Int32Array(units.length + 1);
  const [resource, amount]: number[][] = [[], []];
  const [worth, lifeDiscount] = [routing.worthInAllPeriods(), sum(discount)];
  units.forEach((blocks, index) => {
    const totals = clusterTotalsOf(problem, blocks);
    profit[index] = dot(worth, totals) / lifeDiscount;
    for (const [commodity, supplied] of routing.supply(totals).entries())
      if (supplied !== 0) amount[resource.push(commodity) - 1] = supplied;
    start[index + 1] = resource.length;
  });
  const balanced = new Float64Array(periods * routing.commodities.length);
  const solution = await relax(
    {
      predecessors,
      periods,
      destinations: 1,
      resources: routing.commodities.length,
      profit,
      discount,
      use: { start, resource: Int32Array.from(resource), amount: Float64Array.from(amount) },
      lower: balanced,
      upper: balanced,
      extra: { columns: routing.columns, rows: routing.rows },
    },
    {
      tolerance: TOLERANCE,
      maxIterations: iterations,
      shouldStop,
      start: Int16Array.from(units, ([block]) => Math.min(periods - 1, problem.shell[block])),
    },
  );
  const expectedPeriod = Float64Array.from(problem.shell, (shell) => periods + shell);
  for (const [index, level] of solution.expectedPeriod.entries())
    if (level < periods - NEVER_TOLERANCE) for (const block of units[index]) expectedPeriod[block] = level;
  if (problem.reblocked) carryUpward(expectedPeriod, problem.predecessors);
  return { expectedPeriod, shadowPrices: routing.shadowPrices(solution.rowDuals) };
}

/** The plan that digs the blocks in the order of a key, with periods, cut-offs and purchases from retiming. */
function planAlong(
  problem: FullProblem,
  blank: Decisions,
  scope: Scope,
  margins: Margins,
  { expectedPeriod }: Relaxed,
  key: Float64Array,
): Promise<Decisions> {
  const order = extractionOrder(problem.predecessors, key);
  const period = blank.period.slice();
  let reached = 0;
  for (const block of order) {
    reached = Math.min(problem.complex.periods.length, Math.max(reached, Math.round(expectedPeriod[block])));
    period[block] = reached;
  }
  return retime(problem, { ...blank, period }, scope, { fleet: "round", rough: margins, order });
}

/** A first plan from the linearised case. `bound` is null unless the case is linear. */
export async function lpStart(
  problem: FullProblem,
  blank: Decisions,
  scope: Scope,
  iterations: number,
  shouldStop: () => boolean,
): Promise<Started> {
  const margins = referenceMargins(problem, problem.reference, blank);
  const pit = expectedPit(problem);
  if (pit.length === 0) return { decisions: blank, bound: null };
  const routing = new Routing(problem, margins, clusterTotalsOf(problem, pit), blank, scope);
  const relaxed = await relaxCase(problem, routing, iterations, shouldStop);
  // The relaxation mines large sets of blocks, its fractional pits, a share at a time, and gives no order within one.
  // Smoothing digs each from its middle outward, so that ore comes early.
  const near = smoothed(problem.predecessors, relaxed.expectedPeriod, SMOOTHING_PASSES);
  const key = relaxed.expectedPeriod.map((period, block) => (period + near[block]) / 2);
  return {
    decisions: await planAlong(problem, blank, scope, margins, relaxed, key),
    bound: upperBound(problem, margins, relaxed.shadowPrices, scope),
    relaxed,
  };
}

/**
 * A relaxation that was stopped early leaves one fractional pit as several, whose mean periods differ by less than
 * this. Their order means nothing, so they are joined again.
 */
const SAME_PIT = 0.1;
/**
 * Small weights that order the blocks of one fractional pit: by their place in it, and then by their surroundings.
 */
const TIE_BREAK = { place: 1e-4, near: 1e-8 };

function joinFractionalPits(expectedPeriod: Float64Array): Float64Array {
  const levels = [...new Set(expectedPeriod)].sort((a, b) => a - b);
  const joined = new Map<number, number>();
  levels.forEach((level, index) => {
    const before = levels[index - 1];
    const isSame =
      level - before < SAME_PIT && Math.floor(level) === Math.floor(before) && !Number.isInteger(before);
    joined.set(level, (isSame && joined.get(before)) || level);
  });
  return expectedPeriod.map((level) => joined.get(level) ?? level);
}

/**
 * Another first plan from the same relaxation, with a search for the best order within each fractional pit. `effort`
 * is how many blocks that search may order.
 */
export function recutStart(
  problem: FullProblem,
  blank: Decisions,
  {
    relaxed,
    decisions,
    effort,
    ...scope
  }: Scope & { relaxed: Relaxed; decisions: Decisions; effort: number },
  random: Random,
  shouldStop: () => boolean,
): Promise<Decisions> {
  const { predecessors, complex } = problem;
  const { shadowPrices } = relaxed;
  const expectedPeriod = joinFractionalPits(relaxed.expectedPeriod);
  const margins = referenceMargins(problem, problem.reference, blank);
  const discount = complex.periods.map((period) => period.discount);
  const price = blockPrices(problem, margins, shadowPrices);
  const rounded = { predecessors, discount, expectedPeriod, period: decisions.period, price };
  const place = orderFractionalPits(rounded, random, shouldStop, effort);
  const near = smoothed(predecessors, expectedPeriod, SMOOTHING_PASSES);
  const key = expectedPeriod.map(
    (period, block) => period + TIE_BREAK.place * place[block] + TIE_BREAK.near * near[block],
  );
  return planAlong(problem, blank, scope, margins, relaxed, key);
}
