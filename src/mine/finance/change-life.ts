/** Moves at the end of the mine's life: they shorten it, lengthen it, or change what its last period mines. */

import type { Move } from "../../core/anneal/annealer";
import type { Random } from "../../core/math/random";
import { miningLife } from "../../core/model/decisions";
import type { FullSearch } from "../../engine/problem/problem";
import { panelsOf } from "../digging/panels";

/**
 * A period's fixed cost is saved only when its last block goes, which moves of single blocks seldom achieve. These
 * moves are slow to value, so they are drawn rarely, and they are never accepted at a loss.
 */
const LIFE_MOVE = { scale: "life", weight: 0.002, heat: 0 };
/** How often closing early simply takes off one period. Otherwise it takes off up to `MOST_PERIODS_CUT`. */
const CHANCE_OF_ONE_PERIOD = 0.7;
const MOST_PERIODS_CUT = 3;
/** How often the blocks of the periods taken off join the new last period, and are not left in the ground. */
const CHANCE_OF_KEEPING_BLOCKS = 0.4;
/** A new period may mine a little more than the mean period does: up to this many times its blocks. */
const MOST_NEW_GROUND = 1.2;
/** What a reopened period works on. */
const [STOCKPILES, NEW_GROUND, SPLIT_LAST_PERIOD] = [0, 1, 2];

/** Sets every reclaim level of a period to nothing, or to what fills the processor. */
function setLevels(search: FullSearch, period: number, isOpen: boolean): void {
  const { links, sites } = search.problem.complex;
  const { flow } = search.focus.decisions;
  links.forEach(({ from, to }, link) => {
    if (sites[from].kind !== "stockpile") return;
    const highest = Math.max(...flow.filter((_, entry) => entry % links.length === link));
    const full = sites[to].capacity >= 0 ? search.focus.limit(period, sites[to].capacity) : highest;
    search.change(period, (branch) => branch.setFlow(period, link, isOpen ? Math.max(0, full) : 0));
  });
}

/** Ends the life earlier. What was mined after the new end is left in the ground, or joins the last period. */
export const closeEarly: Move<FullSearch> = {
  name: "close early",
  ...LIFE_MOVE,
  propose(search, random) {
    const { schedule, firstFree } = search;
    const life =
      search.focus.evaluator.life -
      1 -
      (random.uniform() < CHANCE_OF_ONE_PERIOD ? 0 : random.below(MOST_PERIODS_CUT));
    if (life < firstFree) return false;
    const to = life > firstFree && random.uniform() < CHANCE_OF_KEEPING_BLOCKS ? life - 1 : schedule.periods;
    for (let block = 0; block < schedule.period.length; block++)
      if (schedule.period[block] >= life && schedule.period[block] < schedule.periods)
        schedule.shift(block, to);
    for (let period = life; period < schedule.periods; period++) setLevels(search, period, false);
    return true;
  },
};

/** Moves up to `count` blocks of one period to the next, from the bottom up. */
function delayBlocks({ schedule }: FullSearch, from: number, count: number, random: Random): void {
  const { start, blocks } = schedule.predecessors;
  const waiting = [...schedule.period.keys()].filter((block) => schedule.period[block] === from);
  while (schedule.trialSize < count && waiting.length > 0) {
    const index = random.below(waiting.length);
    const block = waiting[index];
    waiting[index] = waiting[waiting.length - 1];
    waiting.pop();
    if (schedule.period[block] !== from || schedule.latest(block) === from) continue;
    schedule.shift(block, from + 1);
    for (let arc = start[block]; arc < start[block + 1]; arc++)
      if (schedule.period[blocks[arc]] === from) waiting.push(blocks[arc]);
  }
}

/** Mines up to `count` more blocks in a period: those of the richest shells, each with all that covers it. */
function extend({ problem: { shell, worth }, schedule }: FullSearch, period: number, count: number): void {
  const { start, blocks } = schedule.predecessors;
  const isLeft = (block: number): boolean => schedule.period[block] === schedule.periods;
  const ore = [...schedule.period.keys()].filter((block) => isLeft(block) && worth[block] > 0);
  for (const apex of ore.sort((a, b) => shell[a] - shell[b] || worth[b] - worth[a])) {
    if (schedule.trialSize >= count) return;
    if (!isLeft(apex)) continue;
    let entry = schedule.trialSize;
    for (schedule.shift(apex, period); entry < schedule.trialSize; entry++) {
      const block = schedule.trialBlock[entry];
      for (let arc = start[block]; arc < start[block + 1]; arc++)
        if (isLeft(blocks[arc])) schedule.shift(blocks[arc], period);
    }
  }
}

/**
 * Runs one more period as the last was run: on the stockpiles alone, on new ground, or on part of the last
 * period's.
 */
export const reopen: Move<FullSearch> = {
  name: "reopen",
  ...LIFE_MOVE,
  propose(search, random) {
    const { problem, schedule, firstFree } = search;
    const { destination } = search.focus.decisions;
    const kind = random.below(3);
    const mined = miningLife(problem.complex, schedule.period);
    const period = Math.max(firstFree, kind === STOCKPILES ? search.focus.evaluator.life : mined);
    if (period >= schedule.periods) return false;
    const countIn = (wanted: number): number =>
      schedule.period.reduce((count, at) => count + Number(at === wanted), 0);
    const usual =
      mined > 0 ? (schedule.period.length - countIn(schedule.periods)) / mined : schedule.period.length;
    if (kind === NEW_GROUND) extend(search, period, MOST_NEW_GROUND * usual * random.uniform());
    if (kind === SPLIT_LAST_PERIOD && period > firstFree)
      delayBlocks(search, period - 1, countIn(period - 1) * random.uniform(), random);
    if (kind !== STOCKPILES && schedule.trialSize === 0) return false;
    const clusters = problem.clusters.length;
    for (let cluster = 0; cluster < clusters && kind !== STOCKPILES && mined > 0; cluster++) {
      const site = destination[(mined - 1) * clusters + cluster];
      if (site !== destination[period * clusters + cluster])
        search.change(period, (branch) => branch.setDestination(period, cluster, site));
    }
    setLevels(search, period, true);
    return true;
  },
};

/**
 * Takes a block or a panel from the ground into the last period of mining, leaves one there, or both. Other moves pass
 * blocks between adjoining periods, so they cannot change the final pit of a mine that closes before the last one.
 */
export const changeFinalPit: Move<FullSearch> = {
  name: "change final pit",
  scale: "blocks",
  weight: 0.2,
  propose(search, random) {
    const { schedule, firstFree, focus, problem } = search;
    const never = schedule.periods;
    let last = focus.evaluator.life - 1;
    while (last >= firstFree && schedule.delayable(last, 0) < 0) last--;
    if (last < firstFree || last === never - 1) return false;
    const panels = focus.decisions.design && panelsOf(problem, focus.decisions.design);
    const pass = (block: number, from: number, to: number): boolean => {
      if (block < 0 || (to === never ? schedule.latest(block) < to : schedule.earliest(block) > to))
        return false;
      const panel = panels?.hasPanels[problem.mineOf[block]] ? panels.panelOf[block] : -1;
      const blocks =
        panels && panel >= 0 ? panels.order.subarray(panels.start[panel], panels.start[panel + 1]) : [block];
      if (blocks.some((other) => schedule.period[other] !== from)) return false;
      for (const other of blocks) schedule.shift(other, to);
      return true;
    };
    const [leaves, takes] = [
      [true, false],
      [false, true],
      [true, true],
    ][random.below(3)];
    return (
      (!leaves || pass(schedule.delayable(last, random.uniform()), last, never)) &&
      (!takes || pass(schedule.advanceable(never, random.uniform()), never, last))
    );
  },
};

export const lifeMoves: Move<FullSearch>[] = [closeEarly, reopen, changeFinalPit];
