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

/** Where a search stands. Its plan meets the limits unless `value` is -Infinity. */
export interface Standing {
  plan: LinearPlan;
  value: number;
  prices: Float64Array;
}

export interface Beginning extends Standing {
  bound: number;
  boundIsTight: boolean;
  expectedPeriod: Float64Array;
  typicalLoss: number;
}

export interface Round {
  from: Standing;
  typicalLoss: number;
  paperMoves: boolean;
  /** Whether to anneal all periods in one pass, rather than a few at a time. */
  whole: boolean;
  /** The relaxation that the plan was rounded from, if its fractional pits are to be cut anew first. */
  expectedPeriod?: Float64Array;
  deadline: number;
  seed: string;
}

const TOLERANCE = 1e-5;
/** The share of the first round that goes to cutting fractional pits. */
const RECUT_SHARE = 0.75;
/** A rough plan is annealed hot. A good one is only polished, or its cuts would melt. */
const [ROUGH_HEAT, POLISHING_HEAT] = [5, 0.25];
/** The share of windows that run to the last period, which lets unused capacity leave the plan. */
const OPEN_ENDED_SHARE = 0.3;
/** The ranges from which a window's pass is drawn. */
const WINDOW_HEAT = [0.15, 7];
const MILLISECONDS_PER_BLOCK = [0.03, 0.3];
const MOST_BOUNDARIES = 4;
/** Passes may be penalised harder in proportion as a period holds fewer blocks than this. */
const FEW_BLOCKS = 1000;
const SHORTEST_PASS = 40;

/** Bounds the optimum, and makes the first plan. */
async function begin(
  mine: LinearMine,
  { start, deadline }: { start: "lp" | "greedy"; deadline: number },
  { shouldStop }: TaskControl,
): Promise<Beginning> {
  const nested = nestedPlan(mine, () => shouldStop() || Date.now() > deadline);
  const relaxation = await relax(mine, { tolerance: TOLERANCE, deadline, shouldStop, start: nested.period });
  const { bound, value, rowDuals, expectedPeriod } = relaxation;
  const boundIsTight = bound - value <= 10 * TOLERANCE * Math.abs(bound) + 1e-6;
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
    typicalLoss: typicalLoss(mine, plan, prices),
  };
}

/** The mean change in a mined block's worth when it waits a period, in the money of its own period. */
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
  // Without discounting, waiting costs nothing.
  return Math.max(change / count || 0, 0.01 * size) || 1;
}

/** Anneals until the deadline. Each pass starts from the best plan so far. */
async function improve(
  mine: LinearMine,
  round: Round,
  control: TaskControl,
): Promise<Standing & { moves: number }> {
  const { from, deadline, whole, expectedPeriod } = round;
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
      whole || !search.best
        ? {
            first: 0,
            last: mine.periods - 1,
            heat: expectedPeriod ? POLISHING_HEAT : ROUGH_HEAT,
            milliseconds: 0.95 * left,
          }
        : drawWindow(search, 0.9 * left, random);
    moves += await runPass(search, pass, settings, random);
    if (whole || before === -Infinity) prices = search.limits.price.slice();
    search.limits.price.set(prices);
    if (search.best) search.load(search.best);
  } while (deadline - Date.now() > SHORTEST_PASS && !whole && !control.shouldStop());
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
    SHORTEST_PASS + blocks * drawScale(random, MILLISECONDS_PER_BLOCK),
  );
  const penaltyScale = drawScale(random, [1, 1 + (FEW_BLOCKS * width) / (1 + blocks)]);
  if (random.uniform() < OPEN_ENDED_SHARE)
    return { first, last: periods - 1, heat: POLISHING_HEAT, milliseconds, penaltyScale };
  return { first, last, heat: drawScale(random, WINDOW_HEAT), milliseconds, penaltyScale };
}

export const tasks = { begin, improve };

export default serve(tasks);
