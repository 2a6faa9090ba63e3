/** Designs pushbacks beyond a plan's final wall, out to the pit of a high price. */

import { bestOf, sum } from "../../core/math/lists";
import { TONNES } from "../../core/model/complex";
import { type Decisions, miningLife } from "../../core/model/decisions";
import { REVENUE_FACTORS, worthByFactor } from "../../engine/problem/candidate-blocks";
import type { FullProblem } from "../../engine/problem/problem";
import type { Geometry } from "../digging/geometry";
import { type Design, designOf, type Panel } from "../digging/panels";
import { panelsByCut } from "../pushbacks/cut-panels";
import { OUTSIDE, PushbackLayout } from "../pushbacks/layout";
import { minedPanels } from "../pushbacks/pieces";

const MOST_ADDED = 3;
/** A new pushback has at least this share of the plan's blocks. */
const LEAST_SIZE = 0.06;
/** Making a shell wide enough costs much of it, so the next few shells are tried too. */
const SHELLS_TRIED = 3;
const PANEL_SIZE = { periodShare: 0.03, leeway: 0 };

/** Some blocks made into a pushback of working width, by widening their narrow parts or by dropping them. */
function mended(layout: PushbackLayout, blocks: number[], number: number, widens: boolean): number[] {
  for (const block of blocks) layout.place(block, number);
  const wereOutside = (): number[] =>
    [...layout.changed.subarray(0, layout.changedCount)].filter(
      (block) => layout.before[block] === OUTSIDE && layout.pushback[block] < OUTSIDE,
    );
  if (widens) {
    layout.mend("earlier", true);
    for (const block of wereOutside()) layout.place(block, number);
    layout.checkAll();
  }
  layout.mend("later", false);
  const kept = wereOutside();
  layout.discard();
  return kept;
}

/** By block: its new pushback from 1, 0 if the plan mines it, and `OUTSIDE` if it is in neither. */
function layoutBeyond(problem: FullProblem, isMined: boolean[]): Uint8Array {
  const geometry = problem.geometry as Geometry;
  const layout = new PushbackLayout(geometry, problem.slope);
  layout.isStrict = true;
  layout.load(Uint8Array.from(isMined, (mined) => (mined ? 0 : OUTSIDE)));
  layout.commit();
  const valuesAt = worthByFactor(problem.worth, problem.scenarios[0].amounts[TONNES]);
  const isDesigned = (block: number): boolean =>
    geometry.hasPanels[problem.mineOf[block]] && !geometry.isGiven[problem.mineOf[block]];
  const least = LEAST_SIZE * sum(isMined.map((mined, block) => Number(mined && isDesigned(block))));
  for (let [shell, number] = [0, 1]; shell < REVENUE_FACTORS.length && number <= MOST_ADDED; shell++) {
    const values = valuesAt(REVENUE_FACTORS[shell]);
    const tries = Array.from({ length: SHELLS_TRIED }, (_, more) =>
      Math.min(shell + more, REVENUE_FACTORS.length - 1),
    ).flatMap((last) => {
      const blocks = [...values.keys()].filter(
        (block) => isDesigned(block) && layout.pushback[block] === OUTSIDE && problem.shell[block] <= last,
      );
      return blocks.length === 0 ? [] : [false, true].map((widens) => mended(layout, blocks, number, widens));
    });
    const best = bestOf([[], ...tries], (blocks) =>
      blocks.length < least ? 0 : sum(blocks.map((block) => values[block])),
    );
    for (const block of best) layout.place(block, number);
    layout.commit();
    if (best.length > 0) number++;
  }
  return layout.pushback;
}

/** The panels that a plan mines, and after them those of further pushbacks, or the rest of those that the case gives. */
export function withOuterPushbacks(problem: FullProblem, design: Design, plan: Decisions): Design {
  const { complex, mineOf } = problem;
  const { benches, givenPushback, isGiven } = problem.geometry as Geometry;
  const mined = minedPanels(problem, design, [plan]);
  const isMined = Array.from(mineOf, () => false);
  for (const { blocks } of mined) for (const block of blocks) isMined[block] = true;
  const last = Math.max(-1, ...mined.map(({ pushback }) => pushback));
  const beyond = layoutBeyond(problem, isMined);
  const numbers = Array.from(mineOf, (mine, block) => {
    if (isMined[block]) return -1;
    if (isGiven[mine]) return givenPushback[block];
    return beyond[block] < OUTSIDE ? last + beyond[block] : -1;
  });
  const count = 1 + numbers.reduce((most, number) => Math.max(most, number), 0);
  const periodBlocks =
    sum(isMined.map(Number)) / miningLife(complex, plan.period) || mineOf.length / complex.periods.length;
  const added = panelsByCut(
    problem,
    numbers.map((number) => (number < 0 ? count : number)),
    count,
    periodBlocks,
    PANEL_SIZE,
  ).flatMap((panels, cut): Panel[] =>
    panels.map((blocks) => ({ pushback: Math.floor(cut / benches.length), blocks })),
  );
  return designOf(
    [...mined, ...added].sort((a, b) => a.pushback - b.pushback),
    design.hasPanels,
  );
}

/** A panel is dug within two periods. So one that some path leaves unfinished is split wherever a period ends in it. */
export function splitAtStops({ complex }: FullProblem, design: Design, paths: Decisions[]): Design {
  const panels = Array.from(design.pushback).flatMap((pushback, panel): Panel[] => {
    const blocks = [...design.order.subarray(design.start[panel], design.start[panel + 1])];
    const isLeft = paths.some(({ period }) => {
      const [first, last] = [period[blocks[0]], period[blocks[blocks.length - 1]]];
      return last > first && (last > first + 1 || last === complex.periods.length);
    });
    const starts = [...blocks.keys()].filter(
      (index) =>
        index === 0 ||
        (isLeft && paths.some(({ period }) => period[blocks[index]] !== period[blocks[index - 1]])),
    );
    return starts.map((start, part) => ({ pushback, blocks: blocks.slice(start, starts[part + 1]) }));
  });
  return designOf(panels, design.hasPanels);
}
