/** The paper's method from end to end: Del Castillo and Dimitrakopoulos (2018), Les Cahiers du GERAD G-2018-84. */

import { PlainEvaluator } from "./anneal/plain-evaluator";
import { MEAN } from "./anneal/risk";
import { purchaseOptions } from "./branching/option";
import { InputError } from "./errors";
import { keepAccounts } from "./ledger/ledger";
import { pow } from "./math/pow";
import { Methods } from "./methods";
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

export interface CoreSolution {
  /** The full library can value, audit, chart and save it. */
  plan: Plan;
  /** Eq. 3 on the training realizations. At a fork each follows its vote, which has seen its future. */
  objective: number;
}

/** The moves of a full annealing, for each block on a face of the pit. Only those can move. */
const MOVES_PER_FACE_BLOCK = { quick: 100, standard: 600, thorough: 3000 };
/** A tiny pit is cheap to search, so it is given the moves of a pit of this many blocks. */
const LEAST_PIT = 400;

const CHOICES = { method: ["two-stage", "static", "dynamic"], effort: Object.keys(MOVES_PER_FACE_BLOCK) };
const USE_FULL = 'Use solve from "orebranch".';

function checked({
  method = "dynamic",
  seed = 1,
  effort = "standard",
  ...others
}: CoreOptions): Required<CoreOptions> {
  for (const [field, value] of Object.entries(others))
    if (value !== undefined)
      throw new InputError(
        `The core takes only method, seed and effort. Leave this out, or use solve from "orebranch".`,
        { field },
      );
  for (const [field, value] of [
    ["method", method],
    ["effort", effort],
  ] as const)
    if (!CHOICES[field].includes(value))
      throw new InputError(
        `The core has no ${field} "${value}". ${(value as string) === "adaptive" ? USE_FULL : `Choose from ${CHOICES[field].join(", ")}.`}`,
        { field },
      );
  if (!Number.isSafeInteger(seed)) throw new InputError("Give a whole number.", { field: "seed" });
  return { method, seed, effort };
}

function plainCaseOf(source: PlainCase | { plain(): PlainCase }): PlainCase {
  const plain = typeof source === "object" && source && "plain" in source ? source.plain() : source;
  if (!plain?.problem)
    throw new InputError(
      'The core needs a loaded case. Give it the result of loadCase from "orebranch", or its plain().',
    );
  if (plain.beyondPaper.length > 0)
    throw new InputError(
      `The core has only the paper's model, and this case goes beyond it. Leave ${plain.beyondPaper.length > 1 ? "these fields" : "this field"} out, or use solve from "orebranch".`,
      { field: plain.beyondPaper.join(", ") },
    );
  return plain;
}

/** `solve`, with something else plugged into some of the seams. */
export async function solveWith(
  given: PlainCase | { plain(): PlainCase },
  options: CoreOptions,
  plugged: Partial<Seams>,
): Promise<CoreSolution> {
  const { method, seed, effort } = checked(options);
  const source = plainCaseOf(given);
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
  const methods = new Methods(shared, runner, moves, seed);
  const solving =
    method === "two-stage" ? methods.twoStage() : method === "static" ? methods.static() : methods.dynamic();
  const { root, objective } = await solving.finally(() => runner.close());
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
export const solve = (
  source: PlainCase | { plain(): PlainCase },
  options: CoreOptions = {},
): Promise<CoreSolution> => solveWith(source, options, {});
