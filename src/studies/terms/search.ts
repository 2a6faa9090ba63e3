/** Chooses each block's term within its year, and each term's modes. */

import { anneal, type Move } from "../../core/anneal/annealer";
import { changeFlow } from "../../core/anneal/moves/change-flow";
import { switchMode } from "../../core/anneal/moves/switch-mode";
import { PlanSearch, type SearchScope } from "../../core/anneal/plan-search";
import { mean } from "../../core/math/lists";
import { Random } from "../../core/math/random";
import { isSmall } from "../../core/model/problem";
import type { FullProblem, FullSearch } from "../../engine/problem/problem";
import { BUDGETS, movesOf } from "../../engine/search/effort";
import { searchOf } from "../../engine/search/full-search";
import { controlOf, type JobOptions, type JobSettings } from "../../engine/search/options";
import { type Searched, searchPlan } from "../../engine/search/search-plan";
import { TermEvaluator } from "./evaluator";
import { blockMovesWithin, workingMoves } from "./moves";

/**
 * The charge for each block by which a plan fails the measure, and the first temperature, in typical worths of a block.
 * A low charge lets the search pass through plans that fail. The next is tried only if the search ends on one.
 */
const ATTEMPTS = [
  { failing: 30, hottest: 5 },
  { failing: 100, hottest: 20 },
  { failing: 300, hottest: 60 },
  { failing: 3000, hottest: 300 },
];
/** The last temperature is below what a typical block loses by waiting a term. */
const COLDEST = 0.01;
/** The moves for each block of the terms, as a share of an effort's least moves. */
const MOVES_PER_BLOCK = 1 / 500;

/** `parents` holds the year of each term. Later periods are not searched. */
export async function searchTerms(
  problem: FullProblem,
  scope: SearchScope,
  parents: number[],
  settings: JobSettings & JobOptions,
): Promise<Searched> {
  const { complex, geometry, scenarios } = problem;
  const [random, control] = [new Random(settings.seed).derive("mid-term"), controlOf(settings, "mid-term")];
  const ends = [...parents.keys()].filter((term) => parents[term] === parents[term + 1]);
  // A large search works on a period and the next, and a small one on that period alone.
  const periods = isSmall(problem) ? [...parents.keys()] : ends;
  const onModes: Move<FullSearch>[] = scope.freedom.modes && complex.modes.length > 0 ? [switchMode] : [];
  if (!geometry?.isDesigned) {
    const search = searchOf(problem, scope);
    search.periods = periods;
    const moves =
      (movesOf(problem, settings.effort, scenarios.length) * parents.length) / complex.periods.length;
    return searchPlan(search, { moves, heat: 1, paperMoves: false }, random, control, [
      ...blockMovesWithin(parents),
      ...onModes,
    ]);
  }
  const inTerms = [...problem.worth].filter((_, block) =>
    scope.leaves.some(({ decisions }) => decisions.period[block] < parents.length),
  );
  const worth = mean(inTerms.map(Math.abs)) || 1;
  const moves = [
    ...workingMoves(geometry, ends),
    ...onModes,
    ...(complex.links.length > 0 ? [changeFlow] : []),
  ];
  const failed: Searched[] = [];
  for (const { failing, hottest } of ATTEMPTS) {
    const search = new PlanSearch(problem, scope, {
      evaluatorOf: (part, decisions, shared) =>
        new TermEvaluator(part, decisions, shared, parents, worth, failing),
      limitsOf: problem.rules.limitsOf,
      blockTemperature: worth,
    });
    search.periods = periods;
    const result = await anneal<FullSearch>(
      search,
      moves,
      {
        moves: BUDGETS[settings.effort].leastMoves * Math.max(1, MOVES_PER_BLOCK * inTerms.length),
        temperatures: [hottest * worth, COLDEST * worth],
        shouldStop: control.shouldStop,
        onStep: ({ best }, progress) => control.report(progress, best),
      },
      random,
    );
    const searched = { ...result, decisions: search.decisions(), objective: search.objective };
    if (search.branches.every(({ evaluator }) => evaluator.blocksFailing === 0)) return searched;
    failed.push(searched);
    if (control.shouldStop()) break;
  }
  // No attempt keeps the width, and the first gives up the least value for it.
  return failed[0];
}
