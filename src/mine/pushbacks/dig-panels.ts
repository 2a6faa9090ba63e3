/** Digs a design's panels block by block, as near to the quick schedule as the real faces and limits allow. */

import { listOf } from "../../core/model/adjacency";
import type { FullProblem } from "../../engine/problem/problem";
import { breaksSpans } from "../digging/dig-limits";
import type { Geometry } from "../digging/geometry";
import type { Panels } from "../digging/panels";
import { FIRST_USE } from "./cut-offs";
import type { CutSchedule } from "./cut-schedule";

/** Uses are held in single precision, so a period that is exactly full may seem to be over by this share. */
const ROUNDING = 1e-6;

/**
 * `quick` holds each block's period in the quick schedule, which takes every part of a cut to be alike. Followed
 * blindly, it would overfill a period wherever a face or the sinking rate holds blocks back. Here those blocks wait,
 * and the next period's take their place.
 */
export function digPanels(
  problem: FullProblem,
  cuts: CutSchedule,
  panels: Panels,
  quick: Int16Array,
  life: number,
): Int16Array {
  const geometry = problem.geometry as Geometry;
  const { content, stride, miningLimits } = cuts.model;
  const { order, start, isFace, predecessors, hasPanels } = panels;
  const never = problem.complex.periods.length;
  // A panel also waits for those in front of it on its bench, which the quick schedule may have left for later.
  const wanted = quick.slice();
  for (const block of order.toReversed())
    for (const other of listOf(predecessors, block)) wanted[other] = Math.min(wanted[other], wanted[block]);
  const period = wanted.map((at, block) => (hasPanels[problem.mineOf[block]] ? never : at));
  /** By panel: the place in `order` of its first block that is not yet dug. */
  const face = start.slice(0, -1);
  /** How many blocks the digging is behind the quick schedule. */
  let behind = 0;
  for (let now = 0; now < life; now++) {
    const room = miningLimits.map((limit) => (1 + ROUNDING) * cuts.limits[now][limit]);
    const put = (block: number, at: number): void => {
      const sign = at === now ? 1 : -1;
      period[block] = at;
      behind -= sign;
      for (const limit of room.keys()) room[limit] -= sign * content[block * stride + FIRST_USE + limit];
    };
    const fits = (block: number): boolean =>
      room.every((left, limit) => content[block * stride + FIRST_USE + limit] <= Math.max(0, left)) &&
      listOf(predecessors, block).every((other) => period[other] <= now) &&
      !breaksSpans(geometry, geometry.sinking[problem.mineOf[block]][now], period, block);
    const advance = (panel: number, isDue: (block: number) => boolean): void => {
      const [from, end] = [face[panel], start[panel + 1]];
      while (face[panel] < end && isDue(order[face[panel]]) && fits(order[face[panel]]))
        put(order[face[panel]++], now);
      const mayStop = (): boolean => isFace[face[panel]] === 1 && now < life - 1;
      while (face[panel] > from && face[panel] < end && !mayStop()) put(order[--face[panel]], never);
    };
    behind += order.reduce((count, block) => count + Number(wanted[block] === now), 0);
    // A panel that has been begun must be finished now.
    for (const panel of face.keys())
      while (face[panel] > start[panel] && face[panel] < start[panel + 1]) put(order[face[panel]++], now);
    // Panels are numbered so that each comes after all that it needs.
    for (let due = 0; due <= now; due++)
      for (const panel of face.keys())
        if (face[panel] === start[panel] && wanted[order[face[panel]]] <= due)
          advance(panel, (block) => wanted[block] <= now || now === life - 1);
    for (const panel of face.keys())
      if (behind > 0) advance(panel, (block) => behind > 0 && wanted[block] <= Math.min(now + 1, life - 1));
  }
  return period;
}
