/** Values the engineers' own schedule, with every block in the year that they gave it. */

import { z } from "zod";
import type { Case } from "../case/case";
import { anneal } from "../core/anneal/annealer";
import { freePurchaseMoves, operatingMoves } from "../core/anneal/moves/paper-moves";
import { freeInvestments, fullFreedom, type Scope, scopeOfChoices } from "../core/anneal/scope";
import { InputError } from "../core/errors";
import { bestOf } from "../core/math/lists";
import { Random } from "../core/math/random";
import { copyDecisions, type Decisions, miningLife } from "../core/model/decisions";
import { buyBaseUnits, fillToCapacity, keepAtWork } from "../core/start/capacity";
import { firstDecisions } from "../core/start/routes";
import type { FullProblem } from "../engine/problem/problem";
import { breakTies } from "../engine/search/break-ties";
import { BUDGETS } from "../engine/search/effort";
import { searchOf } from "../engine/search/full-search";
import { checkOptions, controlOf, type JobOptions, jobOptionsSchema } from "../engine/search/options";
import { problemWithinPits } from "../mine/problem";
import { audit } from "../plan/audit";
import { planOf } from "../plan/search-tree";
import { type GivenSchedule, NO_SEARCH, solutionOf } from "./solution";

/** Settings of `valueSchedule`. */
export interface ValueScheduleOptions extends Pick<JobOptions, "seed" | "effort" | "signal" | "onProgress"> {
  /** "static" (the default) chooses purchases and modes for the schedule. "two-stage" has the base units, unpaid. */
  method?: "two-stage" | "static";
}

const optionsSchema = jobOptionsSchema.extend({ method: z.enum(["two-stage", "static"]).default("static") });

/** Purchases are all that can give a fixed schedule its fleet, so they are tried far more often than in a full search. */
const PURCHASE_WEIGHT = 0.5;
/** Fleets are tried in up to this many sizes. */
const FLEET_SIZES = 24;

export const AS_GIVEN = "the schedule as given";

export const hasSchedule = ({ spec }: Case): boolean =>
  spec.mines.some(({ scheduleColumn }) => scheduleColumn !== undefined);

/** Each of the case's blocks' period. */
function scheduleOf(source: Case): Int16Array {
  const period = new Int16Array(source.blockCount);
  for (const [mine, { firstBlock }] of source.mines.entries()) {
    const { schedule } = source.ground(mine);
    if (!schedule)
      throw new InputError("This mine has no schedule to value. Name the column of each block's year.", {
        field: `mines[${mine}].scheduleColumn`,
      });
    period.set(schedule, firstBlock);
  }
  return period;
}

/** The same decisions with the steady fleet, of each investment in turn, that suits them best. */
function withBestFleets(
  problem: FullProblem,
  given: Decisions,
  scope: Scope,
  objectiveOf: (decisions: Decisions) => number,
): Decisions {
  const { complex } = problem;
  const life = miningLife(complex, given.period);
  return freeInvestments(complex, scope).reduce((best, index) => {
    const { baseUnits, branching, maxUnits } = complex.investments[index];
    const most = baseUnits + (branching ? maxUnits : Math.max(baseUnits, 2 * maxUnits));
    const step = Math.ceil(most / FLEET_SIZES);
    const fleets = Array.from({ length: 1 + Math.ceil(most / step) }, (_, size) => {
      const decisions = copyDecisions(best);
      for (const period of complex.periods.keys())
        decisions.units[period * complex.investments.length + index] = 0;
      keepAtWork(complex, decisions, index, size * step, 0, life);
      fillToCapacity(problem, decisions, 0);
      return decisions;
    });
    return bestOf([best, ...fleets], objectiveOf);
  }, given);
}

/**
 * Values the schedule in a case's `scheduleColumn` under its realizations, and lists the limits that it breaks. No block
 * changes its year. A schedule says nothing of destinations, reclaim, modes or purchases, so those are chosen to suit it.
 *
 * @example
 * const { npv, violations } = await valueSchedule(await loadCase("my-mine.json"));
 */
export async function valueSchedule(
  source: Case,
  options: ValueScheduleOptions = {},
): Promise<GivenSchedule> {
  const { method, ...settings } = checkOptions(optionsSchema, options, source.spec.branching);
  const [schedule, { complex }] = [scheduleOf(source), source];
  // The limits on digging would leave out, or move, the blocks that break them.
  const unlimited = source.variant({
    mines: source.spec.mines.map(
      ({ mineable, exclude, mustMine, pushbackColumn, moveWalls, ...mine }) => mine,
    ),
  });
  const problem = problemWithinPits(unlimited, [], (block) => schedule[block] < complex.periods.length);
  const choices = method === "two-stage" ? "base case" : fullFreedom(complex);
  const scope = { ...scopeOfChoices(complex, choices), aversion: source.spec.risk };
  const scenarios = [...source.training.keys()];
  let decisions: Decisions = {
    ...firstDecisions(problem, method === "two-stage"),
    period: Int16Array.from(problem.blocks, (block) => schedule[block]),
  };
  buyBaseUnits(complex, decisions, scope, miningLife(complex, schedule));
  fillToCapacity(problem, decisions, 0);

  const { shouldStop, report } = controlOf(settings, "valuing the schedule");
  const random = new Random(settings.seed).derive("given schedule");
  let record = NO_SEARCH.search;
  // The best fleet depends on the cut-offs, and they on it, so each is chosen twice.
  for (const [round, heat] of [1, 0.3].entries()) {
    const first = searchOf(problem, { ...scope, leaves: [{ scenarios, decisions }] });
    const start = withBestFleets(problem, decisions, scope, (tried) => first.objectiveOf(tried));
    const whole = { ...scope, leaves: [{ scenarios, decisions: start }] };
    const search = searchOf(problem, whole);
    const moves = [
      ...operatingMoves(search),
      ...freePurchaseMoves(search).map((move) => ({ ...move, weight: PURCHASE_WEIGHT })),
    ];
    record = await anneal(
      search,
      moves,
      {
        moves: BUDGETS[settings.effort].leastMoves / 2,
        heat,
        shouldStop,
        onStep: ({ best }, done) => report((round + done) / 2, best),
      },
      random,
    );
    breakTies(search, whole);
    [decisions] = search.decisions();
  }
  const plan = planOf(source, problem, { scenarios, decisions, children: [] }, "given", settings);
  const solution = solutionOf(source, plan, { search: record, interrupted: shouldStop() });
  return { ...solution, violations: audit(source, plan) };
}
