import type { Leaf } from "../../core/anneal/plan-search";
import { freeInvestments, type Scope } from "../../core/anneal/scope";
import { Random } from "../../core/math/random";
import { type Decisions, purchasePeriod } from "../../core/model/decisions";
import { isSmall, withScenarios } from "../../core/model/problem";
import type { TaskControl } from "../../core/tasks";
import { portionOf, type Stage } from "../../core/tasks";
import { orderOfSchedule } from "../lp/chain";
import { retime } from "../lp/retime";
import type { FullProblem, FullSearch } from "../problem/problem";
import { searchOf } from "./full-search";
import { greedyPlan } from "./greedy";
import type { Job } from "./job";
import { type SearchSettings, searchPlan } from "./search-plan";

export interface LookAheadInput extends Scope, SearchSettings, Leaf {
  /** The order of extraction to follow. */
  order: Int32Array;
  /** Whether to retime along it, or else to fill the periods as the greedy start does. */
  usesLp: boolean;
  seed: string;
}

export interface LookedAhead {
  /** By investment: the period in which the scenario would buy it, or null for never. */
  votes: (number | null)[];
}

/** Buys as early as it costs nothing to, so that scenarios which do not care when cannot split the vote. */
function breakTie(search: FullSearch, index: number, first: number): void {
  const { problem, focus } = search;
  const { investments, periods } = problem.complex;
  const bought = purchasePeriod(problem.complex, focus.decisions, index, first);
  const units =
    bought === null
      ? investments[index].minUnits
      : focus.decisions.units[bought * investments.length + index];
  for (
    let period = first;
    period < (bought ?? (investments[index].cost > 0 ? 0 : periods.length));
    period++
  ) {
    if (bought !== null) focus.setUnits(bought, index, 0);
    focus.setUnits(period, index, units);
    if (search.purchasesAreLegal(index) && search.gain() >= -1e-12 * Math.abs(search.objective)) {
      search.commit();
      return;
    }
    search.discard();
  }
}

/**
 * One scenario, optimised alone beyond the frontier, says when it would buy each branching investment.
 * Unless the problem is small the retiming program or the greedy start decides that, since annealing's noise would outweigh it.
 */
export async function lookAheadTask(
  whole: FullProblem,
  input: LookAheadInput,
  control: TaskControl,
): Promise<LookedAhead> {
  const problem = withScenarios(whole, input.scenarios);
  const { investments } = problem.complex;
  const open = freeInvestments(problem.complex, input).filter((index) => investments[index].branching);
  const firstOf = (index: number): number => Math.max(input.firstFree, input.freedom.buyFrom[index]);
  const votesOf = (decisions: Decisions): LookedAhead["votes"] =>
    investments.map((_, index) =>
      open.includes(index) ? purchasePeriod(problem.complex, decisions, index, firstOf(index)) : null,
    );
  const { order, usesLp } = input;
  const isDecided = !isSmall(problem);
  const replan = (): Promise<Decisions> =>
    usesLp
      ? retime(problem, input.decisions, input, {
          fleet: "keep",
          order,
          impartial: isDecided,
          exact: isDecided,
        })
      : greedyPlan(problem, input.decisions, input, [order], control.shouldStop);
  const decisions = control.shouldStop() ? input.decisions : await replan();
  if (isDecided || control.shouldStop()) return { votes: votesOf(decisions) };
  const search = searchOf(problem, { ...input, leaves: [{ scenarios: [0], decisions }] });
  search.focus.load((await searchPlan(search, input, new Random(input.seed), control)).decisions[0]);
  for (const index of open) breakTie(search, index, firstOf(index));
  return { votes: votesOf(search.focus.decisions) };
}

/** On a small problem, as a share of a full annealing. It is small, as there is one for each scenario. */
const LOOK_AHEAD_SIZE = 0.15;
/** It starts from a plan that has been annealed already. */
const LOOK_AHEAD_HEAT = 0.5;

/** Optimises each scenario alone from the scope's first free period on. */
export function lookAheadAll(
  job: Job,
  { scenarios, decisions }: Leaf,
  scope: Scope,
  stage: Stage,
): Promise<LookedAhead[]> {
  const { seed, paperMoves, start } = job.settings;
  const usesLp = start === "lp";
  const size = isSmall(job.problem) ? LOOK_AHEAD_SIZE : 0;
  const order = orderOfSchedule(job.problem.rules.underDesign(job.problem, decisions), decisions.period);
  const input = {
    ...scope,
    decisions,
    order,
    usesLp,
    paperMoves,
    heat: LOOK_AHEAD_HEAT,
    moves: Math.ceil(size * job.moves),
  };
  return Promise.all(
    scenarios.map((scenario) =>
      job.run(
        lookAheadTask,
        { ...input, scenarios: [scenario], seed: `${seed}/ahead/${scope.firstFree}/${scenario}` },
        portionOf(stage, 1 / scenarios.length),
      ),
    ),
  );
}
