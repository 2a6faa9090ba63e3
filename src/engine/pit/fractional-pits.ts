import type { Random } from "../../core/math/random";
import type { Adjacency } from "../../core/model/adjacency";
import { restrictAdjacency } from "../../deposit/arcs";
import { drawScale } from "../scales";
import { nestedShells, type SizedBlocks, totalOver } from "./nested-shells";
import { drawPerturbation } from "./perturbation";

/** Shells around the end of a period are split down to this share of a period. */
const FINEST_SHELL = 0.025;
/** The range of how many periods on either side of a cut are reordered in one try. */
const PERIODS_REORDERED = [0.3, 3];
/** The share of tries that ignore the order so far, to escape from a local optimum. */
const SHARE_IGNORING_ORDER = 0.2;
/** The search restarts after this many tries in a row without a gain, for each cut. */
const TRIES_PER_CUT = 15;
/** A smaller relative gain does not put off the restart. */
const LEAST_GAIN = 1e-4;
/** A fractional pit that takes fewer periods than this to mine is left to annealing, which does as well on it. */
const SMALLEST_PIT = 0.3;

interface Shell {
  blocks: Int32Array;
  size: number;
  profit: number;
}

/**
 * Blocks that the linear relaxation mines together, taking the same fraction of each in several periods. A schedule
 * must cut them into whole blocks at the end of each period, but no price splits them into nested pits (the gap
 * problem). Those cuts decide most of a plan's distance from the bound, and annealing seldom moves one far.
 * So cuts are tried from many directions, by perturbing the blocks' values until nested pits appear.
 */
class FractionalPit {
  best: Shell[] = [];
  private shells: Shell[] = [];
  private triesWithoutGain = Infinity;

  constructor(
    readonly members: Int32Array,
    private readonly blocks: SizedBlocks,
    /**
     * For each period that ends inside this pit: the size mined by then, and the drop in the discount factor after
     * it.
     */
    private readonly cuts: { size: number; gain: number }[],
  ) {}

  /** Tries one more perturbation, on the shells around one cut. Returns how many blocks were reordered. */
  recut(random: Random, stop: () => boolean): number {
    const restart = this.triesWithoutGain > TRIES_PER_CUT * this.cuts.length;
    const shells = restart ? [this.shellOf(this.members.map((_, index) => index))] : this.shells;
    const { size: cut } = this.cuts[random.below(this.cuts.length)];
    let total = 0;
    const starts = shells.map(({ size }) => {
      total += size;
      return total - size;
    });
    const [low, high] = [
      cut - drawScale(random, PERIODS_REORDERED),
      cut + drawScale(random, PERIODS_REORDERED),
    ];
    const first = Math.max(
      0,
      starts.findLastIndex((start) => start <= low),
    );
    const chosen = shells.slice(first, starts.findLastIndex((start) => start < high) + 1);
    const ignoresOrder = restart || random.uniform() < SHARE_IGNORING_ORDER;
    const tried = shells.toSpliced(
      first,
      chosen.length,
      ...this.reorder(chosen, starts[first], ignoresOrder, random, stop),
    );
    if (stop()) return 0;
    const gain = this.score(tried) - this.score(shells);
    this.triesWithoutGain =
      restart || gain > LEAST_GAIN * Math.abs(this.score(shells)) ? 0 : this.triesWithoutGain + 1;
    if (restart || gain > 0) this.shells = tried;
    if (this.best.length === 0 || this.score(this.shells) > this.score(this.best)) this.best = this.shells;
    return chosen.reduce((count, { blocks }) => count + blocks.length, 0);
  }

  private reorder(
    shells: Shell[],
    offset: number,
    ignoresOrder: boolean,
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
        perturbation: drawPerturbation(predecessors, random, ignoresOrder ? undefined : order).map(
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

  /**
   * The discounted profit of mining the shells in this order, less a constant. A shell that could not be split
   * earns nothing until it is nearly mined out, as its ore may all lie at the bottom.
   */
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

/** A linear relaxation, and a schedule that was rounded from it. */
export interface Rounded {
  predecessors: Adjacency;
  /** By period. */
  discount: number[];
  /** By block: the mean period in which the relaxation mines it, and its period in the schedule. */
  expectedPeriod: Float64Array;
  period: Int16Array;
  /** What a block earns in a period, and what the capacity that it takes there costs at the relaxation's prices. */
  price(block: number, period: number): { profit: number; charge: number };
}

/** The sets of blocks with one expected period that the schedule has had to cut. */
function findFractionalPits({
  predecessors,
  discount,
  expectedPeriod,
  period,
  price,
}: Rounded): FractionalPit[] {
  const periods = discount.length;
  const byExpectedPeriod = new Map<number, number[]>();
  const capacity = new Float64Array(periods);
  expectedPeriod.forEach((expected, block) => {
    if (!Number.isInteger(expected))
      byExpectedPeriod.get(expected)?.push(block) ?? byExpectedPeriod.set(expected, [block]);
    if (period[block] < periods) capacity[period[block]] += price(block, period[block]).charge;
  });
  return [...byExpectedPeriod].flatMap(([expected, list]) => {
    const [members, pricingPeriod] = [Int32Array.from(list), Math.floor(expected)];
    const priced = list.map((block) => price(block, pricingPeriod));
    const profit = Float64Array.from(priced, (blockPrice) => blockPrice.profit);
    const size = Float64Array.from(priced, ({ charge }) => Math.max(0, charge) / capacity[pricingPeriod]);
    const mined = new Float64Array(periods + 1);
    for (const [index, block] of members.entries()) mined[period[block]] += size[index];
    for (let later = 1; later <= periods; later++) mined[later] += mined[later - 1];
    const cuts = discount
      .map((factor, cutPeriod) => ({ size: mined[cutPeriod], gain: factor - (discount[cutPeriod + 1] ?? 0) }))
      .filter((cut) => cut.size > 0 && cut.size < mined[periods]);
    if (
      !(capacity[pricingPeriod] > 0 && mined[periods] >= SMALLEST_PIT) ||
      cuts.length === 0 ||
      !profit.every(Number.isFinite)
    )
      return [];
    return new FractionalPit(
      members,
      { predecessors: restrictAdjacency(predecessors, members), profit, size },
      cuts,
    );
  });
}

/**
 * Searches for the best order within each fractional pit, until `stop` or until it has ordered `effort` blocks in all.
 * Returns each block's place, from 0 to 1, in the order of its pit.
 */
export function orderFractionalPits(
  rounded: Rounded,
  random: Random,
  stop: () => boolean,
  effort = Number.POSITIVE_INFINITY,
): Float64Array {
  const pits = findFractionalPits(rounded);
  for (let left = effort; pits.length > 0 && left > 0 && !stop(); )
    for (const pit of pits) left -= pit.recut(random, stop);
  const place = new Float64Array(rounded.period.length);
  for (const { members, best } of pits)
    for (const [index, { blocks }] of best.entries())
      for (const block of blocks) place[members[block]] = index / best.length;
  return place;
}
