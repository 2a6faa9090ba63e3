/** Anneals one design of pushbacks. */

import { anneal, type Move } from "../../core/anneal/annealer";
import { pow } from "../../core/math/pow";
import type { Random } from "../../core/math/random";
import { bestSplit } from "./candidates";
import { type Candidate, type DesignSearch, STRICT } from "./design-search";
import { inPieces } from "./pieces";
import { sequenceMoves } from "./sequence-moves";
import { wallMoves } from "./wall-moves";

/** A first and a last value. Temperatures and costs are in costs of waiting (see `DesignSearch.costOfWaiting`). */
type Range = [first: number, last: number];

/** One purchase changes the value far more than one block does, so a sequence starts much hotter than walls. */
const TEMPERATURES: Record<"sequence" | "walls" | "variation", Range> = {
  sequence: [100, 1],
  walls: [8, 0.5],
  variation: [5, 1.5],
};
/** A sequence is annealed with this many times the moves that only rank a layout. */
const SEQUENCE_EFFORT = 15;
const ALL_MOVES = [...wallMoves, ...sequenceMoves];

/** A strict width at the start removes whole pushbacks before their walls can be mended, so the first round is lenient. */
export const LENIENT = 3;
/** Above 1, so that the width stays lenient while the walls are hot. */
const STRICTNESS_POWER = 1.5;
/** For each block in a strip narrower than the width. The last is about a third of what a typical block is worth. */
const THIN_COSTS: Range = [1.5, 4];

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

/** A design near the given one. It may be worse. With no moves, only its sequence changes. */
export function varied(
  search: DesignSearch,
  from: Candidate,
  moves: number,
  random: Random,
): Promise<Candidate> {
  search.thinCost = THIN_COSTS[1];
  if (moves === 0) return resequenced(search, from, random);
  return annealed(
    search,
    from,
    { kinds: ALL_MOVES, moves, range: TEMPERATURES.variation, forgetsStart: true },
    random,
  );
}

/** One of several rounds. Each is cooler, and stricter about the width, than the one before. */
export interface Round {
  round: number;
  rounds: number;
  moves: number;
  /** Scales the temperatures. */
  heat: number;
  /** That of the first round. */
  strictness: number;
  /** How many tries at splitting a pushback come first. */
  splits: number;
}

export function movedWalls(
  search: DesignSearch,
  from: Candidate,
  { round, rounds, moves, heat, strictness, splits }: Round,
  random: Random,
): Promise<Candidate> {
  const progress = round / (rounds - 1);
  search.strictness = between([strictness, STRICT], pow(progress, STRICTNESS_POWER));
  search.thinCost = between(THIN_COSTS, progress);
  const design = bestSplit(search, inPieces(search.problem, from), splits, random);
  const range: Range = [
    heat * between(TEMPERATURES.walls, round / rounds),
    heat * between(TEMPERATURES.walls, (round + 1) / rounds),
  ];
  return annealed(search, design, { kinds: ALL_MOVES, moves, range }, random);
}
