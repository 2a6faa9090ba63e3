import { restrictAdjacency } from "../deposit/adjacency";
import { extractionOrder } from "../pit/extraction-order";
import type { Decisions } from "../plan/decisions";
import { referenceMargins } from "../problem/block-worth";
import { expectedPit, type Problem } from "../problem/problem";
import { rockOf } from "../problem/rock";
import type { Scope } from "../problem/scope";
import { sum } from "../statistics";
import { upperBound } from "./bound";
import { smoothed } from "./chain";
import { relax } from "./relaxation/relax";
import { retime } from "./retime";
import { Routing } from "./routing";

const TOLERANCE = 1e-4;

export interface Started {
  decisions: Decisions;
  /** Null unless the start is the LP's and the case is linear. */
  bound: number | null;
}

/**
 * A first plan from the linearised case. Bienstock-Zuckerberg orders the blocks of the expected pit, and
 * retiming turns that order into periods, cut-offs and purchases. `bound` is null unless the case is linear.
 */
export async function lpStart(
  problem: Problem,
  blank: Decisions,
  scope: Scope,
  iterations: number,
  shouldStop: () => boolean,
): Promise<Started> {
  const { periods } = problem.complex;
  const margins = referenceMargins(problem, problem.reference, blank);
  const core = expectedPit(problem);
  if (core.length === 0) return { decisions: blank, bound: null };
  const routing = new Routing(problem, margins, rockOf(problem, core), blank, scope);

  const discount = periods.map((period) => period.discount);
  const lifeDiscount = sum(discount);
  const profit = new Float64Array(core.length);
  const start = new Int32Array(core.length + 1);
  const [resource, amount]: number[][] = [[], []];
  core.forEach((block, index) => {
    const rock = rockOf(problem, [block]);
    for (const period of periods.keys()) profit[index] += routing.worth(rock, period) / lifeDiscount;
    for (const [commodity, supplied] of routing.supply(rock).entries())
      if (supplied !== 0) amount[resource.push(commodity) - 1] = supplied;
    start[index + 1] = resource.length;
  });
  const balanced = new Float64Array(periods.length * routing.commodities.length);
  const { expectedPeriod, rowDuals } = await relax(
    {
      predecessors: restrictAdjacency(problem.predecessors, core),
      periods: periods.length,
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
      start: Int16Array.from(core, (block) => Math.min(periods.length - 1, problem.shell[block])),
    },
  );

  const key = Float64Array.from(problem.shell, (shell) => periods.length + shell);
  for (const [index, block] of core.entries())
    if (expectedPeriod[index] < periods.length - 1e-6) key[block] = expectedPeriod[index];
  // The program mines large lumps a fraction at a time. Smoothing digs each from its middle outward, so that ore comes early.
  const near = smoothed(problem.predecessors, key);
  const order = extractionOrder(
    problem.predecessors,
    key.map((own, block) => (own + near[block]) / 2),
  );
  const period = blank.period.slice();
  let reached = 0;
  for (const block of order) {
    reached = Math.min(periods.length, Math.max(reached, Math.round(key[block])));
    period[block] = reached;
  }
  return {
    decisions: await retime(problem, { ...blank, period }, scope, { fleet: "round", rough: margins, order }),
    bound: upperBound(problem, margins, routing.shadowPrices(rowDuals), scope),
  };
}
