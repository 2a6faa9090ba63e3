/** Designs pushbacks from start to finish. Read this folder from here. */

import { pow } from "../../core/math/pow";
import type { Decisions } from "../../core/model/decisions";
import { portionOf, type Stage } from "../../core/tasks";
import { expectedPit, type FullProblem } from "../../engine/problem/problem";
import { BUDGETS, isErratic } from "../../engine/search/effort";
import type { Job } from "../../engine/search/job";
import type { JobSettings } from "../../engine/search/options";
import { LENIENT } from "./anneal-design";
import { ranked } from "./candidates";
import { type Candidate, STRICT } from "./design-search";
import {
  type DesignScope,
  knownLayoutsTask,
  layoutsTask,
  panelsTask,
  type Scheduled,
  wallsTask,
} from "./design-tasks";
import type { KnownPushbacks } from "./from-schedule";
import { meanShells, meanWorthByFactor } from "./mean-shells";
import type { Shells } from "./shell-layouts";

/** What a design needs of a job. */
export interface Designer extends Pick<Job, "source" | "problem" | "run" | "interrupted"> {
  settings: Pick<JobSettings, "seed" | "effort">;
}

type Request = Omit<DesignScope, "seed">;

/** From 0.05 to 1, which is the case's prices, in steps of 0.05. */
const REVENUE_FACTORS = Array.from({ length: 20 }, (_, step) => (step + 1) / 20);
/** The conventional plan's walls are never moved, so it gets many variations on its shells, at any effort. */
const CONVENTIONAL_TRIES = { shells: 32, sided: 0, strictness: STRICT, kept: 2, resequenced: 2 };
/** Our own, at a `breadth` of 1. */
const TRIES = { shells: 6, sided: 24, kept: 2 };
/** The designs whose walls are moved in each round, at a `breadth` of 1. They share the round's moves. */
const DESIGNS_BY_ROUND = [8, 6, 4, 4, 2, 2, 2, 2];
/** In these rounds, this share of the places goes to the best designs with a pushback split in two: the best of so many tries. */
const SPLITS = { rounds: [1, 2, 3], share: 0.25, tries: 8 };
/** A larger pit has more wall, but each move on it is slower and a block of it matters less. So the moves grow slowly. */
const MOVES_GROWTH = 0.42;
/** Beyond this many blocks, more moves on walls only cost time. */
const LARGE_PIT = 25_000;
/** With fewer blocks than this, the moves fall in proportion. */
const TINY_PIT = 500;
/**
 * In a small pit a design soon gains no more, but designs differ more, and the quick model ranks them less well. So
 * more are kept to the end: the square of this over the pit's blocks, within the effort's limits.
 */
const FINALISTS_BLOCKS = 5400;
/** The many finalists of a tiny pit get more moves between them. They start hotter too, so that they end far apart. */
const TINY_SEARCH = { moves: 1.1, heat: 3 };
/** The moves of a variation, for each block. Sizes take turns: a large one finds another design, and a small one mends this. */
const VARIATION_MOVES_PER_BLOCK = [5, 1.7, 0.6, 0.2];
/** How many variations are made at a time, and how many designs are returned if none is varied. */
const [VARIED_AT_ONCE, CHOSEN] = [12, 2];
/** Shares of the progress bar. */
const PROGRESS = { layouts: 0.2, walls: 0.7, panels: 0.1 };

/** What the steps of one design share. */
interface Context {
  designer: Designer;
  request: Request;
  /** The request, with a random stream of its own. */
  named(name: string): DesignScope;
  /** A count, at the effort's breadth. */
  scaled(count: number): number;
  /** False if the case gives all the pushbacks. */
  movesWalls: boolean;
  /** The moves on walls, in all the rounds, a factor on their temperatures, and the first round's strictness. */
  moves: number;
  heat: number;
  strictness: number;
  finalists: number;
  variations: number;
}

function contextOf(designer: Designer, request: Request): Context {
  const { problem, settings } = designer;
  const { moves, breadth, finalists, variations } = BUDGETS[settings.effort].design;
  const [blocks, inPit] = [problem.blocks.length, Math.min(LARGE_PIT, expectedPit(problem).length)];
  const scaled = (count: number): number => Math.ceil(breadth * count);
  const movesWalls = problem.geometry?.isGiven.includes(false) ?? false;
  const isVaried = movesWalls && isErratic(problem) && variations > 0;
  const { moves: more, heat } = isVaried ? TINY_SEARCH : { moves: 1, heat: 1 };
  const most = finalists[Number(isErratic(problem))];
  return {
    designer,
    request,
    named: (name) => ({ ...request, seed: `${settings.seed}/design/${name}` }),
    scaled,
    movesWalls,
    moves: more * moves * pow(inPit, MOVES_GROWTH) * Math.min(1, blocks / TINY_PIT),
    heat,
    // A narrow search has too few moves to mend what a lenient width lets through.
    strictness: breadth < 1 ? STRICT : LENIENT,
    finalists: Math.max(scaled(CHOSEN), Math.min(most, scaled(pow(FINALISTS_BLOCKS / blocks, 2)))),
    variations: isVaried ? variations : 0,
  };
}

const shellsByProblem = new WeakMap<FullProblem, Shells>();

/** The nested pits of the mean model, or of the one training realization that is planned alone. */
function shellsFor({ problem, source }: Designer, { scenarios }: Request): Shells {
  const alone = scenarios.length === 1 && source.training.length > 1 && source.training[scenarios[0]];
  const known = alone ? undefined : shellsByProblem.get(problem);
  if (known) return known;
  const all = meanShells(
    source,
    REVENUE_FACTORS,
    meanWorthByFactor(source, alone ? source.scenario(alone) : undefined),
  );
  const shells = {
    shell: Int16Array.from(problem.blocks, (block) => all[block]),
    count: REVENUE_FACTORS.length,
  };
  if (!alone) shellsByProblem.set(problem, shells);
  return shells;
}

/** The best choice of pushbacks among those nested pits. */
async function conventionalLayout(designer: Designer, request: Request, stage: Stage): Promise<Candidate> {
  const [shells, seed] = [shellsFor(designer, request), `${designer.settings.seed}/conventional`];
  const input = { ...request, shells, tries: CONVENTIONAL_TRIES, seed };
  return (await designer.run(layoutsTask, input, stage)).designs[0];
}

/** That choice, scheduled bench by bench. */
export async function conventionalDesign(
  designer: Designer,
  request: Request,
  stage: Stage,
): Promise<Decisions> {
  const design = await conventionalLayout(designer, request, stage);
  const seed = `${designer.settings.seed}/conventional/panels`;
  const input = { ...request, design, moves: 0, isConventional: true, seed };
  return (await designer.run(panelsTask, input, portionOf(stage, 0))).decisions;
}

/** The pushbacks of the mines with `moveWalls`. Undefined if there are none. */
function drawnPushbacks({ source, problem }: Designer): KnownPushbacks | undefined {
  const drawn = source.mines.map((_, mine) => source.ground(mine).startingPushback);
  if (!drawn.some(Boolean)) return undefined;
  const pushback = problem.blocks.map((block, index) => {
    const mine = problem.mineOf[index];
    return drawn[mine]?.[block - source.mines[mine].firstBlock] ?? -1;
  });
  return { pushback };
}

/** Whole layouts, the best first: of shells, from side to side, and the conventional one. Or else those that the case draws. */
async function firstDesigns(context: Context, stage: Stage, withConventional: boolean): Promise<Candidate[]> {
  const { designer, request, named, scaled, finalists, movesWalls, strictness } = context;
  const drawn = drawnPushbacks(designer);
  if (drawn)
    return (await designer.run(knownLayoutsTask, { ...named("drawn"), known: drawn }, stage)).designs;
  const tries = {
    shells: withConventional && movesWalls && designer.settings.effort === "quick" ? 0 : scaled(TRIES.shells),
    sided: movesWalls ? scaled(TRIES.sided) : 0,
    kept: Math.max(scaled(TRIES.kept), Math.ceil(finalists / 2)),
    resequenced: 1,
    strictness,
  };
  const [conventional, { designs }] = await Promise.all([
    withConventional && movesWalls ? conventionalLayout(designer, request, portionOf(stage, 0)) : [],
    designer.run(layoutsTask, { ...named("layouts"), tries }, stage),
  ]);
  return ranked([conventional, designs].flat());
}

/** Moves the walls in rounds, each with fewer designs than the one before. Returns the last round's, the best first. */
async function inRounds(
  context: Context,
  first: Candidate[],
  stage: Stage,
  firstRound = 0,
): Promise<Candidate[]> {
  const { designer, named, scaled, finalists, moves, heat, strictness } = context;
  const rounds = DESIGNS_BY_ROUND.length;
  let designs = first;
  for (let round = firstRound; round < rounds && !designer.interrupted; round++) {
    const count = Math.max(finalists, scaled(DESIGNS_BY_ROUND[round]));
    const unsplit = count - (SPLITS.rounds.includes(round) ? Math.round(SPLITS.share * count) : 0);
    const each = { round, rounds, heat, strictness, moves: Math.ceil(moves / rounds / count) };
    const moved = Array.from({ length: count }, (_, index) => {
      const [rank, splits] = index < unsplit ? [index, 0] : [index - unsplit, scaled(SPLITS.tries)];
      const input = {
        ...named(`${round}/${index}`),
        ...each,
        splits,
        design: designs[rank % designs.length],
      };
      return designer.run(wallsTask, input, portionOf(stage, 1 / (rounds - firstRound) / count));
    });
    designs = ranked(await Promise.all(moved));
  }
  return designs;
}

/**
 * Cuts designs into panels. The quick model knows neither the spread of the grades nor modes, so the full objective
 * chooses among them, and among variations on the best. Returns the best few, in order.
 */
async function bestScheduled(context: Context, designs: Candidate[], stage: Stage): Promise<Scheduled[]> {
  const { designer, named, scaled, finalists, variations } = context;
  const part = portionOf(stage, 1 / (finalists + variations));
  const schedule = (from: Candidate, name: string, moves: number): Promise<Scheduled> =>
    designer.run(panelsTask, { ...named(name), design: from, moves, isConventional: false }, part);
  const inOrder = (all: Scheduled[]): Scheduled[] =>
    all
      .sort((a, b) => b.objective - a.objective)
      .filter((one, index) => all.findIndex((other) => other.design.value === one.design.value) === index);
  const plain = designs.slice(0, finalists).map((from, index) => schedule(from, `panels/${index}`, 0));
  let best = inOrder(await Promise.all(plain));
  for (let made = 0; made < variations && !designer.interrupted; made += VARIED_AT_ONCE) {
    // At first many designs are varied, and in the end only the best.
    const parents = Math.min(best.length, Math.ceil(VARIED_AT_ONCE * (1 - made / variations)));
    const varied = Array.from({ length: VARIED_AT_ONCE }, (_, index) => {
      const perBlock =
        VARIATION_MOVES_PER_BLOCK[(index + made / VARIED_AT_ONCE) % VARIATION_MOVES_PER_BLOCK.length];
      const moves = Math.ceil(perBlock * designer.problem.blocks.length);
      return schedule(best[index % parents].design, `variation/${made + index}`, moves);
    });
    best = inOrder([...best, ...(await Promise.all(varied))]);
  }
  return best.slice(0, variations > 0 ? 1 : scaled(CHOSEN));
}

/**
 * Designs pushbacks of working width, and returns schedules of the best few designs, the best first. Pushbacks that the
 * case gives are only scheduled. Quick effort starts from the conventional layout only if that is made anyway.
 */
export async function designPushbacks(
  designer: Designer,
  request: Request,
  stage: Stage,
  isConventionalMade = false,
): Promise<Decisions[]> {
  const context = contextOf(designer, request);
  const withConventional = isConventionalMade || designer.settings.effort !== "quick";
  const first = await firstDesigns(context, portionOf(stage, PROGRESS.layouts), withConventional);
  const designs = context.movesWalls
    ? await inRounds(context, first, portionOf(stage, PROGRESS.walls))
    : first;
  const best = await bestScheduled(context, designs, portionOf(stage, PROGRESS.panels));
  return best.map(({ decisions }) => decisions);
}

/** Pushbacks that are good already skip the first rounds, whose heat would undo them, and need only a few rivals. */
const REDESIGN = { firstRound: 3, finalists: 2 };

/** Moves the walls of known pushbacks, and returns a schedule of them. `size` scales the moves. Undefined if no wall may move. */
export async function redesignPushbacks(
  designer: Designer,
  request: Request,
  known: KnownPushbacks,
  stage: Stage,
  size: number,
): Promise<Decisions | undefined> {
  const usual = contextOf(designer, request);
  if (!usual.movesWalls) return undefined;
  const context = {
    ...usual,
    named: (name: string) => usual.named(`again/${name}`),
    moves: size * usual.moves,
    heat: 1,
    finalists: Math.min(usual.finalists, usual.scaled(REDESIGN.finalists)),
    variations: Math.floor(size * usual.variations),
  };
  const input = { ...context.named("layouts"), known };
  const { designs } = await designer.run(knownLayoutsTask, input, portionOf(stage, PROGRESS.layouts));
  const moved = await inRounds(context, designs, portionOf(stage, PROGRESS.walls), REDESIGN.firstRound);
  return (await bestScheduled(context, moved, portionOf(stage, PROGRESS.panels)))[0].decisions;
}
