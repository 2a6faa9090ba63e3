import { restrictAdjacency } from "../deposit/adjacency";
import type { LinearMine } from "../lp/relaxation/linear-mine";
import { nestedShells, type SizedBlocks, totalOver } from "../pit/nested-shells";
import type { Random } from "../random";
import type { LinearPlan } from "./linear-search";
import { drawPerturbation } from "./perturbation";
import { drawScale } from "./scales";

/** Shells around the end of a period are split down to this share of a period. */
const FINEST_SHELL = 0.025;
/** How many periods on either side of a cut are ordered anew. */
const REACH = [0.3, 3];
/** The share of tries that ignore the order so far. */
const FRESH_SHARE = 0.2;
/** After so many vain tries for each cut, the search begins again. */
const PATIENCE = 15;
const LEAST_GAIN = 1e-4;
/** In periods. Annealing does as well on anything smaller. */
const SMALLEST_PIT = 0.3;

interface Shell {
  blocks: Int32Array;
  size: number;
  profit: number;
}

/**
 * Blocks that the relaxation mines all at once, a share in each of several periods. No price splits them (the
 * gap problem), yet where they are cut decides most of a plan's gap, and annealing seldom moves a cut far.
 * So cuts are tried from many directions, by perturbing the blocks' values until nested pits appear.
 */
class FractionalPit {
  best: Shell[] = [];
  private shells: Shell[] = [];
  private vainTries = Infinity;

  constructor(
    readonly members: Int32Array,
    private readonly blocks: SizedBlocks,
    /** How much has been mined at the end of each period, and what profit gains by coming before it. */
    private readonly cuts: { size: number; gain: number }[],
  ) {}

  /** Tries one more perturbation, on the shells around one cut. */
  recut(random: Random, stop: () => boolean): void {
    const restart = this.vainTries > PATIENCE * this.cuts.length;
    const shells = restart ? [this.shellOf(this.members.map((_, index) => index))] : this.shells;
    const { size: cut } = this.cuts[random.below(this.cuts.length)];
    let total = 0;
    const starts = shells.map(({ size }) => {
      total += size;
      return total - size;
    });
    const [low, high] = [cut - drawScale(random, REACH), cut + drawScale(random, REACH)];
    const first = Math.max(
      0,
      starts.findLastIndex((start) => start <= low),
    );
    const chosen = shells.slice(first, starts.findLastIndex((start) => start < high) + 1);
    const fresh = restart || random.uniform() < FRESH_SHARE;
    const tried = shells.toSpliced(
      first,
      chosen.length,
      ...this.reorder(chosen, starts[first], fresh, random, stop),
    );
    if (stop()) return;
    const gain = this.score(tried) - this.score(shells);
    this.vainTries = restart || gain > LEAST_GAIN * Math.abs(this.score(shells)) ? 0 : this.vainTries + 1;
    if (restart || gain > 0) this.shells = tried;
    if (this.best.length === 0 || this.score(this.shells) > this.score(this.best)) this.best = this.shells;
  }

  private reorder(
    shells: Shell[],
    offset: number,
    fresh: boolean,
    random: Random,
    stop: () => boolean,
  ): Shell[] {
    const kept = new Int32Array(shells.reduce((count, { blocks }) => count + blocks.length, 0));
    const order = new Float64Array(kept.length);
    let [count, size, profit] = [0, 0, 0];
    for (const shell of shells) {
      kept.set(shell.blocks, count);
      order.fill(size + shell.size / 2, count);
      [count, size, profit] = [count + shell.blocks.length, size + shell.size, profit + shell.profit];
    }
    const pick = (values: Float64Array): Float64Array => order.map((_, index) => values[kept[index]]);
    const predecessors = restrictAdjacency(this.blocks.predecessors, kept);
    const ratio = Math.abs(profit) / size;
    return nestedShells(
      { predecessors, profit: pick(this.blocks.profit), size: pick(this.blocks.size) },
      {
        isCoarse: (from, to) =>
          to - from > FINEST_SHELL &&
          this.cuts.some((cut) => offset + from < cut.size && cut.size < offset + to) &&
          !stop(),
        perturbation: drawPerturbation(predecessors, random, fresh ? undefined : order).map(
          (perturbation) => perturbation * ratio,
        ),
      },
    ).map((shell) => this.shellOf(shell.map((index) => kept[index])));
  }

  private shellOf(blocks: Int32Array): Shell {
    return {
      blocks,
      size: totalOver(this.blocks.size, blocks),
      profit: totalOver(this.blocks.profit, blocks),
    };
  }

  /** What discounting makes of this order. A shell that could not be split yields its profit last. */
  private score(shells: Shell[]): number {
    let [score, from] = [0, 0];
    for (const { size, profit } of shells) {
      for (const cut of this.cuts)
        score +=
          cut.gain *
          profit *
          Math.min(
            1,
            Math.max(
              0,
              (cut.size - from - Math.max(0, size - FINEST_SHELL)) / Math.min(size, FINEST_SHELL) || 0,
            ),
          );
      from += size;
    }
    return score;
  }
}

/** The sets of blocks with one expected period that `plan`, rounded from it, has had to cut. */
function findFractionalPits(
  mine: LinearMine,
  expectedPeriod: Float64Array,
  prices: Float64Array,
  plan: LinearPlan,
): FractionalPit[] {
  const { use, destinations, resources, periods, discount, upper } = mine;
  const levels = new Map<number, number[]>();
  expectedPeriod.forEach((level, block) => {
    if (!Number.isInteger(level)) levels.get(level)?.push(block) ?? levels.set(level, [block]);
  });
  return [...levels].flatMap(([level, list]) => {
    const members = Int32Array.from(list);
    // Resources are weighed against each other by their prices.
    const firstRow = Math.floor(level) * resources;
    const price = prices.slice(firstRow, firstRow + resources).map((value) => Math.max(0, value));
    const capacity = price.reduce(
      (sum, value, resource) => sum + (value && value * upper[firstRow + resource]),
      0,
    );
    const options = members.map((block) => block * destinations + plan.destination[block]);
    const profit = Float64Array.from(options, (option) => mine.profit[option]);
    const size = Float64Array.from(options, (option) => {
      let cost = 0;
      for (let entry = use.start[option]; entry < use.start[option + 1]; entry++)
        cost += price[use.resource[entry]] * use.amount[entry];
      return Math.max(0, cost) / capacity;
    });
    const mined = new Float64Array(periods + 1);
    for (const [index, block] of members.entries()) mined[plan.period[block]] += size[index];
    for (let period = 1; period <= periods; period++) mined[period] += mined[period - 1];
    const cuts = discount
      .map((factor, period) => ({ size: mined[period], gain: factor - (discount[period + 1] ?? 0) }))
      .filter((cut) => cut.size > 0 && cut.size < mined[periods]);
    if (
      !(capacity > 0 && mined[periods] >= SMALLEST_PIT) ||
      cuts.length === 0 ||
      !profit.every(Number.isFinite)
    )
      return [];
    return new FractionalPit(
      members,
      { predecessors: restrictAdjacency(mine.predecessors, members), profit, size },
      cuts,
    );
  });
}

/** Searches until `stop` for the best order within each pit. Returns each block's place, from 0 to 1, in its own. */
export function orderFractionalPits(
  mine: LinearMine,
  { expectedPeriod, prices, plan }: { expectedPeriod: Float64Array; prices: Float64Array; plan: LinearPlan },
  random: Random,
  stop: () => boolean,
): Float64Array {
  const pits = findFractionalPits(mine, expectedPeriod, prices, plan);
  while (pits.length > 0 && !stop()) for (const pit of pits) pit.recut(random, stop);
  const place = new Float64Array(expectedPeriod.length);
  for (const { members, best } of pits)
    for (const [index, { blocks }] of best.entries())
      for (const block of blocks) place[members[block]] = index / best.length;
  return place;
}
