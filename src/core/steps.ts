/** The searches that the paper's methods are made of. Each is a pure task, and reaches the rest through the seams. */

import { anneal } from "./anneal/annealer";
import type { EvaluatorOf } from "./anneal/evaluator";
import { paperMoves } from "./anneal/moves/paper-moves";
import { costOfWaiting, type Leaf, PlanSearch, type SearchScope } from "./anneal/plan-search";
import type { RiskMeasure } from "./anneal/risk";
import type { Scope } from "./anneal/scope";
import type { Option } from "./branching/option";
import { Random } from "./math/random";
import { TONNES } from "./model/complex";
import type { Decisions } from "./model/decisions";
import { withScenarios } from "./model/problem";
import type { PaperProblem } from "./plan/outline";
import { coneOrders } from "./start/cone-order";
import { pitAlong, type Start } from "./start/greedy-start";
import { blockValues } from "./start/routes";
import type { TaskControl, TaskRunner, Tasks } from "./tasks";

/** The five places where something else can be plugged into the paper's method. */
export interface Seams {
  evaluatorOf: EvaluatorOf<PaperProblem>;
  start: Start;
  options: Option[];
  risk: RiskMeasure;
  runnerOf(tasks: Tasks<Shared>, shared: Shared): TaskRunner;
}

/** What all the tasks of a solve share. */
export interface Shared extends Omit<Seams, "runnerOf"> {
  problem: PaperProblem;
  worth: Float64Array;
  orders: Int32Array[];
  /** The blocks that pay at mean grades. */
  pit: Int32Array;
  blockTemperature: number;
}

export function sharedOf(problem: PaperProblem, seams: Seams): Shared {
  const worth = blockValues(problem);
  const orders = coneOrders(problem.predecessors, worth, problem.scenarios[0].amounts[TONNES]);
  const pit = pitAlong(orders[0], worth);
  return {
    ...seams,
    problem,
    worth,
    orders,
    pit,
    blockTemperature: costOfWaiting(problem.complex, worth, pit),
  };
}

function searchOf(shared: Shared, scope: SearchScope): PlanSearch {
  const limiting = shared.options.filter(({ allows }) => allows);
  return new PlanSearch(shared.problem, scope, {
    ...shared,
    limitsOf: (_, decisions) => ({
      areKept: ({ period, trialBlock, trialSize }) =>
        limiting.every((option) =>
          trialBlock
            .subarray(0, trialSize)
            .every((block) => option.allows?.(decisions, block, period[block])),
        ),
    }),
  });
}

export interface StartInput extends Scope, Leaf {
  /** By option: the first period in which the start may take it. Without one, the option stays as it is. */
  openFrom: (number | undefined)[];
}

/** A start for some scenarios, from the first free period on. Blocks that the plan mines keep their order. */
export function startTask(
  shared: Shared,
  input: StartInput,
  { shouldStop }: TaskControl,
): Promise<Decisions> {
  const { options, problem, start, worth } = shared;
  const { period } = input.decisions;
  const search = searchOf(shared, { ...input, leaves: [input] });
  return start(withScenarios(problem, input.scenarios), {
    ...input,
    orders: shared.orders.map((order) => order.toSorted((a, b) => period[a] - period[b])),
    worth,
    options,
    open: input.openFrom.flatMap((from, index) =>
      from === undefined ? [] : { option: options[index], from },
    ),
    objectiveOf: (decisions) => search.objectiveOf(decisions),
    shouldStop,
  });
}

export interface AnnealInput extends SearchScope {
  moves: number;
  heat: number;
  seed: string;
}

export interface Annealed {
  /** For each leaf. */
  decisions: Decisions[];
  objective: number;
}

export async function annealTask(
  shared: Shared,
  input: AnnealInput,
  { shouldStop }: TaskControl,
): Promise<Annealed> {
  const search = searchOf(shared, input);
  if (input.moves > 0)
    await anneal(search, paperMoves(search), { ...input, shouldStop }, new Random(input.seed));
  return { decisions: search.decisions(), objective: search.objective };
}
