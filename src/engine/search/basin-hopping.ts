/**
 * Basin hopping, for small problems. There one block is a large part of a period and a schedule fits only its own
 * purchases, so one annealing ends in whichever of many narrow basins it happens on. Short ones visit far more.
 */

import type { Move } from "../../core/anneal/annealer";
import { addInvestment, removeInvestment } from "../../core/anneal/moves/change-investment";
import { pow } from "../../core/math/pow";
import type { Random } from "../../core/math/random";
import type { TaskControl } from "../../core/tasks";
import { pause } from "../../core/tasks";
import { shiftSeveral } from "../moves/shift-several";
import type { FullSearch } from "../problem/problem";

type Moves = Move<FullSearch>[];

/** The moves of one short annealing, for each block. */
const WALK_PER_BLOCK = 35;
/** As shares of an annealing's first temperature: those to refit after a kick, to settle, and to accept a hop. */
const [REFIT, SETTLE, ACCEPT] = [0.33, 0.06, 0.4];
/** A refit's temperature is drawn between REFIT and this many times that. */
const HOTTEST_REFIT = 6;
/** The last share of the moves goes to the best plan alone. */
const POLISH = 0.05;

/** A kick gives up after this many draws, since some moves may have no legal change to make. */
const MOST_KICK_DRAWS = 50;
/** A move's weight is at least these over the number of blocks, so that rare moves get their turn in a tiny problem. */
const LEAST_WEIGHT = { shiftSeveral: 150, others: 20 };

class MetropolisWalk {
  drawn = 0;
  evaluated = 0;

  constructor(
    private readonly search: FullSearch,
    private readonly random: Random,
  ) {}

  /** A kick, as it is called in basin hopping: `count` moves that are kept whatever they cost. */
  kick(moves: Moves, count: number): void {
    for (let [left, draws] = [count, 0]; left > 0 && draws < MOST_KICK_DRAWS && moves.length > 0; draws++)
      if (this.attempt(moves, Number.POSITIVE_INFINITY)) left--;
  }

  /** A short annealing that cools to zero. */
  walk(moves: Moves, draws: number, temperature: number): void {
    for (let left = draws; left > 0 && moves.length > 0; left--)
      this.attempt(moves, (temperature * left) / draws);
  }

  private attempt(moves: Moves, temperature: number): boolean {
    const { search, random } = this;
    this.drawn++;
    search.betweenBursts(random);
    const isLegal = moves[random.below(moves.length)].propose(search, random);
    if (isLegal) this.evaluated++;
    const gain = isLegal ? search.gain() : Number.NEGATIVE_INFINITY;
    const isKept = gain > Number.NEGATIVE_INFINITY && gain >= temperature * Math.log(1 - random.uniform());
    if (isKept) search.commit();
    else search.discard();
    return isKept;
  }
}

/** Each move, repeated by its weight. */
const repeated = (moves: Moves, blocks: number): Moves =>
  moves.flatMap((move) => {
    const weight = Math.max(
      move.weight ?? 1,
      LEAST_WEIGHT[move.name === shiftSeveral.name ? "shiftSeveral" : "others"] / Math.max(10, blocks),
    );
    return new Array<Move<FullSearch>>(Math.ceil(10 * weight)).fill(move);
  });

/**
 * Each hop forces some purchases and blocks to change. It then fits the schedule to those purchases, or the
 * purchases to that schedule, and lets all settle. The search ends at the best plan seen. Returns the moves evaluated.
 */
export async function hop(
  search: FullSearch,
  moves: Moves,
  { draws, temperature }: { draws: number; temperature: number },
  random: Random,
  control: TaskControl,
): Promise<number> {
  const blocks = search.problem.blocks.length;
  const all = repeated(moves, blocks);
  const purchases = moves.filter(({ scale }) => scale === addInvestment.scale);
  const shifts = all.filter(({ scale }) => scale === "blocks");
  const keepingPurchases = all.filter((move) => !purchases.includes(move));
  const keepingBlocks = all.filter(({ scale }) => scale !== "blocks");
  const keepingBoth = keepingBlocks.filter((move) => !purchases.includes(move));
  const [metropolis, length] = [new MetropolisWalk(search, random), WALK_PER_BLOCK * Math.max(4, blocks)];
  let base = { decisions: search.decisions(), objective: search.objective };
  let best = base.objective;
  while (metropolis.drawn < (1 - POLISH) * draws && !control.shouldStop()) {
    const kind = random.below(3);
    if (kind === 0 && purchases.length > 0) {
      // Purchases must lie apart, so some fleets can be reached only by cancelling the present one first.
      metropolis.kick([removeInvestment], 2 + random.below(6));
      metropolis.kick([addInvestment], random.below(4));
    } else metropolis.kick(purchases, random.below(3));
    if (kind < 2) {
      metropolis.kick(shifts, random.below(3));
      // Some refits run hot, since a deeper pit pays only after its stripping has lost money.
      metropolis.walk(keepingPurchases, length, REFIT * pow(HOTTEST_REFIT, random.uniform()) * temperature);
    } else {
      metropolis.kick(shifts, 1 + random.below(6));
      metropolis.walk(keepingBoth, length / 5, 0);
      metropolis.walk(keepingBlocks, length / 5, 0);
    }
    search.keepIfBest();
    metropolis.walk(all, length / 2, SETTLE * temperature);
    search.keepIfBest();
    best = Math.max(best, search.objective);
    if (search.objective - base.objective >= ACCEPT * temperature * Math.log(1 - random.uniform()))
      base = { decisions: search.decisions(), objective: search.objective };
    else for (const [index, branch] of search.branches.entries()) branch.load(base.decisions[index]);
    control.report(Math.min(1, metropolis.drawn / draws), best);
    await pause();
  }
  search.restoreBest();
  if (!control.shouldStop()) metropolis.walk(all, POLISH * draws, 0);
  search.keepIfBest();
  search.restoreBest();
  return metropolis.evaluated;
}
