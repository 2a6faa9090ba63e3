/** Designs pushbacks from start to finish. Read this folder from here. */

import { freeInvestments, type Scope } from "../../core/anneal/scope";
import type { Random } from "../../core/math/random";
import { copyDecisions, type Decisions } from "../../core/model/decisions";
import { buyBaseUnits, keepAtWork } from "../../core/start/capacity";
import type { TaskControl } from "../../core/tasks";
import { referenceMargins } from "../../engine/problem/block-worth";
import type { FullProblem } from "../../engine/problem/problem";
import { isErratic } from "../../engine/search/effort";
import { bestInRounds, DESIGNS_BY_ROUND, firstStrictness, resequenced, varied } from "./anneal-design";
import { ranked, shellCandidates, sidedCandidates, tryLayout } from "./candidates";
import { CutOffModel } from "./cut-offs";
import type { Sequence } from "./cut-schedule";
import { type Candidate, DesignSearch, STRICT } from "./design-search";
import { decisionsOfDesign } from "./first-plan";
import { type ShellLayouts, type Shells, shellLayouts, USUAL_SHAPE } from "./shell-layouts";

export interface DesignSettings {
  /** Moves on the walls. */
  moves: number;
  /** Scales the number of whole layouts that are tried. */
  breadth: number;
  /** How many variations on the finished design are made, and judged by the full objective. */
  variations: number;
  /** For the conventional plan: the shells to choose pushbacks from. No wall is then moved. */
  shells?: Shells;
}

/** Fits a design's first plan to the full objective, and returns it with that objective. */
export type Judge = (decisions: Decisions) => Promise<{ decisions: Decisions; objective: number }>;

/** How many layouts of each kind are tried, at a `breadth` of 1. */
const TRIES = { shells: 16, sided: 48 };
/** The conventional plan's walls are never moved, so it gets more choices of shells instead. */
const CONVENTIONAL_TRIES = 40;
/**
 * The first purchases are chosen twice: from the base units on a usual layout, and from all that can be bought on a
 * layout of many shells that ignores the width.
 */
const FIRST_LAYOUTS = [
  { count: 4, strictness: STRICT, isAmple: false },
  { count: 10, strictness: 0, isAmple: true },
];
/** A tiny pit has few cuts to order, and needs only this share of the usual moves on a sequence. */
const TINY_PIT_DRAWS = 0.25;
/** A variation with fewer moves for each block is mostly the same design, or a worse one. */
const VARIATION_MOVES_PER_BLOCK = 10;

/**
 * Sequences to start from, each with other purchases. A rough layout may do best in a shallow pit with no purchase, and
 * moving its walls would never lead to the deep pit that pays for one.
 */
async function firstSequences(
  search: DesignSearch,
  layoutOf: ShellLayouts,
  blank: Decisions,
  random: Random,
): Promise<Sequence[]> {
  const [first, found] = [search.sequence, new Map<string, Sequence>()];
  const { complex } = search.problem;
  const ample = copyDecisions(blank);
  for (const index of freeInvestments(complex, search.scope))
    keepAtWork(complex, ample, index, Number.POSITIVE_INFINITY, 0, complex.periods.length);
  for (const { count, strictness, isAmple } of FIRST_LAYOUTS) {
    search.strictness = strictness;
    const layout = layoutOf({ count, ...USUAL_SHAPE, isInward: true });
    const start = tryLayout(
      search,
      layout,
      "earlier",
      strictness > 0,
      isAmple ? { ...first, units: ample.units } : first,
      random,
    );
    const { sequence } = await resequenced(search, start, random);
    // Purchases after the end of the life cost nothing, so they are left over, and would make a longer life look dear.
    const made = sequence.units.subarray(0, search.cuts.life * complex.investments.length);
    const units = isAmple ? sequence.units.map((_, entry) => made[entry] ?? 0) : sequence.units;
    if (!found.has(made.join())) found.set(made.join(), { ...sequence, units });
  }
  return [...found.values()];
}

/**
 * Designs pushbacks of working width, and schedules them. Each design is valued with the sequence and the cut-offs that
 * suit it. Pushbacks that the case gives are only scheduled.
 */
export async function designPushbacks(
  problem: FullProblem,
  blank: Decisions,
  settings: DesignSettings & Scope,
  random: Random,
  control: TaskControl,
  judge: Judge,
): Promise<Decisions> {
  const { complex, shell, expectedShells } = problem;
  const fleet = copyDecisions(blank);
  buyBaseUnits(complex, fleet, settings, complex.periods.length);
  const model = new CutOffModel(problem, referenceMargins(problem, problem.reference, blank));
  const search = new DesignSearch(problem, model, settings, fleet.units, control.shouldStop);
  const layoutOf = shellLayouts(problem, settings.shells ?? { shell, count: expectedShells });
  const movesWalls = !settings.shells && search.layout.geometry.isGiven.includes(false);
  if (movesWalls && isErratic(problem)) search.drawsPerLayout *= TINY_PIT_DRAWS;

  // 1. Choose purchases.
  const sequences = await firstSequences(search, layoutOf, blank, random);

  // 2. With each choice, try whole layouts: of shells, and from side to side. Keep the best few of each kind.
  const each = (tries: number): number => Math.ceil((settings.breadth * tries) / sequences.length);
  const starts: Candidate[] = [];
  for (const sequence of sequences) {
    const tries = settings.shells ? CONVENTIONAL_TRIES : each(TRIES.shells);
    search.strictness = STRICT;
    const shells = shellCandidates(search, layoutOf, sequence, tries, random);
    if (movesWalls) search.strictness = firstStrictness(settings.breadth);
    const sided = movesWalls ? sidedCandidates(search, layoutOf, shells[0], each(TRIES.sided), random) : [];
    for (const [best, ...others] of [shells, sided].map((kind) =>
      kind.slice(0, each(DESIGNS_BY_ROUND[0] / 2)),
    ))
      if (best) starts.push(await resequenced(search, best, random), ...others);
  }

  // 3. Move the walls, and settle the sequence.
  const chosen = movesWalls
    ? await bestInRounds(search, starts, settings, random, control.report)
    : ranked(starts)[0];
  search.strictness = STRICT;
  let best = await resequenced(search, chosen, random);

  // 4. Cut the pushbacks into panels. The quick model knows neither the spread of the grades nor where a period can
  // end, which matter most in a small pit. So there the full objective chooses among variations on the design.
  const planOf = (design: Candidate): Decisions => {
    search.resume(design);
    return decisionsOfDesign(search, blank, settings.shells !== undefined);
  };
  if (!movesWalls || settings.variations === 0) return planOf(best);
  let judged = await judge(planOf(best));
  for (let tries = 0; tries < settings.variations && !control.shouldStop(); tries++) {
    const design = await varied(search, best, VARIATION_MOVES_PER_BLOCK * problem.blocks.length, random);
    const plan = await judge(planOf(design));
    if (plan.objective > judged.objective) [best, judged] = [design, plan];
  }
  return judged.decisions;
}
