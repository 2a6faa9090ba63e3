/** Pushbacks in terms. A year's panels are too large for a term, so terms keep the pushbacks and cut the panels anew. */

import { type Adjacency, buildAdjacency, listOf } from "../../core/model/adjacency";
import type { Decisions } from "../../core/model/decisions";
import type { FullProblem } from "../../engine/problem/problem";
import { sideNeighbours } from "../../mine/digging/geometry";
import { type Design, designOf, panelsOf } from "../../mine/digging/panels";

/** A block waits for those above it, and for those of an earlier pushback beside it. */
export function arcsInTerms(problem: FullProblem, { design }: Decisions): Adjacency {
  const { geometry, slope } = problem;
  if (!design || !geometry) return slope;
  const { panelOf } = panelsOf(problem, design);
  return buildAdjacency(panelOf.length, (block, add) => {
    for (const other of listOf(slope, block)) add(other);
    for (const other of sideNeighbours(geometry, block))
      if (design.pushback[panelOf[other]] < design.pushback[panelOf[block]]) add(other);
  });
}

/** The same pushbacks, with each panel split by the first `count` periods, and the parts put in order of digging. */
export function designInTerms(design: Design, paths: Decisions[], count: number): Design {
  const { order, start, pushback, hasPanels } = design;
  const parts = [...pushback.keys()].flatMap((panel) => {
    const byTerms = new Map<string, { pushback: number; blocks: number[]; terms: number[] }>();
    for (const block of order.subarray(start[panel], start[panel + 1])) {
      const terms = paths.map(({ period }) => Math.min(period[block], count));
      const part = byTerms.get(terms.join()) ?? { pushback: pushback[panel], blocks: [], terms };
      byTerms.set(terms.join(), part);
      part.blocks.push(block);
    }
    return [...byTerms.values()];
  });
  const sooner = (a: number[], b: number[]): number =>
    a.map((term, path) => term - b[path]).find(Boolean) ?? 0;
  return designOf(
    parts.sort((a, b) => a.pushback - b.pushback || sooner(a.terms, b.terms)),
    hasPanels,
  );
}
