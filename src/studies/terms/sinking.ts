/** Fits a year's blocks into its terms at the sinking rate. */

import type { Case } from "../../case/case";
import { type SinkingSpan, sinkingSpans } from "../../case/sinking";
import { sum } from "../../core/math/lists";
import { listOf } from "../../core/model/adjacency";
import type { FullProblem } from "../../engine/problem/problem";
import { breaksSpans } from "../../mine/digging/dig-limits";
import { lengthsOf } from "./case";

/** By mine: the limits of its sinking rate on the finer periods. */
function spansInTerms({ complex, mines }: Case, parents: number[]): SinkingSpan[][] {
  const lengths = lengthsOf(complex.periods, parents);
  const periods = lengths.map((length, period) => ({ start: sum(lengths.slice(0, period)), length }));
  return mines.map(({ model, orebody }) => {
    const rate = orebody.mine.mineable?.sinkingRate;
    return rate ? sinkingSpans(periods, rate, model.grid.blockSize[2]) : [];
  });
}

/**
 * The schedule nearest to `wanted` that keeps the sinking rate. A block leaves its year only if it must, even with all
 * above it dug as early in their years as they can be. `order` follows the problem's arcs.
 */
export function withinSinkingRate(
  source: Case,
  { geometry, mineOf, predecessors }: FullProblem,
  parents: number[],
  order: Int32Array,
  wanted: Int16Array,
): Int16Array {
  if (!geometry) return wanted;
  const never = parents.length;
  const limits = spansInTerms(source, parents).map((spans) =>
    parents.map((_, period) => spans.filter(({ first, last }) => first <= period && period <= last)),
  );
  const isTooFast = (period: Int16Array, block: number, minedIn: number): boolean =>
    breaksSpans(geometry, limits[mineOf[block]][minedIn] ?? [], period, block);
  const soonestFrom = (least: Int16Array): Int16Array => {
    const period = new Int16Array(wanted.length).fill(never);
    for (const block of order) {
      let minedIn = Math.max(least[block], ...listOf(predecessors, block).map((other) => period[other]));
      while (isTooFast(period, block, minedIn)) minedIn++;
      period[block] = minedIn;
    }
    return period;
  };
  const earliest = soonestFrom(wanted.map((term) => (term < never ? parents.indexOf(parents[term]) : never)));
  const due = earliest.map((term) => (term < never ? parents.lastIndexOf(parents[term]) : never));
  // Blocks that are yet to be placed lie above, and must not count in any period.
  const latest = new Int16Array(wanted.length).fill(never);
  for (const block of order) latest[block] = -1;
  for (const block of order.toReversed()) {
    latest[block] = due[block];
    while (isTooFast(latest, block, latest[block])) latest[block]--;
    for (const other of listOf(predecessors, block)) due[other] = Math.min(due[other], latest[block]);
  }
  return soonestFrom(wanted.map((term, block) => Math.min(term, latest[block])));
}
