/** Designs pushbacks from start to finish. Read this folder from here. */

import { anneal, type Move } from "../../core/anneal/annealer";
import { freeInvestments, type Scope } from "../../core/anneal/scope";
import type { Random } from "../../core/math/random";
import { copyDecisions, type Decisions } from "../../core/model/decisions";
import { keepAtWork } from "../../core/start/capacity";
import type { TaskControl } from "../../core/tasks";
import { referenceMargins } from "../../engine/problem/block-worth";
import type { FullProblem } from "../../engine/problem/problem";
import { bestCandidate, bestOfShells, bestOfSided, bestSplit, tryLayout } from "./candidates";
import { CutOffModel } from "./cut-offs";
import { type Candidate, DesignSearch } from "./design-search";
import { decisionsOfDesign } from "./first-plan";
import { sequenceMoves } from "./sequence-moves";
import { type Shells, shellLayouts, USUAL_SHAPE } from "./shell-layouts";
import { roughWallMoves, wallMoves } from "./wall-moves";

export interface DesignSettings {
  /** Moves on the walls. */
  moves: number;
  /** Scales the number of whole layouts that are tried. */
  breadth: number;
  /** For the conventional plan: the shells to choose pushbacks from. No wall is then moved. */
  shells?: Shells;
}

/** A first plan in pushbacks, and its value in the cut-off model. */
export interface Designed {
  decisions: Decisions;
  value: number;
}

/** One annealing of a design. */
interface Annealing {
  moves: Move<DesignSearch>[];
  /** Of `DesignSettings.moves`. At 0 it gets `SEQUENCE_MOVES`, whatever the effort. */
  share: number;
  /** The first and the last, in costs of waiting: what a typical block loses by being mined a period later. */
  temperatures: [number, number];
}

/** How many layouts of each kind are tried, at a `breadth` of 1. */
const TRIES = { shells: 16, sided: 48, splits: 12 };
/** The conventional plan's walls are never moved, so it gets more choices of shells instead. */
const CONVENTIONAL_VARIATIONS = 40;
/** Each round can add one pushback. */
const SPLIT_ROUNDS = 3;
/** The share of the moves that goes to comparing layouts. The rest refines the best one. */
const ROUGH_SHARE = 0.45;
/**
 * Fits a layout's walls well enough to compare it. It runs for both kinds of layout, and once in each round
 * of splits.
 */
const ROUGH: Annealing = {
  moves: [...roughWallMoves, ...sequenceMoves],
  share: ROUGH_SHARE / (SPLIT_ROUNDS + 2),
  temperatures: [15, 3],
};
/** Refines the walls of the chosen layout. */
const FINE: Annealing = {
  moves: [...wallMoves, ...sequenceMoves],
  share: 1 - ROUGH_SHARE,
  temperatures: [8, 0.3],
};
/** Leaves the walls alone. One purchase changes the value far more than one block does, so it starts much hotter. */
const SEQUENCE: Annealing = { moves: sequenceMoves, share: 0, temperatures: [100, 1] };
const SEQUENCE_MOVES = 6000;
/** A middling number of pushbacks, on which the first purchases are chosen. */
const FIRST_COUNT = 4;

/**
 * Designs pushbacks of working width, and schedules them. Each design is valued with the sequence and the cut-offs that
 * suit it. Pushbacks that the case gives are only scheduled.
 */
export async function designPushbacks(
  problem: FullProblem,
  blank: Decisions,
  scope: Scope,
  settings: DesignSettings,
  random: Random,
  control: TaskControl,
): Promise<Designed> {
  const { complex, shell, expectedShells } = problem;
  const fleet = copyDecisions(blank);
  for (const index of freeInvestments(complex, scope))
    keepAtWork(complex, fleet, index, complex.investments[index].baseUnits, 0, complex.periods.length);
  const model = new CutOffModel(problem, referenceMargins(problem, problem.reference, blank));
  const search = new DesignSearch(problem, model, scope, fleet.units, control.shouldStop);
  const scaled = (tries: number): number => Math.ceil(settings.breadth * tries);
  let done = 0;
  const annealed = async (from: Candidate, { moves, share, temperatures }: Annealing): Promise<Candidate> => {
    search.resume(from);
    search.temperature = temperatures[0] * search.costOfWaiting;
    await anneal(
      search,
      moves,
      {
        moves: share * settings.moves || SEQUENCE_MOVES,
        temperatures: [temperatures[0] * search.costOfWaiting, temperatures[1] * search.costOfWaiting],
        shouldStop: control.shouldStop,
        onStep({ byMove }, progress) {
          search.temperature = byMove[0].temperature;
          control.report(Math.min(1, done + progress * share));
        },
      },
      random,
    );
    done += share;
    return search.best;
  };

  // 1. Choose purchases on a typical layout, and then the best pushbacks that can be made of shells.
  const layoutOf = shellLayouts(problem, settings.shells ?? { shell, count: expectedShells });
  const usual = layoutOf({ count: FIRST_COUNT, ...USUAL_SHAPE, isInward: true });
  await annealed(tryLayout(search, usual, "earlier", true, search.sequence, random), SEQUENCE);
  const concentric = bestOfShells(
    search,
    layoutOf,
    settings.shells ? CONVENTIONAL_VARIATIONS : scaled(TRIES.shells),
    random,
  );
  let best = await annealed(concentric, SEQUENCE);
  if (!settings.shells && search.layout.geometry.isGiven.includes(false)) {
    // 2. Try pushbacks from side to side too, and go on with the kind that does better once its walls are fitted.
    const sided = bestOfSided(
      search,
      layoutOf,
      { ...best, choice: concentric.choice },
      scaled(TRIES.sided),
      random,
    );
    best = bestCandidate([await annealed(best, ROUGH), await annealed(sided, ROUGH)]);
    // 3. Try splitting a pushback in two. Keep the split if it pays once its walls are fitted.
    for (let round = 0; round < SPLIT_ROUNDS && !control.shouldStop(); round++)
      best = bestCandidate([
        best,
        await annealed(bestSplit(search, best, scaled(TRIES.splits), random), ROUGH),
      ]);
    // 4. Move the walls, a few blocks at a time.
    best = await annealed(await annealed(best, SEQUENCE), FINE);
  }
  // 5. Settle the sequence, and cut the pushbacks into panels.
  best = await annealed(best, SEQUENCE);
  return { value: best.value, decisions: decisionsOfDesign(search, blank, settings.shells !== undefined) };
}
