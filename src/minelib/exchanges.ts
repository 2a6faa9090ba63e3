import type { Random } from "../core/math/random";
import type { LinearSearch } from "./linear-search";

/** A few blocks that can cross the end of a period together. Its figures are for the pit that is mined by then. */
export interface Exchange {
  blocks: number[];
  to: number;
  /** The change in discounted profit, and in the pit's use of each resource. */
  gain: number;
  use: number[];
}

/** Larger cones cost more to find, and shut out the many small ones that they overlap. */
const MOST_BLOCKS = 8;
/** For each boundary. Those that lose more than these are hardly ever chosen. */
const MOST_EXCHANGES = 150;
/** Exchanges are ranked by their loss times a random factor, from this to 1 more, so that each draw is different. */
const LEAST_FACTOR = 0.1;

/** A block and all in its period that the slope ties to it, or nothing if they are too many. */
function coneOf({ schedule, mine }: LinearSearch, apex: number, advance: boolean): number[] | undefined {
  const { period, predecessors, successors } = schedule;
  const { start, blocks } = advance ? predecessors : successors;
  const cone = [apex];
  for (const block of cone)
    for (let arc = start[block]; arc < start[block + 1]; arc++)
      if (period[blocks[arc]] === period[apex] && !cone.includes(blocks[arc]))
        if (cone.push(blocks[arc]) > MOST_BLOCKS) return undefined;
  if (advance) return cone;
  // Waste that covers nothing else in the period can wait too.
  for (const block of cone)
    for (let arc = predecessors.start[block]; arc < predecessors.start[block + 1]; arc++) {
      const above = predecessors.blocks[arc];
      if (mine.profit[above] >= 0 || period[above] !== period[apex] || cone.includes(above)) continue;
      const covered = blocks.subarray(start[above], start[above + 1]);
      if (covered.every((under) => period[under] > period[apex] || cone.includes(under))) cone.push(above);
    }
  return cone;
}

/**
 * Draws exchanges across the end of a period, preferring those that lose least at the given prices. Any choice among
 * them respects the slope. `moved` is the schedule with all exchanges so far, and gains the new ones.
 */
export function drawExchanges(
  search: LinearSearch,
  boundary: number,
  prices: Float64Array,
  moved: Int16Array,
  random: Random,
): Exchange[] {
  const { schedule, mine, amount } = search;
  const { resources, discount, profit } = mine;
  const { period } = schedule;
  const drop = discount[boundary] - (discount[boundary + 1] ?? 0);
  const found: (Exchange & { rank: number })[] = [];
  for (let apex = 0; apex < period.length; apex++) {
    const advance = period[apex] === boundary + 1;
    const blocks = (advance || period[apex] === boundary) && coneOf(search, apex, advance);
    if (!blocks) continue;
    const sign = advance ? 1 : -1;
    const use = new Array<number>(resources).fill(0);
    let gain = 0;
    for (const block of blocks) {
      gain += sign * drop * profit[block];
      for (let resource = 0; resource < resources; resource++)
        use[resource] += sign * amount[block * resources + resource];
    }
    const charge = use.reduce((total, used, resource) => total + used * prices[resource], 0);
    // A loss that frees or fills no dear capacity is of no use.
    if (charge === 0 && gain <= 0) continue;
    const rank = (charge - gain) * (LEAST_FACTOR + random.uniform());
    found.push({ blocks, to: advance ? boundary : boundary + 1, gain, use, rank });
  }
  const clashes = ({ blocks, to }: Exchange): boolean => {
    const arcs = to === boundary ? schedule.predecessors : schedule.successors;
    return blocks.some((block) => {
      for (let arc = arcs.start[block]; arc < arcs.start[block + 1]; arc++)
        if (period[arcs.blocks[arc]] === to && moved[arcs.blocks[arc]] === period[block]) return true;
      return moved[block] !== period[block];
    });
  };
  found.sort((a, b) => b.rank - a.rank);
  // Taking from each side in turn keeps the running total of a choice small.
  const sides = [boundary, boundary + 1].map((side) => found.filter(({ to }) => to === side));
  const drawn: Exchange[] = [];
  for (let turn = 0; turn < MOST_EXCHANGES; turn++) {
    let exchange = sides[turn % 2].pop();
    while (exchange && clashes(exchange)) exchange = sides[turn % 2].pop();
    if (!exchange) continue;
    for (const block of exchange.blocks) moved[block] = exchange.to;
    drawn.push(exchange);
  }
  return drawn;
}
