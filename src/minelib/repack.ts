/**
 * Fills periods to their limits with whole blocks. Room for one more block in a period pays only if every later period
 * passes a block forward too. Annealing seldom finds that chain, so it is found by dynamic programming.
 */
import type { Random } from "../core/math/random";
import { drawExchanges, type Exchange } from "./exchanges";
import type { LinearPlan, LinearSearch } from "./linear-search";

/** The use of a resource is counted in steps of this many to a mean block, up to so many blocks either way. */
const STEPS_PER_BLOCK = 128;
const MOST_BLOCKS_SHIFTED = 6;
/** How many chains are kept after each period. Five times as many give no better plans. */
const MOST_CHAINS = 100;

/** A change to the pit that is mined by the end of a period. */
interface Change {
  exchanges: Exchange[];
  use: number[];
  gain: number;
}

/** A change to each period's pit so far. `gain` is their total. */
interface Chain extends Change {
  previous?: Chain;
}

const priced = ({ gain, use }: Pick<Change, "gain" | "use">, prices: Float64Array): number =>
  use.reduce((left, used, resource) => left - used * prices[resource], gain);

/** Solves a knapsack problem: the best choice of exchanges for each change in the use of the dearest resource. */
function changesFrom(exchanges: Exchange[], prices: Float64Array, blockUse: Float64Array): Change[] {
  const charges = prices.map((price, resource) => Math.abs(price) * blockUse[resource]);
  const dearest = charges.indexOf(Math.max(...charges));
  const unchanged = STEPS_PER_BLOCK * MOST_BLOCKS_SHIFTED;
  const sizes = 2 * unchanged + 1;
  const shifts = exchanges.map(({ use }) => Math.round((STEPS_PER_BLOCK * use[dearest]) / blockUse[dearest]));
  const isTaken = new Uint8Array(exchanges.length * sizes);
  const best = new Float64Array(sizes).fill(-Infinity);
  const before = new Float64Array(sizes);
  best[unchanged] = 0;
  for (let index = 0; index < exchanges.length; index++) {
    const [worth, shift] = [priced(exchanges[index], prices), shifts[index]];
    before.set(best);
    for (let size = Math.max(0, shift), end = sizes + Math.min(0, shift); size < end; size++)
      if (before[size - shift] + worth > best[size]) {
        best[size] = before[size - shift] + worth;
        isTaken[index * sizes + size] = 1;
      }
  }
  const none = (): Change => ({ exchanges: [], use: new Array(prices.length).fill(0), gain: 0 });
  const changes = [none()];
  for (let size = 0; size < sizes; size++) {
    if (best[size] === -Infinity) continue;
    const change = none();
    for (let index = exchanges.length - 1, left = size; index >= 0; index--) {
      if (!isTaken[index * sizes + left]) continue;
      const exchange = exchanges[index];
      change.exchanges.push(exchange);
      change.gain += exchange.gain;
      for (let resource = 0; resource < prices.length; resource++)
        change.use[resource] += exchange.use[resource];
      left -= shifts[index];
    }
    changes.push(change);
  }
  return changes;
}

/** The best plan near the search's current one that meets the limits, if any is found. */
function repacked(
  search: LinearSearch,
  prices: Float64Array,
  random: Random,
  stop: () => boolean,
): LinearPlan | undefined {
  const { mine, limits, used } = search;
  const { periods, resources } = mine;
  const moved = search.schedule.period.slice();
  let chains: Chain[] = [{ exchanges: [], use: new Array(resources).fill(0), gain: 0 }];
  for (let period = 0; period < periods; period++) {
    const row = period * resources;
    const now = prices.subarray(row, row + resources);
    const next = now.map((_, resource) => prices[row + resources + resource] ?? 0);
    const drop = now.map((price, resource) => price - next[resource]);
    const longer: (Chain & { promise: number })[] = [];
    for (const change of changesFrom(
      drawExchanges(search, period, drop, moved, random),
      drop,
      limits.blockUse,
    )) {
      const { exchanges, use } = change;
      const previous = chains.find((chain) => {
        for (let resource = 0; resource < resources; resource++)
          if (limits.excess(row + resource, used[row + resource] + use[resource] - chain.use[resource]) > 0)
            return false;
        return true;
      });
      if (!previous) continue;
      const gain = previous.gain + change.gain;
      // A larger pit leaves the next period room, which is worth its price.
      longer.push({ exchanges, use, gain, previous, promise: gain - priced({ gain: 0, use }, next) });
    }
    if (longer.length === 0 || stop()) return undefined;
    chains = longer
      .sort((a, b) => b.promise - a.promise)
      .slice(0, MOST_CHAINS)
      .sort((a, b) => b.gain - a.gain);
  }
  const plan = search.plan();
  for (let chain: Chain | undefined = chains[0]; chain; chain = chain.previous)
    for (const { blocks, to } of chain.exchanges) for (const block of blocks) plan.period[block] = to;
  return plan;
}

/**
 * Repacks the search's plan, which need not meet the limits, while that may lead to a new best. It is for mines with
 * one destination. `prices` only guide the choice of blocks.
 */
export function repack(
  search: LinearSearch,
  prices: Float64Array,
  random: Random,
  stop: () => boolean,
): void {
  const { lower, upper } = search.mine;
  const ifFull = search.used.reduce(
    (value, used, row) => value + (prices[row] * ((prices[row] > 0 ? upper : lower)[row] - used) || 0),
    search.objective,
  );
  // Repacking wins back little more than the price of the capacity that is left unused.
  if (ifFull < search.bestObjective) return;
  for (let before = -Infinity; !stop(); before = search.objective) {
    const plan = repacked(search, prices, random, stop);
    if (!plan) return;
    search.load(plan);
    search.keepIfBest();
    // Each repacking gains less than the one before.
    if (search.objective - before <= search.bestObjective - search.objective) return;
  }
}
