import { z } from "zod";
import type { Case } from "../case/case";
import { indexOfName } from "../case/check";
import { type AnnealSettings, anneal } from "../core/anneal/annealer";
import { freedomOf } from "../core/anneal/scope";
import { scopeOf, withDecisions } from "../core/branching/tree";
import { Random } from "../core/math/random";
import type { Plan } from "../core/plan/plan";
import { stageOf } from "../core/tasks";
import { type CustomMove, fromCustomMove } from "../engine/moves/custom-move";
import { movesFor } from "../engine/moves/plan-moves";
import { breakTies } from "../engine/search/break-ties";
import { BUDGETS, movesOf } from "../engine/search/effort";
import { searchOf } from "../engine/search/full-search";
import { checkOptions, controlOf, type JobOptions, jobOptionsSchema } from "../engine/search/options";
import { startTask } from "../engine/search/tasks";
import { problemWithinPits } from "../mine/problem";
import { type Designer, designPushbacks } from "../mine/pushbacks/design-pushbacks";
import { planOf } from "../plan/search-tree";
import { type Solution, solutionOf } from "./solution";
import { onClustersOf, warmStart } from "./warm-start";

/** Settings of `annealPlan`. */
export interface AnnealOptions
  extends Pick<JobOptions, "seed" | "start" | "paperMoves" | "signal" | "onProgress"> {
  /** What the search may decide, as for `solve`. Default "static". A plan given as `from` decides this itself. */
  method?: "two-stage" | "static";
  /** A plan to start from, in place of `start`. Its forks and branching purchases stay. */
  from?: Plan;
  /** How many moves to draw. With 0 the result is the start itself. Default: as in a standard solve. */
  moves?: number;
  /** Scales the first temperature. At 0 no loss is ever accepted. Default 1. */
  heat?: number;
  /** The names of the built-in moves to use, as they stand in a solution's `annealing`. Default: all. */
  only?: string[];
  /** Moves of your own, drawn beside those. */
  add?: CustomMove[];
}

const annealOptionsSchema = jobOptionsSchema.extend({
  method: z.enum(["two-stage", "static"]).default("static"),
  from: z.custom<Plan>().optional(),
  moves: z.number().nonnegative().optional(),
  heat: z.number().nonnegative().default(1),
  only: z.array(z.string()).optional(),
  add: z
    .array(
      z.custom<CustomMove>(
        (move) => typeof (move as CustomMove)?.propose === "function",
        "A move needs a name and a propose function",
      ),
    )
    .default([]),
});

/**
 * One start and one annealing, on this thread: the basic step of `solve`, for study and for trying moves of
 * your own.
 */
export async function annealPlan(given: Case, options: AnnealOptions = {}): Promise<Solution> {
  const source = onClustersOf(given, options.from);
  const { method, from, moves, heat, only, add, ...settings } = checkOptions(
    annealOptionsSchema,
    options,
    source.spec.branching,
  );
  const control = controlOf(settings, "annealing");
  const baseCase = from?.baseCase ?? method === "two-stage";
  const freedom = freedomOf(
    source.complex,
    !baseCase,
    ({ branching }) => !baseCase && !(branching && from?.root.fork),
  );
  const scope = { firstFree: 0, freedom, aversion: source.spec.risk };
  let { problem, root } = from ? warmStart(source, from) : { problem: problemWithinPits(source), root: null };
  let bound: number | null = null;
  if (!root) {
    const scenarios = [...source.training.keys()];
    const input = { ...scope, ...BUDGETS.standard, scenarios, baseCase, method: settings.start };
    const designer: Designer = {
      source,
      problem,
      settings: { seed: settings.seed, effort: "quick" },
      get interrupted() {
        return control.shouldStop();
      },
      run: (task, given) => task(problem, given, { ...control, report: () => {} }),
    };
    const request = { ...scope, scenarios, baseCase };
    const started = problem.geometry?.isDesigned
      ? { decisions: (await designPushbacks(designer, request, stageOf("design", 0)))[0], bound: null }
      : await startTask(problem, input, control);
    [root, bound] = [{ scenarios, decisions: started.decisions, children: [] }, started.bound];
  }
  // With no moves, a given plan keeps its routes, even those that are out of order.
  if (from && moves === 0) problem.routeOrder = undefined;
  const whole = { ...scope, ...scopeOf(root, source.complex.periods.length) };
  const search = searchOf(problem, whole);
  const builtIn = movesFor(search, settings.paperMoves);
  const names = builtIn.map(({ name }) => name);
  const used = [
    ...(only ?? names).map((name) => builtIn[indexOfName(names, name, "move", "only")]),
    ...add.map(fromCustomMove),
  ];
  const annealing: AnnealSettings = {
    moves: moves ?? movesOf(problem, "standard", source.training.length),
    heat,
    shouldStop: control.shouldStop,
    onStep: ({ best }, done) => control.report(done, best),
  };
  const result =
    moves === 0 || used.length === 0
      ? { evaluated: 0, seconds: 0, steps: [] }
      : await anneal(search, used, annealing, new Random(settings.seed).derive("anneal"));
  breakTies(search, whole);
  const tree = withDecisions(root, search.decisions());
  const plan = planOf(source, problem, tree, from?.method ?? method, settings, from?.branchBy);
  return solutionOf(source, plan, { search: result, bound, interrupted: control.shouldStop() });
}
