/** Plans what remains of a mine that has followed a plan for some years. Read this folder from here. */

import { z } from "zod";
import type { Case } from "../../case/case";
import { type MineState, remainingCase } from "../../case/remaining";
import { InputError } from "../../core/errors";
import type { Plan, Xyz } from "../../core/plan/plan";
import { blockFinder } from "../../deposit/block-model";
import { floorsOf } from "../../deposit/mined-out";
import { checkOptions, type JobOptions, jobOptionsSchema } from "../../engine/search/options";
import { audit } from "../../plan/audit";
import { quotedNpv } from "../../plan/evaluation";
import { misfitsOfGrids, type Violation } from "../../plan/fit";
import { cellsOf, pathsOf } from "../../plan/tree";
import { checkQueue } from "../../queue/watchdog";
import { gainByRule, type NpvGain } from "../gains";
import { AS_GIVEN } from "../given-schedule";
import type { KnownPlan } from "../improve";
import { type MovedBlock, movedBlocks } from "../moved-blocks";
import { NO_SEARCH, type Solution, solutionOf } from "../solution";
import { METHODS, type SolveOptions, solveFrom } from "../solve";
import { isMadeFor, startSchema } from "../warm-start";
import { carriedOn, withPeriodsOf } from "./carry-on";
import { asChanges, type Change, casesBetween, promisedNpv } from "./changes";
import { type History, historyOf, periodsWithin, stateAfter } from "./history";

/** Settings of `replan`. */
export interface ReplanOptions extends JobOptions {
  /** The years that have passed since the plan began. They must end with a period. */
  after: number;
  /** For a plan that has forked by then: a branch that the mine is still on, by its name or its number from 1. */
  branch?: string | number;
  /** The case that the plan was made for, if the one given has changed. Without it the change in NPV cannot be split. */
  previous?: Case;
  /** As for `solve`. Default: the old plan's. */
  method?: SolveOptions["method"];
}

/** The new plan, of the case that remains. That case is `training.case`, and NPVs are as of its start. */
export interface Replan extends Solution {
  /** The old plan from here on, and the hard limits of the new case that it breaks. */
  carryOn: Solution & { violations: Violation[] };
  /** In NPV, with both plans following their rules. */
  gainOverCarryOn: NpvGain;
  /** From the old plan's NPV to the new one's: in the outlook, or else held out, or else in training. */
  changes: Change[];
  /** From `carryOn` to the new plan, on the likeliest branch of each. */
  moved: MovedBlock[];
}

export const isReplan = (result: object): result is Replan => "carryOn" in result;

const OLD_PLAN = "the old plan";

/** The plan that a result started from, with what sentences call it. */
export type EarlierPlan = Replan["carryOn"] & KnownPlan;

export function earlierPlanOf(result: Solution): EarlierPlan | undefined {
  if (isReplan(result)) return { ...result.carryOn, title: OLD_PLAN };
  return result.given && { ...result.given, title: AS_GIVEN };
}

const replanOptionsSchema = jobOptionsSchema.extend({
  after: z.number().min(0, "Give the years that have passed, from 0"),
  branch: z.union([z.string(), z.int().positive()]).optional(),
  previous: z
    .custom<Case>((given) => Object(given).spec !== undefined, "Give a case, from loadCase")
    .optional(),
  method: z.enum(METHODS).optional(),
});

const methodOf = ({ method, baseCase }: Plan): (typeof METHODS)[number] =>
  METHODS.find((known) => known === method) ?? (baseCase ? "two-stage" : "static");

/** A plan's cells, on any branch and in its first `count` periods, that hold no block of a mine. */
function cellsGone(
  { complex }: Case,
  plan: Plan,
  { name, model }: Case["mines"][number],
  count?: number,
): number[] {
  const blockIn = blockFinder(model);
  const cells = pathsOf(complex, plan).flatMap(({ periods }) =>
    periods.slice(0, count).flatMap((entry) => cellsOf(entry, name)),
  );
  return [...new Set(cells)].filter((cell) => blockIn(cell) < 0);
}

/** The case in which to keep the past's accounts, if the old one is not given. It needs the rock that has been dug. */
function withRockPutBack(source: Case, plan: Plan): Case {
  const models = source.mines.map((mine) => {
    const model = cellsGone(source, plan, mine).length > 0 ? (mine.model.whole ?? mine.model) : mine.model;
    const lacking = cellsGone(source, plan, { ...mine, model }).length;
    if (lacking === 0) return model;
    throw new InputError(
      `The block model of "${mine.name}" lacks ${lacking} blocks that the plan mines, so the past years cannot be worked out. Give the case that the plan was made for too.`,
      { field: "previous" },
    );
  });
  return models.every((model, mine) => model === source.mines[mine].model)
    ? source
    : source.variant({}, models);
}

/** By mine, the floors of a `minedOut` that is newer than the plan. It says where the pit stands, in place of the plan. */
const surveysOf = (source: Case, { plan, count }: History): Map<string, Xyz[]> =>
  new Map(
    source.mines
      .filter((mine) => mine.model.whole && cellsGone(source, plan, mine, count).length > 0)
      .map(({ name, model }) => [name, floorsOf(model, () => false)]),
  );

/** The case that remains, and the old plan in it. */
function whatRemains(source: Case, history: History, state?: MineState): { rest: Case; plan: Plan } {
  const rest = state ? remainingCase(source, state) : source;
  return { rest, plan: carriedOn(rest, history) };
}

/** Says where the ground differs from what the plan expected. */
function groundWarnings({ branch, count }: History, rest: Case, carried: Plan): string[] {
  const [{ periods }] = pathsOf(rest.complex, carried);
  return rest.mines.flatMap(({ name, model }) => {
    const blockIn = blockFinder(model);
    const later = branch.periods.slice(count).map((entry) => cellsOf(entry, name));
    const ahead = later.flat().filter((cell) => blockIn(cell) < 0).length;
    const first = new Set(later[0]);
    const behind = cellsOf(periods[0], name).filter((cell) => !first.has(cell)).length;
    return ahead + behind > 0
      ? `"${name}" does not stand as the old plan expected. ${ahead} blocks of its later years are gone already, and carrying on must dig ${behind} more blocks in its first period to catch up.`
      : [];
  });
}

/** The steps up to carrying on. One that the two cases differ too much to take apart is left in the next. */
function stepsToCarryOn(
  now: Case,
  history: History,
  state: MineState | undefined,
  npv: number,
): [Change["step"], number][] {
  const old = history.source;
  const promised = promisedNpv(history);
  if (old === now)
    return [
      ["promised", promised],
      ["today's state", npv],
      ["new geology", npv],
      ["new prices", npv],
    ];
  const stepTo = (step: Change["step"], caseOf: () => Case): [Change["step"], number][] => {
    try {
      const remains = whatRemains(caseOf(), history, state);
      return [[step, quotedNpv(remains.rest, remains.plan)]];
    } catch (error) {
      if (error instanceof InputError) return [];
      throw error;
    }
  };
  const { geology, prices } = casesBetween(old, now);
  const steps: [Change["step"], number][] = [
    ["promised", promised],
    ...stepTo("today's state", () => old),
    ...stepTo("new geology", geology),
    ...stepTo("new prices", prices),
  ];
  return steps[steps.length - 1][1] === npv ? steps : [...steps, ["other changes", npv]];
}

/**
 * Plans what remains of a case after some years of a plan. It values carrying on first, searches on from there, and
 * never returns a lower objective. The case still begins when the plan did, and may have new simulations and prices.
 *
 * @example
 * const { carryOn, npv, changes } = await replan(await loadCase("mine.json"), await loadPlan("plan.json"), { after: 2 });
 */
export async function replan(given: Case, plan: Plan, options: ReplanOptions): Promise<Replan> {
  if (!startSchema.safeParse(plan ?? null).success)
    throw new InputError("Give a case, then a plan such as solution.plan, and then { after: YEARS }.");
  const checked = checkOptions(replanOptionsSchema, options ?? {}, given.spec.branching);
  const { after, branch, previous, method = methodOf(plan), ...settings } = checked;
  const [misfit] = [given, previous ?? given].flatMap((own) => misfitsOfGrids(own, plan));
  if (misfit)
    throw new InputError(
      `The plan is of another grid or mine. ${misfit} New simulations must be on the same grid.`,
    );
  const count = periodsWithin(given.complex, after);
  if (previous && periodsWithin(previous.complex, after) !== count)
    throw new InputError("The two cases divide the past years into different periods. Give both the same.", {
      field: "previous",
    });
  await checkQueue(settings);

  // 1. The state of the mine, from the old plan's accounts. The new plan keeps its clusters, and so can start from it.
  const source = given.withClusters(plan.clusters);
  const old = previous?.withClusters(plan.clusters) ?? withRockPutBack(source, plan);
  const history = historyOf(old, withPeriodsOf(old, plan), count, branch);
  const state = count > 0 ? stateAfter(history, surveysOf(source, history)) : undefined;
  // 2. The case that remains, and what carrying on is worth in it.
  const { rest, plan: carried } = whatRemains(source, history, state);
  if (rest !== source) rest.warnings.push(...given.warnings);
  const carryOn = { ...solutionOf(rest, carried, NO_SEARCH), violations: audit(rest, carried) };
  // 3. A better plan, if there is one.
  const solution = await solveFrom(rest, settings, method, { ...carryOn, title: OLD_PLAN });

  const [kept, better] = [carried, solution.plan].map((own) => quotedNpv(rest, own));
  const isKnown = previous !== undefined || isMadeFor(old, plan);
  const steps = isKnown ? stepsToCarryOn(source, history, state, kept) : [["carrying on", kept] as const];
  const unknown =
    "The case has changed since the plan was made. So the past years were worked out with today's simulations and prices, and the change in NPV cannot be split. Give the old case as `previous` (--previous).";
  return {
    ...solution,
    carryOn,
    gainOverCarryOn: gainByRule(carryOn, solution),
    changes: asChanges([...(steps as [Change["step"], number][]), ["better plan", better]]),
    moved: movedBlocks(carryOn.training, solution.training),
    warnings: [
      ...(isKnown ? [] : [unknown]),
      ...(previous && !isMadeFor(previous, plan)
        ? [
            "The plan was not made for the previous case as it now stands, so what it promised may have been otherwise.",
          ]
        : []),
      ...groundWarnings(history, rest, carried),
      ...solution.warnings,
    ],
  };
}
