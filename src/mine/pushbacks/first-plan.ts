/** Turns a finished design of pushbacks into a first schedule of blocks. */

import { sum } from "../../core/math/lists";
import { listOf, reverseAdjacency } from "../../core/model/adjacency";
import { copyDecisions, type Decisions } from "../../core/model/decisions";
import { fillToCapacity } from "../../core/start/capacity";
import { expectedPit } from "../../engine/problem/problem";
import { DigLimits, withinDigLimits } from "../digging/dig-limits";
import { designOf, panelsOf } from "../digging/panels";
import { type PanelSize, panelsByCut, patchesOf } from "./cut-panels";
import type { Dig } from "./cut-schedule";
import type { DesignSearch } from "./design-search";
import { digPanels } from "./dig-panels";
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

/**
 * Small panels let a schedule take one side of a pushback down ahead of the other. A strip that runs at an angle can be
 * divided only with a sliver or two at the line, so that is tried first, and kept if the plan can spare so many.
 */
const SMALL_PANELS: PanelSize[] = [0.24, 0].map((leeway) => ({ periodShare: 0.03, leeway }));
/** A plan that is dug bench by bench gains nothing from small panels, and is slower to anneal in them. */
const LARGE_PANELS: PanelSize[] = [{ periodShare: 0.2, leeway: 0 }];

/** Gives each block the period in which the quick schedule digs its part of its cut. */
function periodsOfDigs(digs: Dig[], panels: number[][][], unmined: Int16Array): Int16Array {
  const [periods, reached] = [unmined.slice(), new Float64Array(panels.length)];
  for (const { cut, period, share } of digs) {
    const blocks = panels[cut].flat();
    const [from, to] = [reached[cut], reached[cut] + share].map((part) => Math.round(part * blocks.length));
    for (const block of blocks.slice(from, to)) periods[block] = period;
    reached[cut] += share;
  }
  return periods;
}

/** Cuts the pushbacks into panels, and digs them in the design's sequence. */
export function decisionsOfDesign(search: DesignSearch, blank: Decisions, isConventional = false): Decisions {
  const { problem, cuts, sequence, layout } = search;
  const { geometry } = layout;
  const destinations: number[][] = [];
  cuts.run(sequence, destinations);
  const { life } = cuts;
  const digs = cuts.digs.filter(({ period }) => period < life);
  const periodBlocks = sum(digs.map(({ cut, share }) => share * cuts.blocks[cut])) / life;
  addLastPushback(search);
  deferScraps(search);
  search.begin(sequence);

  const decisions = copyDecisions(blank);
  decisions.destination.set(destinations.flat());
  const { investments, links, sites } = problem.complex;
  decisions.units.set(sequence.units.subarray(0, life * investments.length));
  fillToCapacity(problem, decisions, 0);
  // Reclaiming would keep the mine open after the period in which it is best closed.
  for (let entry = life * links.length; problem.complex.finance && entry < decisions.flow.length; entry++)
    if (sites[links[entry % links.length].from].kind === "stockpile") decisions.flow[entry] = 0;

  const hasPanels = geometry.hasPanels.map(
    (must, mine) => must || (isConventional && geometry.sinking[mine][0].length > 0),
  );
  for (const size of isConventional ? LARGE_PANELS : SMALL_PANELS) {
    const panels = panelsByCut(problem, cuts.pushbackOf, cuts.pushbacks, periodBlocks, size);
    decisions.period = periodsOfDigs(digs, panels, blank.period);
    if (!hasPanels.includes(true)) break;
    const listed = panels.flatMap((ofCut, cut) =>
      hasPanels[geometry.benches[cut % cuts.benches].mine]
        ? ofCut.map((blocks) => ({ pushback: Math.floor(cut / cuts.benches), blocks }))
        : [],
    );
    decisions.design = designOf(listed, hasPanels, isConventional);
    decisions.period = digPanels(problem, cuts, panelsOf(problem, decisions.design), decisions.period, life);
    if (new DigLimits(problem, geometry, decisions.design).narrowMine(decisions.period) < 0) break;
  }
  return withinDigLimits(problem, decisions, 0);
}
