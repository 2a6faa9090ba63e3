/** Anneals designs of pushbacks: one at a time, and several against each other. */

import { anneal, type Move } from "../../core/anneal/annealer";
import { pow } from "../../core/math/pow";
import type { Random } from "../../core/math/random";
import { bestSplit, ranked } from "./candidates";
import { type Candidate, type DesignSearch, STRICT } from "./design-search";
import { inPieces } from "./pieces";
import { sequenceMoves } from "./sequence-moves";
import { wallMoves } from "./wall-moves";

/** A first and a last value. Temperatures and costs are in costs of waiting (see `DesignSearch.costOfWaiting`). */
type Range = [first: number, last: number];

/** One purchase changes the value far more than one block does, so a sequence starts much hotter than walls. */
const TEMPERATURES: Record<"sequence" | "walls" | "variation", Range> = {
  sequence: [100, 1],
  walls: [12, 0.8],
  variation: [9, 1],
};
/** A sequence is annealed with this many times the moves that only rank a layout. */
const SEQUENCE_EFFORT = 15;
const ALL_MOVES = [...wallMoves, ...sequenceMoves];

/** The designs that are annealed in each round, at a `breadth` of 1. They share the round's moves. */
export const DESIGNS_BY_ROUND = [8, 6, 4, 3, 2, 2, 1, 1];
/** In these rounds, one of the designs is the best one with a pushback split in two: the best of so many tries. */
const SPLITS = { rounds: [1, 2, 3, 4], tries: 8 };
/** A strict width at the start removes whole pushbacks before their walls can be mended, so the first round is lenient. */
const LENIENT = 10;
/** Above 1, so that the width stays lenient while the walls are hot. */
const STRICTNESS_POWER = 1.5;
/** For each block in a strip narrower than the width. The last is about a third of what a typical block is worth. */
const THIN_COSTS: Range = [0.5, 4];

/** A narrow search has too few moves to mend what a lenient width lets through. */
export const firstStrictness = (breadth: number): number => (breadth < 1 ? STRICT : LENIENT);

const between = ([first, last]: Range, share: number): number => first * pow(last / first, share);

/** Returns the best design seen. If `forgetsStart` is set, only those of the second half count. */
async function annealed(
  search: DesignSearch,
  from: Candidate,
  run: { kinds: Move<DesignSearch>[]; moves: number; range: Range; forgetsStart?: boolean },
  random: Random,
): Promise<Candidate> {
  const [first, last] = run.range.map((costs) => costs * search.costOfWaiting);
  search.resume(from);
  search.temperature = first;
  await anneal(
    search,
    run.kinds,
    {
      moves: run.moves,
      temperatures: [first, last],
      shouldStop: search.shouldStop,
      onStep({ byMove }, progress) {
        search.temperature = byMove[0].temperature;
        if (run.forgetsStart && progress === 0.5) search.begin(search.sequence);
      },
    },
    random,
  );
  return search.best;
}

/** The same walls, with a better sequence and better purchases. */
export const resequenced = (search: DesignSearch, from: Candidate, random: Random): Promise<Candidate> =>
  annealed(
    search,
    from,
    { kinds: sequenceMoves, moves: SEQUENCE_EFFORT * search.drawsPerLayout, range: TEMPERATURES.sequence },
    random,
  );

/** A design near the given one. It may be worse. */
export const varied = (
  search: DesignSearch,
  from: Candidate,
  moves: number,
  random: Random,
): Promise<Candidate> =>
  annealed(
    search,
    from,
    { kinds: ALL_MOVES, moves, range: TEMPERATURES.variation, forgetsStart: true },
    random,
  );

/**
 * Moves the walls of several designs, in rounds. Each round is cooler and stricter about the width than the one before,
 * and goes on with fewer designs. Returns the best.
 */
export async function bestInRounds(
  search: DesignSearch,
  starts: Candidate[],
  { moves, breadth }: { moves: number; breadth: number },
  random: Random,
  report: (fraction: number) => void,
): Promise<Candidate> {
  const rounds = DESIGNS_BY_ROUND.length;
  let designs = ranked(starts);
  for (let round = 0; round < rounds && !search.shouldStop(); round++) {
    search.strictness = between(
      [firstStrictness(breadth), STRICT],
      pow(round / (rounds - 1), STRICTNESS_POWER),
    );
    search.thinCost = between(THIN_COSTS, round / (rounds - 1));
    const count = round === 0 ? designs.length : Math.ceil(breadth * DESIGNS_BY_ROUND[round]);
    const kept = designs.slice(0, count).map((design) => inPieces(search.problem, design));
    if (SPLITS.rounds.includes(round))
      kept.splice(
        Math.max(1, count - 1),
        1,
        bestSplit(search, kept[0], Math.ceil(breadth * SPLITS.tries), random),
      );
    const range: Range = [
      between(TEMPERATURES.walls, round / rounds),
      between(TEMPERATURES.walls, (round + 1) / rounds),
    ];
    const run = { kinds: ALL_MOVES, moves: moves / rounds / kept.length, range };
    const moved: Candidate[] = [];
    for (const design of kept) moved.push(await annealed(search, design, run, random));
    designs = ranked(moved);
    report((round + 1) / rounds);
  }
  return designs[0];
}
