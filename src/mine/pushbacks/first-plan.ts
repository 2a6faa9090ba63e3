/** Turns a finished design of pushbacks into a first schedule of blocks. */

import { sum } from "../../core/math/lists";
import { listOf, reverseAdjacency } from "../../core/model/adjacency";
import { copyDecisions, type Decisions } from "../../core/model/decisions";
import { fillToCapacity } from "../../core/start/capacity";
import { expectedPit } from "../../engine/problem/problem";
import { withinDigLimits } from "../digging/dig-limits";
import { designOf } from "../digging/panels";
import { panelsByCut, patchesOf } from "./cut-panels";
import type { DesignSearch } from "./design-search";
import { OUTSIDE } from "./layout";

/** Adds the rest of the expected pit as a last pushback, in case annealing later finds that more can be mined. */
function addLastPushback(search: DesignSearch): void {
  const { layout, problem } = search;
  const next =
    layout.pushback.reduce((last, number) => (number < OUTSIDE ? Math.max(last, number) : last), 0) + 1;
  for (const block of expectedPit(problem))
    if (layout.pushback[block] === OUTSIDE && !layout.geometry.isGiven[problem.mineOf[block]])
      layout.place(block, next);
  layout.checkAll();
  layout.mend("later", false);
}

/**
 * Patches smaller than a working, such as hilltops, wait for the first pushback that mines under them, or
 * stay unmined.
 */
function deferScraps({ layout, problem }: DesignSearch): void {
  const { geometry, pushback } = layout;
  const successors = reverseAdjacency(problem.slope);
  for (const { blockAt, width } of geometry.benches.toReversed()) {
    const blocks = [...blockAt].filter((block) => pushback[block] < OUTSIDE);
    for (const number of new Set(blocks.map((block) => pushback[block])))
      for (const patch of patchesOf(
        geometry,
        blocks.filter((block) => pushback[block] === number),
      )) {
        if (
          patch.length >= width[0] * width[1] ||
          patch.some((block) => geometry.due[block] < problem.complex.periods.length)
        )
          continue;
        const needed = Math.min(
          OUTSIDE,
          ...patch.flatMap((block) => listOf(successors, block).map((under) => pushback[under])),
        );
        for (const block of patch) layout.place(block, needed);
      }
  }
  layout.mend("later", false);
}

/** Cuts the pushbacks into panels, and gives each block the period in which the sequence digs it. */
export function decisionsOfDesign(search: DesignSearch, blank: Decisions, isConventional = false): Decisions {
  const { problem, cuts, sequence, layout } = search;
  const destinations: number[][] = [];
  cuts.run(sequence, destinations);
  const { life } = cuts;
  const digs = cuts.digs.filter(({ period }) => period < life);
  const periodBlocks = sum(digs.map(({ cut, share }) => share * cuts.blocks[cut])) / life;
  addLastPushback(search);
  deferScraps(search);
  search.begin(sequence);
  const panels = panelsByCut(problem, cuts.pushbackOf, cuts.pushbacks, periodBlocks);

  const decisions = copyDecisions(blank);
  const reached = new Float64Array(panels.length);
  for (const { cut, period, share } of digs) {
    const blocks = panels[cut].flat();
    const [from, to] = [reached[cut], reached[cut] + share].map((part) => Math.round(part * blocks.length));
    for (const block of blocks.slice(from, to)) decisions.period[block] = period;
    reached[cut] += share;
  }
  decisions.destination.set(destinations.flat());
  const { investments, links, sites } = problem.complex;
  decisions.units.set(sequence.units.subarray(0, life * investments.length));
  fillToCapacity(problem, decisions, 0);
  // Reclaiming would keep the mine open after the period in which it is best closed.
  for (let entry = life * links.length; problem.complex.finance && entry < decisions.flow.length; entry++)
    if (sites[links[entry % links.length].from].kind === "stockpile") decisions.flow[entry] = 0;
  const hasPanels = layout.geometry.hasPanels.map(
    (must, mine) => must || (isConventional && layout.geometry.sinking[mine][0].length > 0),
  );
  const listed = panels.flatMap((ofCut, cut) =>
    hasPanels[layout.geometry.benches[cut % cuts.benches].mine]
      ? ofCut.map((blocks) => ({ pushback: Math.floor(cut / cuts.benches), blocks }))
      : [],
  );
  return withinDigLimits(
    problem,
    hasPanels.includes(true)
      ? { ...decisions, design: designOf(listed, hasPanels, isConventional) }
      : decisions,
    0,
  );
}
