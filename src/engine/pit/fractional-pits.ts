import type { Random } from "../../core/math/random";
import type { Adjacency } from "../../core/model/adjacency";
import { restrictAdjacency } from "../../deposit/arcs";
import { drawScale } from "../scales";
import { nestedShells, type SizedBlocks, totalOver } from "./nested-shells";
import { drawPerturbation } from "./perturbation";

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

  /** Tries one more perturbation, on the shells around one cut. Returns how many blocks that ordered anew. */
  recut(random: Random, stop: () => boolean): number {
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
    if (stop()) return 0;
    const gain = this.score(tried) - this.score(shells);
    this.vainTries = restart || gain > LEAST_GAIN * Math.abs(this.score(shells)) ? 0 : this.vainTries + 1;
    if (restart || gain > 0) this.shells = tried;
    if (this.best.length === 0 || this.score(this.shells) > this.score(this.best)) this.best = this.shells;
    return chosen.reduce((count, { blocks }) => count + blocks.length, 0);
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
  const levels = new Map<number, number[]>();
  const capacity = new Float64Array(periods);
  expectedPeriod.forEach((level, block) => {
    if (!Number.isInteger(level)) levels.get(level)?.push(block) ?? levels.set(level, [block]);
    if (period[block] < periods) capacity[period[block]] += price(block, period[block]).charge;
  });
  return [...levels].flatMap(([level, list]) => {
    const [members, usual] = [Int32Array.from(list), Math.floor(level)];
    const priced = list.map((block) => price(block, usual));
    const profit = Float64Array.from(priced, (own) => own.profit);
    const size = Float64Array.from(priced, ({ charge }) => Math.max(0, charge) / capacity[usual]);
    const mined = new Float64Array(periods + 1);
    for (const [index, block] of members.entries()) mined[period[block]] += size[index];
    for (let later = 1; later <= periods; later++) mined[later] += mined[later - 1];
    const cuts = discount
      .map((factor, own) => ({ size: mined[own], gain: factor - (discount[own + 1] ?? 0) }))
      .filter((cut) => cut.size > 0 && cut.size < mined[periods]);
    if (
      !(capacity[usual] > 0 && mined[periods] >= SMALLEST_PIT) ||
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
 * Searches for the best order within each pit, until `stop` or until it has ordered `effort` blocks in all.
 * Returns each block's place, from 0 to 1, in its own.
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
