/** The paper's method from end to end: Del Castillo and Dimitrakopoulos (2018), Les Cahiers du GERAD G-2018-84. */

import { PlainEvaluator } from "./anneal/plain-evaluator";
import { MEAN } from "./anneal/risk";
import { purchaseOptions } from "./branching/option";
import { InputError } from "./errors";
import { keepAccounts } from "./ledger/ledger";
import { pow } from "./math/pow";
import { dynamicPlan, staticPlan, twoStagePlan } from "./methods";
import type { PlainCase } from "./plan/outline";
import type { Plan } from "./plan/plan";
import { writePlan } from "./plan/write-plan";
import { greedyStart } from "./start/greedy-start";
import { annealTask, type Seams, sharedOf, startTask } from "./steps";
import { inTurn } from "./tasks";

/** Settings of the core's `solve`. */
export interface CoreOptions {
  /** As for the full `solve`. Default "dynamic". */
  method?: "two-stage" | "static" | "dynamic";
  /** Default 1. */
  seed?: number;
  /** Default "standard". */
  effort?: "quick" | "standard" | "thorough";
}

/** What the core's `solve` returns. */
export interface CoreSolution {
  /** The full library can value, audit, chart and save it. */
  plan: Plan;
  /** Eq. 3 on the training realizations. At a fork each follows its vote, which has seen its future. */
  objective: number;
}

/** The moves of a full annealing, for each block on a face of the pit. Only those can move, and they grow as the pit to the power 2/3. */
const MOVES_PER_FACE_BLOCK = { quick: 100, standard: 600, thorough: 3000 };
/** A tiny pit is cheap to search, so it is given the moves of a pit of this many blocks. */
const LEAST_PIT = 400;

const METHODS = { "two-stage": twoStagePlan, static: staticPlan, dynamic: dynamicPlan };

/** A case from `loadCase`, or its `plain()`. */
type Source = PlainCase | { plain(): PlainCase };

function refuse(problem: string, field?: string): never {
  throw new InputError(`${problem}, or use solve from "orebranch".`, { field });
}

function checked(given: Source, options: CoreOptions): Required<CoreOptions> & { source: PlainCase } {
  const { method = "dynamic", seed = 1, effort = "standard", ...others } = options;
  const source = typeof given === "object" && given && "plain" in given ? given.plain() : given;
  if (!source?.problem)
    throw new InputError('The core needs a loaded case. Give it what loadCase from "orebranch" returns.');
  if (source.beyondPaper.length > 0)
    refuse(
      "This goes beyond the paper's model, which is all that the core has. Leave it out",
      source.beyondPaper.join(", "),
    );
  for (const [field, value] of Object.entries(others))
    if (value !== undefined) refuse("The core takes only method, seed and effort. Leave this out", field);
  for (const [field, value, known] of [
    ["method", method, METHODS],
    ["effort", effort, MOVES_PER_FACE_BLOCK],
  ] as const)
    if (!Object.hasOwn(known, value))
      refuse(`The core has no "${value}". Choose from ${Object.keys(known).join(", ")}`, field);
  if (!Number.isSafeInteger(seed)) throw new InputError("Give a whole number.", { field: "seed" });
  return { source, method, seed, effort };
}

/** `solve`, with something else plugged into some of the seams. */
export async function solveWith(
  given: Source,
  options: CoreOptions,
  plugged: Partial<Seams>,
): Promise<CoreSolution> {
  const { source, method, seed, effort } = checked(given, options);
  const { problem } = source;
  const seams: Seams = {
    evaluatorOf: (part, decisions) => new PlainEvaluator(part, decisions),
    start: greedyStart,
    options: purchaseOptions(problem),
    risk: MEAN,
    runnerOf: inTurn,
    ...plugged,
  };
  const shared = sharedOf(problem, seams);
  const runner = seams.runnerOf({ startTask, annealTask }, shared);
  const moves = MOVES_PER_FACE_BLOCK[effort] * pow(Math.max(LEAST_PIT, shared.pit.length), 2 / 3);
  const { root, objective } = await METHODS[method]({ ...shared, runner, moves, seed }).finally(() =>
    runner.close(),
  );
  const settings = { seed, effort, start: "greedy", branching: problem.complex.branching };
  const plan = writePlan(source, root, method, settings, (decisions, scenario, count) =>
    keepAccounts(source, decisions, problem.scenarios[scenario], count),
  );
  return { plan, objective };
}

/**
 * Plans a case by the paper's method, in plain TypeScript and on one thread.
 *
 * @example
 * const { plan } = await solve(await loadCase("teaching"), { method: "static", seed: 1 });
 */
export const solve = (source: Source, options: CoreOptions = {}): Promise<CoreSolution> =>
  solveWith(source, options, {});
