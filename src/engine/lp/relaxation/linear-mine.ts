import type { Adjacency } from "../../../core/model/adjacency";
import { restrictAdjacency } from "../../../deposit/arcs";
import type { Column, Row } from "../highs";

/** A scheduling problem in which profit and the use of every resource add up over blocks. */
export interface LinearMine {
  predecessors: Adjacency;
  periods: number;
  destinations: number;
  resources: number;
  /**
   * Undiscounted, by option. An option is a block sent to a destination, at `block * destinations + destination`.
   * -Infinity forbids it.
   */
  profit: Float64Array;
  /** By period. */
  discount: number[];
  /** The resources that option `i` uses are the entries from `start[i]` to `start[i + 1] - 1`. */
  use: { start: Int32Array; resource: Int32Array; amount: Float64Array };
  /** Limits at `period * resources + resource`. They may be infinite or equal. */
  lower: Float64Array;
  upper: Float64Array;
  /** Further variables and rows of the LP. Its first rows are the limits above, and these are numbered after them. */
  extra?: { columns: Column[]; rows: Row[] };
}

export function blockCountOf(mine: LinearMine): number {
  return mine.predecessors.start.length - 1;
}

/** The same problem, in which block `i` is `kept[i]` and option `i` is the old option `options[i]`. */
export function selectOptions(mine: LinearMine, kept: Int32Array, options: Int32Array): LinearMine {
  const { use } = mine;
  const start = new Int32Array(options.length + 1);
  options.forEach((option, index) => {
    start[index + 1] = start[index] + use.start[option + 1] - use.start[option];
  });
  const resource = new Int32Array(start[options.length]);
  const amount = new Float64Array(resource.length);
  options.forEach((option, index) => {
    for (let from = use.start[option], to = start[index]; to < start[index + 1]; from++, to++) {
      resource[to] = use.resource[from];
      amount[to] = use.amount[from];
    }
  });
  return {
    ...mine,
    predecessors: restrictAdjacency(mine.predecessors, kept),
    profit: Float64Array.from(options, (option) => mine.profit[option]),
    use: { start, resource, amount },
  };
}

/** The same problem on the `kept` blocks alone, which must hold all their predecessors. */
export function restrictMine(mine: LinearMine, kept: Int32Array): LinearMine {
  const { destinations } = mine;
  const options = new Int32Array(kept.length * destinations).map(
    (_, index) => kept[Math.floor(index / destinations)] * destinations + (index % destinations),
  );
  return selectOptions(mine, kept, options);
}

/** What each option earns in a period, discounted, once the resources that it uses are paid for. */
export function priceOptions(
  mine: LinearMine,
  period: number,
  rowDuals: Float64Array,
  profitWeight: number,
  worth: Float64Array,
): void {
  const { start, resource, amount } = mine.use;
  const discount = profitWeight * mine.discount[period];
  const firstRow = period * mine.resources;
  for (let option = 0; option < worth.length; option++) {
    let value = discount * mine.profit[option];
    for (let entry = start[option], end = start[option + 1]; entry < end; entry++)
      value -= rowDuals[firstRow + resource[entry]] * amount[entry];
    worth[option] = value;
  }
}

/** The best destination of each block in each period at these prices, and its worth, at `period * blocks + block`. */
export function priceBlocks(
  mine: LinearMine,
  rowDuals: Float64Array,
  profitWeight = 1,
): { worth: Float64Array; destination: Uint16Array } {
  const { periods, destinations } = mine;
  const blocks = blockCountOf(mine);
  const worth = new Float64Array(periods * blocks);
  const destination = new Uint16Array(periods * blocks);
  const options = new Float64Array(blocks * destinations);
  for (let period = 0, node = 0; period < periods; period++) {
    priceOptions(mine, period, rowDuals, profitWeight, options);
    for (let first = 0; first < options.length; first += destinations, node++) {
      let best = 0;
      for (let other = 1; other < destinations; other++)
        if (options[first + other] > options[first + best]) best = other;
      worth[node] = options[first + best];
      destination[node] = best;
    }
  }
  return { worth, destination };
}
