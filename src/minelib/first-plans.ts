import { blockCountOf, type LinearMine, priceBlocks } from "../engine/lp/relaxation/linear-mine";
import { extractionOrder, fillPeriods, greedyRank } from "../engine/pit/extraction-order";
import type { Rounded } from "../engine/pit/fractional-pits";
import { nestedShells } from "../engine/pit/nested-shells";
import type { LinearPlan } from "./linear-search";

/** A pit is cut no finer than this share of a period's capacity. */
const FINEST_SHELL = 0.5;
/** Small enough that a tie-break orders only blocks with the same expected period. */
const TIE_BREAK_WEIGHT = 1e-9;

const noPrices = (mine: LinearMine): Float64Array => new Float64Array(mine.lower.length);

/** Each block's profit at its best destination. */
export function bestProfits({ profit, destinations }: LinearMine): Float64Array {
  const best = new Float64Array(profit.length / destinations).fill(-Infinity);
  for (let option = 0; option < profit.length; option++) {
    const block = Math.floor(option / destinations);
    if (profit[option] > best[block]) best[block] = profit[option];
  }
  return best;
}

/** The paper's initial solution: a greedy schedule, with each block sent where it earns most. */
export function greedyPlan(mine: LinearMine): LinearPlan {
  return fill(mine, greedyRank(mine.predecessors, bestProfits(mine)), noPrices(mine), () => true);
}

/** Mines blocks in the order in which the relaxation does, at the cut-offs that its prices imply. */
export function roundedPlan(
  mine: LinearMine,
  expectedPeriod: Float64Array,
  prices: Float64Array,
  tieBreak?: Float64Array,
): LinearPlan {
  const isDue = (block: number, period: number): boolean =>
    period >= expectedPeriod[block] || !Number.isInteger(expectedPeriod[block]);
  const key = expectedPeriod.map((period, block) => period + TIE_BREAK_WEIGHT * (tieBreak?.[block] ?? 0));
  return fill(mine, key, prices, isDue);
}

/** Describes a plan that was rounded from the relaxation, as `orderFractionalPits` needs it. */
export function asRounded(
  { predecessors, discount, destinations, profit, resources, use }: LinearMine,
  expectedPeriod: Float64Array,
  prices: Float64Array,
  plan: LinearPlan,
): Rounded {
  const price: Rounded["price"] = (block, period) => {
    const option = block * destinations + plan.destination[block];
    let charge = 0;
    for (let entry = use.start[option]; entry < use.start[option + 1]; entry++)
      charge += Math.max(0, prices[period * resources + use.resource[entry]]) * use.amount[entry];
    return { profit: profit[option], charge };
  };
  return { predecessors, discount, expectedPeriod, period: plan.period, price };
}

/** Mines nested pits in order of profit per unit of the scarcest resource. With one resource, the LP does the same. */
export function nestedPlan(mine: LinearMine, stop: () => boolean): LinearPlan {
  const blocks = { predecessors: mine.predecessors, profit: bestProfits(mine), size: scarcestUse(mine) };
  const shells = nestedShells(blocks, {
    isCoarse: (from, to) => to - from > FINEST_SHELL && from < mine.periods && !stop(),
  });
  const key = new Float64Array(blockCountOf(mine));
  for (const [index, shell] of shells.entries()) for (const block of shell) key[block] = index;
  return fill(mine, key, noPrices(mine), () => true);
}

/** Each block's use of the bottleneck resource, as a share of a period's capacity. */
function scarcestUse(mine: LinearMine): Float64Array {
  const { use, resources, destinations, periods, upper } = mine;
  const { destination } = priceBlocks({ ...mine, periods: 1 }, noPrices(mine));
  const capacity = new Float64Array(resources);
  for (const [row, limit] of upper.entries()) capacity[row % resources] += limit / periods;
  const sizes = Array.from(capacity, () => new Float64Array(destination.length));
  const totals = new Float64Array(resources);
  for (let block = 0; block < destination.length; block++) {
    const option = block * destinations + destination[block];
    for (let entry = use.start[option]; entry < use.start[option + 1]; entry++) {
      const resource = use.resource[entry];
      if (capacity[resource] > 0)
        sizes[resource][block] = Math.max(0, use.amount[entry]) / capacity[resource];
      totals[resource] += sizes[resource][block];
    }
  }
  return sizes[totals.indexOf(Math.max(...totals))] ?? new Float64Array(destination.length);
}

/** Fills one period after another in the order of `key`. Only capacities are sure to be met. */
function fill(
  mine: LinearMine,
  key: Float64Array,
  prices: Float64Array,
  isDue: (block: number, period: number) => boolean,
): LinearPlan {
  const { predecessors, periods, destinations, resources, use, upper } = mine;
  const blocks = blockCountOf(mine);
  const best = priceBlocks(mine, prices).destination;
  // A blending limit has uses of both signs. A later block can undo an excess, so it must not turn a block away.
  const isCapacity = new Array<boolean>(resources).fill(true);
  for (const [entry, amount] of use.amount.entries()) if (amount < 0) isCapacity[use.resource[entry]] = false;
  const destination = new Uint16Array(blocks);
  const used = new Float64Array(upper.length);
  let current = 0;
  const period = fillPeriods(predecessors, extractionOrder(predecessors, key), periods, (block, period) => {
    if (period < current || !isDue(block, period)) return false;
    const option = block * destinations + best[period * blocks + block];
    const [first, end] = [use.start[option], use.start[option + 1]];
    for (let entry = first; entry < end; entry++) {
      const row = period * resources + use.resource[entry];
      if (isCapacity[use.resource[entry]] && used[row] + use.amount[entry] > upper[row]) return false;
    }
    for (let entry = first; entry < end; entry++)
      used[period * resources + use.resource[entry]] += use.amount[entry];
    destination[block] = best[period * blocks + block];
    current = period;
    return true;
  });
  return { period, destination };
}
