/**
 * Basin hopping, for small problems. There one block is a large part of a period and a schedule fits only its own
 * purchases, so one annealing ends in whichever of many narrow basins it happens on. Short ones visit far more.
 */
import { setImmediate as yieldToEvents } from "node:timers/promises";
import type { Random } from "../random";
import type { Move } from "./annealer";
import { investmentMoves } from "./moves/change-investment";
import { shiftSeveral } from "./moves/shift-several";
import type { PlanSearch } from "./plan-search";
import type { TaskControl } from "./pool";

type Moves = Move<PlanSearch>[];

const WALK_PER_BLOCK = 25;
/** Temperatures, as shares of a typical block move's loss: to refit after a kick, to settle, and to accept a hop. */
const [REFIT, SETTLE, ACCEPT] = [0.15, 0.03, 0.2];
/** The last share of the moves goes to the best plan alone. */
const POLISH = 0.05;

class Walker {
  drawn = 0;
  evaluated = 0;

  constructor(
    private readonly search: PlanSearch,
    private readonly random: Random,
  ) {}

  /** Makes `count` moves whatever they cost. */
  kick(moves: Moves, count: number): void {
    for (let [left, draws] = [count, 0]; left > 0 && draws < 50 && moves.length > 0; draws++)
      if (this.attempt(moves, Number.POSITIVE_INFINITY)) left--;
  }

  /** A short annealing that cools to zero. */
  walk(moves: Moves, draws: number, temperature: number): void {
    for (let left = draws; left > 0; left--) this.attempt(moves, (temperature * left) / draws);
  }

  private attempt(moves: Moves, temperature: number): boolean {
    const { search, random } = this;
    this.drawn++;
    search.betweenBursts(random);
    const isLegal = moves[random.below(moves.length)].propose(search, random);
    if (isLegal) this.evaluated++;
    const isKept = isLegal && search.gain() >= temperature * Math.log(1 - random.uniform());
    if (isKept) search.commit();
    else search.discard();
    return isKept;
  }
}

/** Each move, repeated by its weight. Those weights suit large deposits; the fewer the blocks, the more all else counts. */
const repeated = (moves: Moves, blocks: number): Moves =>
  moves.flatMap((move) => {
    const weight = Math.max(move.weight ?? 1, (move === shiftSeveral ? 150 : 20) / Math.max(10, blocks));
    return new Array<Move<PlanSearch>>(Math.ceil(10 * weight)).fill(move);
  });

/**
 * Each hop forces a few purchases and blocks to change, refits the rest to those purchases, and lets all settle.
 * `loss` is that of a typical block move. The search ends at the best plan seen. Returns the moves evaluated.
 */
export async function hop(
  search: PlanSearch,
  moves: Moves,
  { draws, loss }: { draws: number; loss: number },
  random: Random,
  control: TaskControl,
): Promise<number> {
  const blocks = search.problem.blocks.length;
  const all = repeated(moves, blocks);
  const purchases = moves.filter((move) => investmentMoves.includes(move));
  const shifts = all.filter(({ scale }) => scale === "blocks");
  const others = all.filter((move) => !purchases.includes(move));
  const [walker, length] = [new Walker(search, random), WALK_PER_BLOCK * Math.max(4, blocks)];
  let base = { decisions: search.decisions(), objective: search.objective };
  let best = base.objective;
  while (walker.drawn < (1 - POLISH) * draws && !control.shouldStop()) {
    walker.kick(purchases, 1 + random.below(2));
    walker.kick(shifts, random.below(3));
    walker.walk(others, length, REFIT * loss);
    search.keepIfBest();
    walker.walk(all, length, SETTLE * loss);
    search.keepIfBest();
    best = Math.max(best, search.objective);
    if (search.objective - base.objective >= ACCEPT * loss * Math.log(1 - random.uniform()))
      base = { decisions: search.decisions(), objective: search.objective };
    else for (const [index, branch] of search.branches.entries()) branch.load(base.decisions[index]);
    control.report(Math.min(1, walker.drawn / draws), best);
    await yieldToEvents();
  }
  search.restoreBest();
  if (!control.shouldStop()) walker.walk(all, Math.ceil(POLISH * draws), 0);
  search.keepIfBest();
  search.restoreBest();
  return walker.evaluated;
}
