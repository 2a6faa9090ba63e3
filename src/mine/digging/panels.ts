/** What a design of pushbacks asks of a schedule. */

import { sum } from "../../core/math/lists";
import { type Adjacency, buildAdjacency } from "../../core/model/adjacency";
import type { Decisions } from "../../core/model/decisions";
import type { FullProblem } from "../../engine/problem/problem";
import { type Geometry, sideNeighbours } from "./geometry";
import { narrowBlocks, Squares } from "./squares";

/** Pushbacks, cut into panels. A panel is a part of one bench. It is never changed in place, so copies share it. */
export interface Design {
  /** The blocks of all the panels, in an order in which they can be dug. */
  order: Int32Array;
  /** Where each panel begins in that order, and where the last ends. */
  start: Int32Array;
  /** By panel. The numbers rise, but may have gaps. */
  pushback: Int32Array;
  /** By mine: whether it is dug in these panels, rather than block by block. */
  hasPanels: boolean[];
  /**
   * Whether a pushback finishes each bench before it begins the next. Otherwise a lower bench may follow as
   * the slope allows.
   */
  isBenchByBench: boolean;
}

declare module "../../core/model/decisions" {
  interface Decisions {
    /** During a search, the pushbacks that `period` follows. */
    design?: Design;
  }
}

/**
 * A design as constraints. Each panel is dug from one end to the other, after those that it lies under and those
 * of earlier pushbacks beside it, and within two consecutive periods. So a block that lies in a working of its panel does so in the plan.
 */
export interface Panels extends Design {
  /** The slope's arcs, replaced by the order of digging. */
  predecessors: Adjacency;
  /** Each block's panel, or -1. */
  panelOf: Int32Array;
  /** Each block's place in `order`. */
  placeOf: Int32Array;
  /** By place: 1 if a period may end just before it, as that leaves no scrap on either side. */
  isFace: Uint8Array;
  /** By panel: its blocks that lie in no square of the working width within it. */
  narrow: number[];
}

const panelsByDesign = new WeakMap<Design, Panels>();

/** For each n, how many of the first n blocks lie in patches smaller than the working square. */
function scrapsOfPrefixes(geometry: Geometry, blocks: Int32Array): number[] {
  const [wide, long] = geometry.benches[geometry.benchOf[blocks[0]]].width;
  const patchOf = new Map<number, number[]>();
  const scrapIn = ({ length }: number[]): number => (length < wide * long ? length : 0);
  const scraps = [0];
  for (const block of blocks) {
    const touching = [...new Set(sideNeighbours(geometry, block).map((other) => patchOf.get(other)))].filter(
      (patch) => patch !== undefined,
    );
    const before = sum(touching.map(scrapIn));
    const [largest = [], ...others] = touching.sort((a, b) => b.length - a.length);
    for (const member of [block, ...others.flat()]) {
      largest.push(member);
      patchOf.set(member, largest);
    }
    scraps.push(scraps[scraps.length - 1] - before + scrapIn(largest));
  }
  return scraps;
}

export function panelsOf(problem: FullProblem, design: Design): Panels {
  const cached = panelsByDesign.get(design);
  if (cached) return cached;
  const { order, start, pushback } = design;
  const geometry = problem.geometry as Geometry;
  const slope = problem.slope;
  const panelOf = new Int32Array(problem.blocks.length).fill(-1);
  const placeOf = new Int32Array(problem.blocks.length);
  const isFace = new Uint8Array(order.length + 1).fill(1);
  const needs = Array.from(pushback, (_, panel) => {
    const blocks = order.subarray(start[panel], start[panel + 1]);
    const [before, after] = [blocks, blocks.toReversed()].map((side) => scrapsOfPrefixes(geometry, side));
    const needed = new Set<number>();
    blocks.forEach((block, index) => {
      [panelOf[block], placeOf[block]] = [panel, start[panel] + index];
      isFace[start[panel] + index] = Number(
        before[index] + after[blocks.length - index] <= after[blocks.length],
      );
      for (let arc = slope.start[block]; arc < slope.start[block + 1]; arc++)
        needed.add(panelOf[slope.blocks[arc]]);
      for (const other of sideNeighbours(geometry, block))
        if (pushback[panelOf[other]] < pushback[panel]) needed.add(panelOf[other]);
    });
    const isAbove = (other: number): boolean =>
      geometry.benchOf[order[start[other]]] < geometry.benchOf[blocks[0]];
    for (let other = panel - 1; design.isBenchByBench && pushback[other] === pushback[panel]; other--)
      if (isAbove(other) && problem.mineOf[order[start[other]]] === problem.mineOf[blocks[0]])
        needed.add(other);
    return [...needed].filter((other) => other >= 0 && other !== panel);
  });
  const squares = new Squares(geometry.benches);
  const narrow = Array.from(pushback, (_, panel) => {
    const blocks = [...order.subarray(start[panel], start[panel + 1])];
    const { width, open } = geometry.benches[geometry.benchOf[blocks[0]]];
    return blocks.length < width[0] * width[1] && !open
      ? blocks.length
      : narrowBlocks(geometry, squares, [blocks]).length;
  });
  const predecessors = buildAdjacency(panelOf.length, (block, add) => {
    const panel = panelOf[block];
    if (!design.hasPanels[problem.mineOf[block]])
      for (let arc = slope.start[block]; arc < slope.start[block + 1]; arc++) add(slope.blocks[arc]);
    // A block outside every pushback waits for itself, so no move or order ever reaches it.
    else if (panel < 0) add(block);
    else if (placeOf[block] > start[panel]) add(order[placeOf[block] - 1]);
    else for (const other of needs[panel]) add(order[start[other + 1] - 1]);
  });
  const panels = { ...design, predecessors, panelOf, placeOf, isFace, narrow };
  panelsByDesign.set(design, panels);
  return panels;
}

/** The problem in which blocks are dug in the order of the decisions' design, if they have one. */
export const underDesign = (problem: FullProblem, { design }: Decisions): FullProblem =>
  design ? { ...problem, predecessors: panelsOf(problem, design).predecessors } : problem;

/** One panel of a design, with its blocks in order of digging. */
export interface Panel {
  pushback: number;
  blocks: number[];
}

/** A design from its panels, in order of digging. */
export function designOf(panels: Panel[], hasPanels: boolean[], isBenchByBench = false): Design {
  const start = new Int32Array(panels.length + 1);
  for (const [panel, { blocks }] of panels.entries()) start[panel + 1] = start[panel] + blocks.length;
  return {
    order: Int32Array.from(panels.flatMap(({ blocks }) => blocks)),
    start,
    pushback: Int32Array.from(panels, ({ pushback }) => pushback),
    hasPanels,
    isBenchByBench,
  };
}
