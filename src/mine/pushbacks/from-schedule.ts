/** Pushbacks that exist already, as the start of a search: an earlier plan's, or those that an engineer drew. */

import type { Random } from "../../core/math/random";
import { carryUpward } from "../../core/model/adjacency";
import type { FullProblem } from "../../engine/problem/problem";
import type { Geometry } from "../digging/geometry";
import { type Design, designOf } from "../digging/panels";
import { resequenced } from "./anneal-design";
import { ranked, tryLayout } from "./candidates";
import { patchesOf } from "./cut-panels";
import type { Candidate, DesignSearch } from "./design-search";
import { OUTSIDE } from "./layout";
import { spaced } from "./shell-layouts";

/** Pushbacks to start from, and how they are dug if that is known. */
export interface KnownPushbacks {
  /** By block: its pushback from 0, or -1. */
  pushback: Int32Array;
  period?: Int16Array;
  units?: Int32Array;
}

/** By block: its pushback in a design, or -1. */
export function pushbacksOfDesign({ order, start, pushback }: Design, blocks: number): Int32Array {
  const numbers = new Int32Array(blocks).fill(-1);
  for (const [panel, number] of pushback.entries())
    for (const block of order.subarray(start[panel], start[panel + 1])) numbers[block] = number;
  return numbers;
}

/**
 * A design that a schedule follows as it stands: what a pushback takes from a bench in one period is a panel. The
 * schedule must keep the slope. A block with no pushback joins the first that needs it, or else one for its period.
 */
export function designOfSchedule(problem: FullProblem, period: Int16Array, known: Int32Array): Design {
  const geometry = problem.geometry as Geometry;
  const never = problem.complex.periods.length;
  const next = 1 + known.reduce((most, number) => Math.max(most, number), -1);
  const pushback = Float64Array.from(known, (number, block) =>
    period[block] === never ? Number.POSITIVE_INFINITY : number < 0 ? next + period[block] : number,
  );
  carryUpward(pushback, problem.slope);
  const groups = new Map<number, number[]>();
  for (const [block, number] of pushback.entries()) {
    if (period[block] === never || !geometry.hasPanels[problem.mineOf[block]]) continue;
    const key = (number * geometry.benches.length + geometry.benchOf[block]) * never + period[block];
    if (!groups.get(key)?.push(block)) groups.set(key, [block]);
  }
  const panels = [...groups]
    .sort(([a], [b]) => a - b)
    .flatMap(([, blocks]) => patchesOf(geometry, blocks))
    .map((blocks) => ({ pushback: pushback[blocks[0]], blocks }));
  return designOf(panels, geometry.hasPanels);
}

/** Each cut's priority, from the mean period in which a schedule digs it. */
function prioritiesOf({ cuts, layout, sequence }: DesignSearch, period: Int16Array): Float64Array {
  const totals = new Float64Array(sequence.priority.length);
  for (const [block, pushback] of cuts.pushbackOf.entries())
    totals[pushback * cuts.benches + layout.geometry.benchOf[block]] += period[block];
  return totals.map((total, cut) =>
    cuts.blocks[cut] > 0 ? total / cuts.blocks[cut] : sequence.priority[cut],
  );
}

/**
 * Known pushbacks as candidates, the best first. Their slivers are mended both ways. `usual` is a layout for the mines
 * of which none are known.
 */
export async function knownLayouts(
  search: DesignSearch,
  { pushback, period, units = search.sequence.units }: KnownPushbacks,
  usual: Uint8Array,
  random: Random,
): Promise<Candidate[]> {
  const { mineOf } = search.problem;
  const { isGiven } = search.layout.geometry;
  const isOwn = (block: number): boolean => pushback[block] >= 0 && !isGiven[mineOf[block]];
  const numbers = [...new Set(pushback.filter((_, block) => isOwn(block)))].sort((a, b) => a - b);
  const hasOwn = isGiven.map((_, mine) => mineOf.some((own, block) => own === mine && isOwn(block)));
  const layout = usual.map((number, block) => {
    if (isOwn(block)) return spaced(numbers.indexOf(pushback[block]), numbers.length);
    return hasOwn[mineOf[block]] ? OUTSIDE : number;
  });
  carryUpward(layout, search.problem.slope);
  const [like, found] = [{ ...search.sequence, units }, [] as Candidate[]];
  for (const way of ["earlier", "later"] as const) {
    const tried = tryLayout(search, layout, way, false, like, random);
    if (period) search.begin({ ...tried.sequence, priority: prioritiesOf(search, period) });
    found.push(await resequenced(search, ranked([tried, search.best])[0], random));
  }
  return ranked(found);
}
