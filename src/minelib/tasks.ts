import { Random } from "../core/math/random";
import type { TaskControl } from "../core/tasks";
import { blockCountOf, type LinearMine, priceBlocks } from "../engine/lp/relaxation/linear-mine";
import { relax } from "../engine/lp/relaxation/relax";
import { orderFractionalPits } from "../engine/pit/fractional-pits";
import { drawScale } from "../engine/scales";
import { serve } from "../engine/search/pool";
import { asRounded, greedyPlan, nestedPlan, roundedPlan } from "./first-plans";
import { Limits } from "./limits";
import { type LinearPlan, LinearSearch } from "./linear-search";
import { effortSharesOf, type Pass, runPass } from "./pass";
import { repack } from "./repack";
import { withPitsOf } from "./splice";

/** The best plan so far, with the prices of the limits. The plan meets the limits unless `value` is -Infinity. */
export interface Incumbent {
  plan: LinearPlan;
  value: number;
  prices: Float64Array;
}

export interface FirstSolution extends Incumbent {
  bound: number;
  boundIsTight: boolean;
  expectedPeriod: Float64Array;
  rowDuals: Float64Array;
  typicalLoss: number;
}

export interface Round {
  from: Incumbent;
  typicalLoss: number;
  paperMoves: boolean;
  /** Whether to anneal all periods in one pass, rather than a few at a time. */
  allPeriods: boolean;
  /** The relaxation that the plan was rounded from, if its fractional pits are to be reordered first. */
  expectedPeriod?: Float64Array;
  /** The relaxation's prices, if the plan is to be repacked after each pass. */
  rowDuals?: Float64Array;
  /** Plans from separate starts. Some windows take their pits from one of these, and are repacked but not annealed. */
  starts?: LinearPlan[];
  deadline: number;
  seed: string;
}

/** The relative gap at which the relaxation counts as solved. */
const LP_TOLERANCE = 1e-5;
/** A bound is reported as tight within 0.01% of the relaxation's value. The absolute gap is for a bound of zero. */
const TIGHT_GAP = { relative: 10 * LP_TOLERANCE, absolute: 1e-6 };
/** The share of the first round that goes to reordering fractional pits. */
const RECUT_SHARE = 0.75;
/** In units of the typical loss. A good plan is annealed cool, or the annealing would undo its cuts between periods. */
const [ROUGH_TEMPERATURE, POLISHING_TEMPERATURE] = [5, 0.25];
/** The share of windows that run to the last period, which lets unused capacity leave the plan. */
const OPEN_ENDED_SHARE = 0.3;
/** The share of windows that are taken from another start. Most of those are refused at once, so they cost little. */
const SPLICED_SHARE = 0.8;
/** A window is a pass over a few periods. Its temperature and its time for each block are drawn from these ranges. */
const WINDOW_TEMPERATURE = [0.15, 7];
const MILLISECONDS_PER_BLOCK = [0.03, 0.3];
/** The most ends of periods in a window that is not open-ended. */
const MOST_BOUNDARIES = 4;
/** With few blocks in a period, one block is a large part of a limit. Penalties may grow by this over that number. */
const FEW_BLOCKS = 1000;
const SHORTEST_PASS_MILLISECONDS = 40;
/** The most of the time left that a pass is given. Only its first stage is timed, so it may overrun. */
const TIME_SHARE = { allPeriods: 0.95, beforeRepacking: 0.8, window: 0.9 };
/** Without discounting, waiting costs nothing. So the typical loss is at least this share of a block's mean worth. */
const LEAST_LOSS_SHARE = 0.01;

/** Bounds the optimum, and makes the first plan. */
async function begin(
  mine: LinearMine,
  { start, deadline }: { start: "lp" | "greedy"; deadline: number },
  { shouldStop }: TaskControl,
): Promise<FirstSolution> {
  const nested = nestedPlan(mine, () => shouldStop() || Date.now() > deadline);
  const relaxation = await relax(mine, {
    tolerance: LP_TOLERANCE,
    deadline,
    shouldStop,
    start: nested.period,
  });
  const { bound, value, rowDuals, expectedPeriod } = relaxation;
  const boundIsTight = bound - value <= TIGHT_GAP.relative * Math.abs(bound) + TIGHT_GAP.absolute;
  const prices = start === "lp" ? rowDuals : new Float64Array(rowDuals.length);
  const plan = start === "lp" ? roundedPlan(mine, expectedPeriod, prices) : greedyPlan(mine);
  const search = new LinearSearch(mine, new Limits(mine, prices), plan);
  search.keepIfBest();
  return {
    plan,
    value: search.bestObjective,
    prices,
    bound,
    boundIsTight,
    expectedPeriod,
    rowDuals,
    typicalLoss: typicalLoss(mine, plan, prices),
  };
}

/** The mean change in a mined block's worth when it waits a period, valued in the period in which it is mined. */
function typicalLoss(mine: LinearMine, { period }: LinearPlan, prices: Float64Array): number {
  const { worth } = priceBlocks(mine, prices);
  const blocks = blockCountOf(mine);
  let [change, size, count] = [0, 0, 0];
  period.forEach((when, block) => {
    if (when === mine.periods) return;
    change +=
      Math.abs(worth[when * blocks + block] - (worth[(when + 1) * blocks + block] ?? 0)) /
      mine.discount[when];
    count++;
  });
  for (let block = 0; block < blocks; block++) size += Math.abs(worth[block]) / blocks;
  return Math.max(change / count || 0, LEAST_LOSS_SHARE * size) || 1;
}

/** Anneals until the deadline. Each pass starts from the best plan so far. */
async function improve(
  mine: LinearMine,
  round: Round,
  control: TaskControl,
): Promise<Incumbent & { moves: number }> {
  const { from, deadline, allPeriods, expectedPeriod, rowDuals, starts = [] } = round;
  const random = new Random(round.seed);
  const search = new LinearSearch(mine, new Limits(mine, from.prices), from.plan);
  const settings = { ...round, shouldStop: () => control.shouldStop() || Date.now() >= deadline };
  let { prices } = from;
  let moves = 0;
  search.keepIfBest();
  if (expectedPeriod) {
    const end = Date.now() + RECUT_SHARE * (deadline - Date.now());
    const stop = (): boolean => control.shouldStop() || Date.now() >= end;
    const place = orderFractionalPits(asRounded(mine, expectedPeriod, prices, from.plan), random, stop);
    search.load(roundedPlan(mine, expectedPeriod, prices, place));
    search.keepIfBest();
  }
  do {
    const [left, before] = [deadline - Date.now(), search.bestObjective];
    const pass =
      allPeriods || !search.best
        ? {
            first: 0,
            last: mine.periods - 1,
            temperature: expectedPeriod ? POLISHING_TEMPERATURE : ROUGH_TEMPERATURE,
            milliseconds: (rowDuals ? TIME_SHARE.beforeRepacking : TIME_SHARE.allPeriods) * left,
          }
        : drawWindow(search, TIME_SHARE.window * left, random);
    if (search.best && starts.length > 0 && random.uniform() < SPLICED_SHARE)
      search.load(withPitsOf(search.best, starts[random.below(starts.length)], pass.first, pass.last));
    else moves += await runPass(search, pass, settings, random);
    if (allPeriods || before === -Infinity) prices = search.limits.price.slice();
    search.limits.price.set(prices);
    if (rowDuals) repack(search, rowDuals, random, settings.shouldStop);
    if (search.best) search.load(search.best);
  } while (deadline - Date.now() > SHORTEST_PASS_MILLISECONDS && !allPeriods && !control.shouldStop());
  return { plan: search.plan(), value: search.bestObjective, prices, moves };
}

function drawWindow(search: LinearSearch, mostMilliseconds: number, random: Random): Pass {
  const { periods } = search.mine;
  const weighted = effortSharesOf(search, [...Array(periods).keys()]).flatMap((share, period) =>
    Array(share).fill(period),
  );
  const width = 1 + random.below(MOST_BOUNDARIES);
  const first = Math.max(0, weighted[random.below(weighted.length)] - random.below(width));
  const { period } = search.schedule;
  let last = Math.min(periods - 1, first + width - 1);
  // Past the mine's life, the boundary that matters is the one with the blocks that are never mined.
  if (!period.some((when) => when > last + 1 && when < periods)) last = periods - 1;
  const blocks = period.filter((when) => when >= first && when <= last).length;
  const milliseconds = Math.min(
    mostMilliseconds,
    SHORTEST_PASS_MILLISECONDS + blocks * drawScale(random, MILLISECONDS_PER_BLOCK),
  );
  const penaltyScale = drawScale(random, [1, 1 + (FEW_BLOCKS * width) / (1 + blocks)]);
  if (random.uniform() < OPEN_ENDED_SHARE)
    return { first, last: periods - 1, temperature: POLISHING_TEMPERATURE, milliseconds, penaltyScale };
  return { first, last, temperature: drawScale(random, WINDOW_TEMPERATURE), milliseconds, penaltyScale };
}

export const tasks = { begin, improve };

export default serve(tasks);
