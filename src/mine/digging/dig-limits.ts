import type { SinkingSpan } from "../../case/sinking";
import { bestOf } from "../../core/math/lists";
import { type Adjacency, listOf } from "../../core/model/adjacency";
import type { Decisions } from "../../core/model/decisions";
import type { FullProblem } from "../../engine/problem/problem";
import type { Geometry } from "./geometry";
import type { Design } from "./panels";
import { type Panels, panelsOf } from "./panels";

/**
 * A little under the tenth of its blocks that a plan may have outside workings, as `plan/workings.ts` counts
 * less air as room.
 */
const MOST_NARROW = 0.095;

/** Whether a block's column would sink faster than some limits allow, if the block were mined within them. */
export function breaksSpans(
  { above, below }: Geometry,
  spans: SinkingSpan[],
  period: Int16Array,
  block: number,
): boolean {
  for (const { first, last, benches } of spans) {
    let count = 1;
    for (let other = above[block]; other >= 0 && period[other] >= first; other = above[other]) count++;
    for (let other = below[block]; other >= 0 && period[other] <= last; other = below[other]) count++;
    if (count > benches) return true;
  }
  return false;
}

/**
 * The hard limits on digging that precedence cannot express: the sinking rate, ground that is due by a period,
 * panels that are finished once begun, and the share of blocks in workings.
 */
export class DigLimits {
  readonly panels?: Panels;
  private readonly never: number;
  private readonly predecessors: Adjacency;

  constructor(
    private readonly problem: FullProblem,
    private readonly geometry: Geometry,
    design?: Design,
  ) {
    this.panels = design && panelsOf(problem, design);
    this.never = problem.complex.periods.length;
    this.predecessors = this.panels?.predecessors ?? problem.slope;
  }

  /**
   * Whether a schedule that kept the limits still does, now that the first `count` of `moved` have left the
   * periods `from`.
   */
  areKept(period: Int16Array, moved: Int32Array, from: Int16Array, count: number): boolean {
    let checked = -1;
    let changesPit = false;
    for (let entry = 0; entry < count; entry++) {
      const block = moved[entry];
      if (period[block] > this.geometry.due[block] || this.sinksTooFast(period, block, period[block]))
        return false;
      if (!this.panels?.hasPanels[this.problem.mineOf[block]]) continue;
      const panel = this.panels.panelOf[block];
      if (
        panel < 0
          ? period[block] < this.never
          : panel !== checked && !this.isDugWhole(period, this.panels, panel)
      )
        return false;
      checked = panel;
      changesPit ||= period[block] === this.never || from[entry] === this.never;
    }
    return !changesPit || this.narrowMine(period) < 0;
  }

  /**
   * The nearest schedule that keeps the limits. Periods before `firstFree` stay as they are. Where `due` cannot be
   * met together with the other limits, it gives way.
   */
  repair(wanted: Int16Array, firstFree: number, due = this.geometry.due): Int16Array {
    const { panels, never } = this;
    const free = Int32Array.from(wanted.keys()).filter(
      (block) => !panels?.hasPanels[this.problem.mineOf[block]],
    );
    // A run is a panel, or a single block outside panels. Blocks are numbered from the bottom up, so reversed
    // they follow precedence.
    const runs = [
      ...Array.from(free.reverse(), (_, index) => free.subarray(index, index + 1)),
      ...this.panelRuns(),
    ];
    const latest = this.latestPeriods(runs, due);
    const period = new Int16Array(wanted.length).fill(never);
    for (const run of runs) {
      if (wanted[run[0]] < firstFree) {
        for (const block of run) period[block] = Math.min(wanted[block], firstFree);
        continue;
      }
      let [least, preferred] = [firstFree, firstFree];
      const earliest = run.map((block, index) => {
        for (const other of index === 0 ? listOf(this.predecessors, block) : [])
          least = Math.max(least, period[other]);
        while (this.sinksTooFast(period, block, least)) least++;
        return least;
      });
      const nearest = run.map((block, index) => {
        preferred = Math.max(preferred, earliest[index], Math.min(wanted[block], latest[block]));
        return preferred;
      });
      const { last, face } = this.placeRun(run, earliest, nearest, latest);
      for (const [index, block] of run.entries()) period[block] = index < face ? last - 1 : last;
    }
    return period;
  }

  /** Drops a mine's last panels until enough of its blocks lie in workings. No other panel depends on the last one. */
  trim(period: Int16Array, firstFree: number): Int16Array {
    const runs = this.panelRuns().reverse();
    for (let mine = this.narrowMine(period); mine >= 0; mine = this.narrowMine(period)) {
      const dug = runs.filter((run) => this.problem.mineOf[run[0]] === mine && period[run[0]] < this.never);
      const last = bestOf(dug, (run) => period[run[run.length - 1]]);
      if (period[last[0]] < firstFree || last.some((block) => this.geometry.due[block] < this.never)) break;
      for (const block of last) period[block] = this.never;
    }
    return period;
  }

  private panelRuns(): Int32Array[] {
    const { order, start } = this.panels ?? { order: new Int32Array(), start: Int32Array.of(0) };
    return Array.from(start.subarray(1), (end, panel) => order.subarray(start[panel], end));
  }

  /** The first mine with too few of its dug blocks in workings, or -1. Pushbacks that the case gives are exempt. */
  narrowMine(period: Int16Array): number {
    if (!this.panels) return -1;
    const { order, start, narrow } = this.panels;
    const excess = this.geometry.isGiven.map(() => 0);
    for (let panel = 0; panel < narrow.length; panel++)
      if (period[order[start[panel]]] < this.never)
        excess[this.problem.mineOf[order[start[panel]]]] +=
          narrow[panel] - MOST_NARROW * (start[panel + 1] - start[panel]);
    return excess.findIndex((blocks, mine) => blocks > 0 && !this.geometry.isGiven[mine]);
  }

  /** The period in which a panel ends, and how many of its blocks go in the period before. */
  private placeRun(
    run: Int32Array,
    earliest: Int32Array,
    nearest: Int32Array,
    latest: Int16Array,
  ): { last: number; face: number } {
    const end = run.length - 1;
    const middle = nearest[end >> 1];
    const last = Math.max(
      earliest[end],
      Math.min(nearest[end], middle + 1, Math.max(middle, this.never - 1), latest[run[0]] + 1),
    );
    if (last === this.never || !this.panels || end === 0) return { last, face: 0 };
    const countBefore = (periods: Int32Array): number => periods.findLastIndex((period) => period < last) + 1;
    const [most, preferred] = [countBefore(earliest), countBefore(nearest)];
    const fewest = run.findLastIndex((block) => latest[block] < last) + 1;
    const { isFace, placeOf } = this.panels;
    const faces = [...Array(most + 1).keys()].filter((count) => isFace[placeOf[run[0]] + count]);
    return {
      last,
      face: bestOf(faces, (count) => -Math.abs(count - preferred) - (count < fewest ? run.length : 0)),
    };
  }

  /** The last period in which each block can be mined without making any ground late. */
  private latestPeriods(runs: Int32Array[], due: Int16Array): Int16Array {
    const latest = due.slice();
    const bringForward = (block: number, period: number): void => {
      if (block >= 0) latest[block] = Math.min(latest[block], period);
    };
    for (const run of runs.toReversed()) {
      const soonest = run.reduce((least, block) => Math.min(least, latest[block]), this.never);
      if (soonest === this.never) continue;
      for (const block of run.toReversed()) {
        bringForward(block, Math.min(soonest + 1, this.never - 1));
        // What is due must come before a face at which a period can end.
        const place = this.panels && run.length > 1 ? this.panels.placeOf[block] : -1;
        for (let next = place + 1; place >= 0 && !this.panels?.isFace[next]; next++)
          bringForward(this.panels?.order[next] ?? -1, latest[block]);
      }
      for (const block of run.toReversed()) {
        for (const other of listOf(this.predecessors, block)) bringForward(other, latest[block]);
        for (const { first, benches } of this.geometry.sinking[this.problem.mineOf[block]][latest[block]] ??
          []) {
          let over = block;
          for (let count = 0; count < benches && over >= 0; count++) over = this.geometry.above[over];
          bringForward(over, first - 1);
        }
      }
    }
    return latest;
  }

  /** Whether a block's column would sink too fast with the block in period `minedIn`. */
  private sinksTooFast(period: Int16Array, block: number, minedIn: number): boolean {
    const { geometry, never, problem } = this;
    return (
      minedIn < never &&
      breaksSpans(geometry, geometry.sinking[problem.mineOf[block]][minedIn], period, block)
    );
  }

  private isDugWhole(period: Int16Array, { order, start, isFace }: Panels, panel: number): boolean {
    const [first, last] = [period[order[start[panel]]], period[order[start[panel + 1] - 1]]];
    if (first === last) return true;
    if (last > first + 1 || last === this.never) return false;
    let face = start[panel];
    while (period[order[face]] === first) face++;
    return isFace[face] === 1;
  }
}

/** Decisions with the nearest schedule that keeps the problem's limits on digging. */
export function withinDigLimits(
  problem: FullProblem,
  decisions: Decisions,
  firstFree: number,
  due?: Int16Array,
): Decisions {
  if (!problem.geometry) return decisions;
  const limits = new DigLimits(problem, problem.geometry, decisions.design);
  return { ...decisions, period: limits.trim(limits.repair(decisions.period, firstFree, due), firstFree) };
}

/** Whether a schedule follows its design's order of digging, and keeps the limits that a repair would restore. */
export const keepsDigLimits = (problem: FullProblem, { design, period }: Decisions): boolean =>
  !problem.geometry ||
  new DigLimits(problem, problem.geometry, design)
    .repair(period, 0)
    .every((repaired, block) => repaired === period[block]);
