/** The search for a plan without forks, which is never below a simpler plan of its case. */

import type { Leaf } from "../core/anneal/plan-search";
import { type Choices, type Freedom, type Scope, scopeOfChoices } from "../core/anneal/scope";
import type { Complex } from "../core/model/complex";
import { copyDecisions, type Decisions, unitsOwned } from "../core/model/decisions";
import { isSmall } from "../core/model/problem";
import { portionOf, type Stage, stageOf } from "../core/tasks";
import { isErratic } from "../engine/search/effort";
import type { Job } from "../engine/search/job";
import {
  bestPath,
  closedSooner,
  improveInRounds,
  polished,
  retimeAndAnneal,
  SHORT,
  type SolvedPath,
  valuePath,
} from "../engine/search/steps";
import { firstPath, tiltedPath } from "../mine/start";
import { conventionalPath } from "./conventional";

/** Shares of the progress bar. Simpler plans are seldom searched, so they have none. */
const PROGRESS = { start: 0.4, rounds: 0.6, forMean: 0.55 };

/**
 * A simpler plan is searched in full if a rough form of it comes within this share of the objective. A full search adds
 * far less than this to a rough one.
 */
const WITHIN_REACH = 0.03;

/** The annealing of that rough form, as a share of a full one. */
const ROUGH = 0.05;

/** That of a tiny problem under a risk measure. It starts from a good plan. */
const HOPPING = 0.6;

const isWithinReach = (rough: SolvedPath, { search: { objective } }: SolvedPath): boolean =>
  rough.search.objective >= objective - WITHIN_REACH * Math.abs(objective);

/** The same decisions, without the purchases of some investments. */
function without(
  { investments }: Complex,
  given: Decisions,
  isDropped: (index: number) => boolean,
): Decisions {
  const units = given.units.map((count, entry) => (isDropped(entry % investments.length) ? 0 : count));
  return { ...copyDecisions(given), units };
}

/** Mines only the ground that the case demands, and buys nothing. */
function doingNothing({ problem }: Job, given: Decisions): Decisions {
  const decisions = without(problem.complex, given, () => true);
  decisions.period.fill(problem.complex.periods.length);
  decisions.mode.fill(0);
  return problem.rules.withinDigLimits(problem, decisions, 0);
}

/** A schedule is fitted to its purchases, so a move that cancels a big one always loses. Each is tried here in earnest. */
async function withoutBigPurchases(
  job: Job,
  path: SolvedPath,
  scope: Scope,
  stage: Stage,
): Promise<SolvedPath> {
  const { complex } = job.problem;
  for (const [index, { branching, name }] of complex.investments.entries()) {
    const decisions = without(complex, path.decisions, (other) => other === index);
    if (!branching || decisions.units.join() === path.decisions.units.join()) continue;
    const buyFrom = scope.freedom.buyFrom.with(index, complex.periods.length);
    const barred = { ...scope, freedom: { ...scope.freedom, buyFrom } };
    const part = { ...stage, id: `${stage.id}/without ${name}` };
    let tried = await valuePath(job, { scenarios: path.scenarios, decisions }, barred, part);
    if (job.settings.effort !== "quick") {
      tried = await retimeAndAnneal(job, tried, barred, part, { size: SHORT });
      if (isErratic(job.problem) || tried.search.objective > path.search.objective)
        tried = await improveInRounds(job, tried, barred, part);
    }
    if (tried.search.objective > path.search.objective) return withoutBigPurchases(job, tried, scope, stage);
  }
  return path;
}

/** One set of decisions for all the scenarios. It is never below doing nothing, or itself without a big purchase. */
export async function planWithoutForks(
  job: Job,
  choices: Choices,
  stage: Stage,
  { scenarios = job.training, isConventionalMade = false } = {},
): Promise<SolvedPath> {
  const scope = scopeOfChoices(job.problem.complex, choices);
  if (job.risk) {
    const [first, then] = [portionOf(stage, PROGRESS.forMean), portionOf(stage, 1 - PROGRESS.forMean)];
    const forMean = await planWithoutForks(job.under(undefined), choices, first, {
      scenarios,
      isConventionalMade,
    });
    return scenarios.length > 1 ? guarded(job, forMean, scope, then) : forMean;
  }
  // Start from the linear relaxation, or from designs of pushbacks, and anneal the start.
  const first = await firstPath(
    job,
    scenarios,
    choices === "base case",
    scope,
    portionOf(stage, PROGRESS.start),
    isConventionalMade,
  );
  // Retime and anneal, in short rounds and then in full ones.
  const improved = await improveInRounds(job, first, scope, portionOf(stage, PROGRESS.rounds));
  return { ...(await orSimpler(job, improved, scope, stage)), bound: first.bound };
}

/**
 * A plan that was made for the mean, improved under the job's risk measure, so that it is never below that plan. The
 * tail may call for another pit altogether, so a fresh start on the scenarios that weigh most is its rival.
 */
export async function guarded(
  job: Job,
  { scenarios, decisions }: Leaf,
  scope: Scope,
  whole: Stage,
): Promise<SolvedPath> {
  const stage = { ...whole, id: `${whole.id}/risk` };
  const part = portionOf(stage, 1 / 3);
  const valued = await valuePath(job, { scenarios, decisions }, scope, portionOf(stage, 0));
  // Basin hopping finds another pit by itself, so a tiny problem needs one round and no rival.
  if (isSmall(job.problem) && !job.problem.geometry?.isDesigned && !job.settings.paperMoves) {
    const hopped = await retimeAndAnneal(job, valued, scope, stage, { size: HOPPING });
    return orSimpler(job, bestPath([valued, hopped]), scope, stage);
  }
  const rivals = await Promise.all([
    retimeAndAnneal(job, valued, scope, part, { size: SHORT }),
    tiltedPath(job, valued, scope, part),
  ]);
  const improved = await retimeAndAnneal(job, bestPath([valued, ...rivals]), scope, part, {
    name: "settled",
    state: "settled",
  });
  return orSimpler(job, bestPath([valued, ...rivals, improved]), scope, stage);
}

/** The best of a path, that path closed sooner or without each big purchase, and doing nothing. */
export async function orSimpler(job: Job, path: SolvedPath, scope: Scope, whole: Stage): Promise<SolvedPath> {
  const stage = portionOf(whole, 0);
  const nothing = { scenarios: path.scenarios, decisions: doingNothing(job, path.decisions) };
  const [unbought, sooner, idle] = await Promise.all([
    withoutBigPurchases(job, path, scope, stage),
    job.settings.effort === "quick" ? path : closedSooner(job, path, scope, stage),
    valuePath(job, nothing, scope, stage),
  ]);
  const best = bestPath([unbought, sooner, idle]);
  return best === sooner && sooner !== path ? withoutBigPurchases(job, sooner, scope, stage) : best;
}

/** Whether the base case has no more units at work than the mine owns, so that it is a static plan too. */
export const baseCaseIsStatic = (complex: Complex): boolean =>
  complex.investments.every((investment) =>
    complex.periods.every(
      (_, period) =>
        unitsOwned(complex, investment, period, true) === unitsOwned(complex, investment, period, false),
    ),
  );

/** A path of the base case, as a static plan that buys nothing. */
export const asStatic = (path: SolvedPath): SolvedPath => ({
  ...path,
  decisions: { ...path.decisions, baseCase: false },
  bound: null,
});

/** The best plan without forks that is known, and the conventional one if the case has one. */
export interface Unforked {
  best: SolvedPath;
  conventional?: SolvedPath;
}

/** A plan that is also never below the conventional plan. */
async function orConventional(job: Job, choices: Choices, stage: Stage): Promise<Unforked> {
  const scope = scopeOfChoices(job.problem.complex, choices);
  const optimise = async (): Promise<SolvedPath> => {
    if (!job.risk) return planWithoutForks(job, choices, stage, { isConventionalMade: true });
    const { best } = await orConventional(job.under(undefined), choices, portionOf(stage, PROGRESS.forMean));
    return guarded(job, best, scope, portionOf(stage, 1 - PROGRESS.forMean));
  };
  const [optimised, conventional] = await Promise.all([optimise(), conventionalPath(job, choices)]);
  if (!conventional || conventional.search.objective <= optimised.search.objective)
    return { best: optimised, conventional };
  // Its design is the better one, so the search goes on from there, and need no longer dig bench by bench.
  const { design } = conventional.decisions;
  const decisions = { ...conventional.decisions, design: design && { ...design, isBenchByBench: false } };
  const [start, part] = [{ ...conventional, decisions }, portionOf(stage, 0)];
  const freed = bestPath(
    await Promise.all([
      polished(job, start, scope, part),
      job.settings.effort === "quick"
        ? undefined
        : retimeAndAnneal(job, start, scope, part, { name: "freed", state: "settled" }),
    ]),
  );
  return { best: await orSimpler(job, freed, scope, stage), conventional };
}

export const twoStagePlanOf = (job: Job, share: number): Promise<Unforked> =>
  orConventional(job, "base case", stageOf("two-stage", share));

/** The static plan. It is never below the two-stage plan where that is a static plan too. */
export async function staticPlanOf(job: Job, freedom: Freedom, stage: Stage): Promise<Unforked> {
  const { complex } = job.problem;
  if (!baseCaseIsStatic(complex)) return orConventional(job, freedom, stage);
  // With nothing more to choose, the two are one search.
  if (complex.modes.length + complex.investments.length === 0)
    return orConventional(job, freedom, { ...stage, id: "two-stage" });
  const started = isErratic(job.problem) ? twoStagePlanOf(job, 0) : undefined;
  const [found] = await Promise.all([orConventional(job, freedom, stage), started]);
  const { best } = found;
  const mayBeatIt = async (): Promise<boolean> => {
    const decisions = without(complex, best.decisions, () => true);
    decisions.mode.fill(0);
    const leaf = { scenarios: best.scenarios, decisions };
    const scope = scopeOfChoices(complex, "base case");
    return isWithinReach(await retimeAndAnneal(job, leaf, scope, portionOf(stage, 0), { size: ROUGH }), best);
  };
  if (!started && !(await mayBeatIt())) return found;
  const base = asStatic((await (started ?? twoStagePlanOf(job, 0))).best);
  if (base.search.objective <= best.search.objective) return found;
  const scope = scopeOfChoices(complex, freedom);
  const widened = await retimeAndAnneal(job, base, scope, portionOf(stage, 0), { name: "widened" });
  const chosen = await withoutBigPurchases(job, bestPath([base, widened]), scope, portionOf(stage, 0));
  return { ...found, best: { ...chosen, bound: best.bound } };
}
