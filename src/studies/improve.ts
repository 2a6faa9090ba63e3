/** Improves a plan that was made for another case, or by hand: an older plan, a neighbour's, or an engineer's schedule. */

import type { Case } from "../case/case";
import { type Choices, type Scope, scopeOfChoices } from "../core/anneal/scope";
import { bestOf, sum } from "../core/math/lists";
import { carryUpward } from "../core/model/adjacency";
import type { Complex } from "../core/model/complex";
import { type Decisions, miningLife, purchasesClash } from "../core/model/decisions";
import type { Plan } from "../core/plan/plan";
import { portionOf, type Stage } from "../core/tasks";
import { type FullProblem, overProblemBlocks } from "../engine/problem/problem";
import type { Job } from "../engine/search/job";
import { bestPath, retimeAndAnneal, SHORT, type SolvedPath, valuePath } from "../engine/search/steps";
import { withinDigLimits } from "../mine/digging/dig-limits";
import { problemWithinPits } from "../mine/problem";
import { redesignPushbacks } from "../mine/pushbacks/design-pushbacks";
import { designOfSchedule, pushbacksOfDesign } from "../mine/pushbacks/from-schedule";
import { withOuterPushbacks } from "../mine/reacting/outer-pushbacks";
import { audit } from "../plan/audit";
import type { Violation } from "../plan/fit";
import { branchesOf } from "../plan/follow";
import { designOfPlan } from "../plan/plan-pushbacks";
import { isAdaptive } from "./adaptive";
import { gainsOf } from "./gains";
import { instructionsOf } from "./instructions";
import { NO_SEARCH, type Solution, solutionOf } from "./solution";
import { orSimpler } from "./without-forks";

/** A plan of the case that is known before the search, and what messages call it. */
export interface KnownPlan extends Solution {
  title: string;
  violations: Violation[];
}

/** Shares of the progress bar. */
const PROGRESS = { kept: 0.2, walls: 0.6, last: 0.2 };

/** The branch that mines most. Any that stops sooner is a part of it, or near one. */
function longestBranch(source: Case, plan: Plan): Decisions {
  const never = source.complex.periods.length;
  const paths = branchesOf(source, plan).map(({ decisions }) => decisions);
  const { byPrice, drilled, leastStock, ...longest } = bestOf(paths, ({ period }) =>
    sum(Array.from(period, (at) => Number(at < never))),
  );
  return longest;
}

/** The problem of a case, with room for all that a plan mines. */
export function problemAround(source: Case, plan: Plan): FullProblem {
  const { period } = longestBranch(source, plan);
  return problemWithinPits(source, [], (block) => period[block] < source.complex.periods.length);
}

/** The nearest purchases that a scope allows. */
function allowedPurchases(complex: Complex, given: Int32Array, { freedom }: Scope): Int32Array {
  const [units, { length }] = [new Int32Array(given.length), complex.investments];
  complex.investments.forEach((investment, index) => {
    let last = -1;
    for (let period = freedom.buyFrom[index]; period < complex.periods.length; period++) {
      const count = given[period * length + index];
      if (count === 0 || (last >= 0 && purchasesClash(complex, investment, last, period))) continue;
      units[period * length + index] = Math.max(investment.minUnits, Math.min(investment.maxUnits, count));
      last = period;
    }
  });
  return units;
}

/** A plan's longest branch, changed as little as it takes to keep the limits of the job's case. */
function startFrom({ source, problem }: Job, plan: Plan, scope: Scope, baseCase: boolean): Decisions {
  const { clusters, complex, geometry } = problem;
  const given = overProblemBlocks(problem, longestBranch(source, plan));
  const { period } = given;
  carryUpward(period, problem.slope);
  const decisions = {
    ...given,
    baseCase,
    mode: given.mode.map((isOn) => (scope.freedom.modes ? isOn : 0)),
    units: allowedPurchases(complex, given.units, scope),
    destination: given.destination.map((site, entry) => {
      const { destinations } = clusters[entry % clusters.length];
      return destinations.includes(site) ? site : destinations[0];
    }),
  };
  const own = designOfPlan(source, problem, plan);
  if (!own || !geometry) return withinDigLimits(problem, decisions, 0);
  const inPanels = pushbacksOfDesign(own, period.length);
  const known = inPanels.map((number, block) => {
    const mine = problem.mineOf[block];
    if (geometry.isGiven[mine]) return geometry.givenPushback[block];
    const drawn = source.ground(mine).startingPushback;
    return number < 0 && drawn && own.order.length === 0
      ? drawn[problem.blocks[block] - source.mines[mine].firstBlock]
      : number;
  });
  // The plan's own panels serve unless the ground, the slope or the pushbacks that are given have changed under them.
  const isKept = ({ period: repaired }: Decisions): boolean =>
    repaired.every((at, block) => at === period[block]);
  const fits =
    inPanels.every((number, block) => number < 0 || number === known[block]) &&
    isKept(withinDigLimits(problem, { ...decisions, design: own }, 0));
  const design = fits ? own : designOfSchedule(problem, period, known);
  const legal = withinDigLimits(problem, { ...decisions, design }, 0);
  return withinDigLimits(problem, { ...legal, design: withOuterPushbacks(problem, design, legal) }, 0);
}

/**
 * A plan without forks that starts from another. Its schedule is fitted again within its pushbacks, and also within
 * pushbacks whose walls have moved. `size` scales the search.
 */
export async function improvedPath(
  job: Job,
  plan: Plan,
  choices: Choices,
  stage: Stage,
  size = 1,
): Promise<SolvedPath> {
  const { problem, training: scenarios } = job;
  const [scope, baseCase] = [scopeOfChoices(problem.complex, choices), choices === "base case"];
  const decisions = startFrom(job, plan, scope, baseCase);
  const withMovedWalls = async (): Promise<SolvedPath | undefined> => {
    const { design, period, units } = decisions;
    const never = problem.complex.periods.length;
    if (!design || miningLife(problem.complex, period) === 0) return undefined;
    const pushback = pushbacksOfDesign(design, period.length).map((own, block) =>
      period[block] < never ? own : -1,
    );
    const request = { ...scope, scenarios, baseCase };
    const moved = await redesignPushbacks(
      job,
      request,
      { pushback, period, units },
      portionOf(stage, PROGRESS.walls),
      size,
    );
    return moved && valuePath(job, { scenarios, decisions: moved }, scope, portionOf(stage, 0));
  };
  const tried = await Promise.all([
    valuePath(job, { scenarios, decisions }, scope, portionOf(stage, 0)),
    retimeAndAnneal(job, { scenarios, decisions }, scope, portionOf(stage, PROGRESS.kept), {
      size: SHORT * size,
      name: "kept",
      state: "widened",
    }),
    withMovedWalls(),
  ]);
  const best = bestPath(tried);
  const last = await retimeAndAnneal(job, best, scope, portionOf(stage, PROGRESS.last), {
    size,
    state: "settled",
  });
  return orSimpler(job, bestPath([best, last]), scope, stage);
}

/**
 * A solution, or in its place one that was known before the search, if that is worth more and breaks no limit that the
 * solution keeps.
 */
export function neverBelow(solution: Solution, { title: name, violations, ...known }: KnownPlan): Solution {
  if (known.objective <= Math.min(solution.objective, (solution.byRule ?? solution).objective))
    return solution;
  const own = audit(solution.training.case, solution.plan).map(({ constraint }) => constraint);
  const extra = [...new Set(violations.map(({ constraint }) => constraint))].filter(
    (other) => !own.includes(other),
  );
  if (extra.length > 0) {
    const warning = `This plan is worth less than ${name}, which breaks a hard limit (${extra.join(", ")}) and so cannot be followed.`;
    return { ...solution, warnings: [warning, ...solution.warnings] };
  }
  const nothingAdded = isAdaptive(solution) && {
    gain: { ...gainsOf(known, known), outlook: null },
    options: [],
    foresight: null,
    reductionCost: 0,
    instructions: instructionsOf(known.training, known.heldOut),
    trials: [],
    drilling: [],
  };
  return {
    ...solutionOf(known.training.case, { ...known.plan, method: solution.plan.method }, NO_SEARCH),
    ...nothingAdded,
    interrupted: solution.interrupted,
    warnings: [`The search found nothing better than ${name}, which stands.`, ...known.warnings],
  };
}
